import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, policyFor, serveSite } from '../support/app-page.js';
import { scratchFolder } from '../support/cli.js';
import { serveFolder } from '../support/file-server.js';

const SAMPLE = 'generated/sample';
const folder = scratchFolder(afterAll);
const installed = join(folder, 'site/node_modules/plotproof');
let browser;

beforeAll(async () => {
  // Packed from a copy without scripts, so that nothing is built again, and unpacked without its dependencies.
  const copy = join(folder, 'copy');
  for (const path of ['dist/browser', 'dist/custom-elements.json']) cpSync(path, join(copy, path), { recursive: true });
  writeFileSync(
    join(copy, 'package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync('package.json', 'utf8')), scripts: {} }),
  );
  const tarball = execSync('npm pack --silent --offline', { cwd: copy, encoding: 'utf8' }).trim();
  mkdirSync(installed, { recursive: true });
  execSync(`tar -xzf ../../../copy/${tarball} --strip-components=1`, { cwd: installed });
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function expectSampleScreened(user) {
  await user.click('[name=sample]');
  await user.sees('.overview', /Forest lost by year/);
  await user.click('#row-0');
  await user.sees('.verdict h3', /Critical/);
  await user.find('canvas.cover');
  await user.find('.ol-layer canvas');
  expect(user.faults).toEqual([]);
}

it('works from a script tag on another origin under the policy in the docs, with a small first view', async () => {
  expect(readFileSync('docs/components.md', 'utf8')).toContain(
    policyFor('https://cdn.example', 'https://maps.example'),
  );
  const site = await serveSite(SAMPLE, { library: join(installed, 'dist/browser') });
  onTestFinished(() => site.close());
  const user = await openPage(browser, folder);
  await user.page.goto(site.pageUrl(`<plotproof-app sample="${site.rasters.url}"></plotproof-app>`));
  await user.find('.drop');
  const sizes = site.scripts.requests.map(
    ({ url }) => gzipSync(readFileSync(join(installed, 'dist/browser', url))).length,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(250_000);
  await expectSampleScreened(user);
});

it('works in another Vite application', async () => {
  const root = join(folder, 'site');
  cpSync(SAMPLE, join(root, 'public/sample'), { recursive: true });
  writeFileSync(join(root, 'main.js'), "import 'plotproof/components';");
  writeFileSync(
    join(root, 'index.html'),
    '<script type="module" src="main.js"></script><plotproof-app sample="sample"></plotproof-app>',
  );
  await build({ root, configFile: false, logLevel: 'error', build: { reportCompressedSize: false } });
  const server = await serveFolder(join(root, 'dist'));
  onTestFinished(() => server.close());
  const user = await openPage(browser, folder);
  await user.page.goto(server.url);
  await expectSampleScreened(user);
});

it('keeps its tags, properties, attributes, events, slots, parts and variables, and documents each', async () => {
  const { customElements } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const { declarations } = JSON.parse(readFileSync(join(installed, customElements), 'utf8')).modules[0];
  const lists = ['members', 'attributes', 'events', 'slots', 'cssParts', 'cssProperties'];
  const names = (element, list) => element[list].map(({ name }) => name);
  const summary = declarations.map((element) =>
    [
      `<${element.tagName}>`,
      ...lists.map(
        (list) =>
          `  ${list}: ${names(element, list)
            .map((name) => name || '(default)')
            .sort()
            .join(' ')}`,
      ),
    ].join('\n'),
  );
  await expect(`${summary.join('\n')}\n`).toMatchFileSnapshot('../fixtures/elements.txt');

  const manual = readFileSync('docs/components.md', 'utf8');
  const all = declarations.flatMap((element) => lists.flatMap((list) => element[list]));
  expect(
    all
      .filter(({ name, description }) => !description || (name && !manual.includes(`\`${name}`)))
      .map(({ name }) => name),
  ).toEqual([]);
});
