// Runs every `js` and `sh` example in the docs, page by page, beside the sample. One marked `fragment` is not complete.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
].map((path) => {
  const text = readFileSync(path, 'utf8');
  return { path, text, examples: [...text.matchAll(/^```(js|sh)\n([^]*?)^```/gm)] };
});

function installedBeside(folder) {
  cpSync('generated/sample', folder, { recursive: true });
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(resolve('.'), join(folder, 'node_modules/plotproof'));
  symlinkSync(CLI, join(bin, 'plotproof'));
  const guard = pathToFileURL(resolve('test/support/loopback-only.js'));
  return {
    cwd: folder,
    env: { ...process.env, PATH: bin + delimiter + process.env.PATH, NODE_OPTIONS: `--import ${guard}` },
    maxBuffer: 2 ** 28,
  };
}

test.skipIf(process.platform === 'win32').for(pages.filter(({ examples }) => examples.length > 0))(
  'the examples in $path',
  async ({ examples }, { onTestFinished }) => {
    const options = installedBeside(scratchFolder(onTestFinished));
    for (const [, language, code] of examples) {
      if (language === 'js') writeFileSync(join(options.cwd, 'example.mjs'), code);
      const [command, ...args] =
        language === 'js' ? [process.execPath, 'example.mjs'] : ['bash', '-eo', 'pipefail', '-c', code];
      await expect(promisify(execFile)(command, args, options), code).resolves.toBeDefined();
    }
  },
);

test('every link within the docs leads somewhere, and the README lists every page', () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(path), file) : path;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [`${path}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
  expect(
    pages
      .slice(1)
      .filter(({ path }) => !pages[0].text.includes(`(${path})`))
      .map(({ path }) => path),
  ).toEqual([]);
});
