// Installs Plotproof outside the checkout, as users do, and uses each of its parts.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { publint } from 'publint';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { chromiumOptions } from '../support/chromium.js';
import { ndjson, scratchFolder } from '../support/cli.js';
import { serveFolder } from '../support/file-server.js';

const INSTALL_MS = 600_000;
const root = scratchFolder(afterAll);
// What `npm run` tells its children would point these installs at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
const run = async (cwd, command, ...args) =>
  (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
const plots = JSON.parse(readFileSync('generated/sample/plots.geojson', 'utf8')).features;

let tarball;
beforeAll(async () => {
  await run('.', 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', root);
  tarball = join(root, `plotproof-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);
  // SQLite's installer takes this copy of the checkout's binary, instead of fetching or compiling one.
  const { version } = JSON.parse(readFileSync('node_modules/better-sqlite3/package.json', 'utf8'));
  const prebuilt = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run('node_modules/better-sqlite3', 'tar', 'czf', join(root, prebuilt), 'build/Release/better_sqlite3.node');
  env.npm_config_better_sqlite3_local_prebuilds = root;
}, INSTALL_MS);

async function install(name, specifier, ...flags) {
  const folder = join(root, name);
  mkdirSync(folder);
  cpSync('generated/sample', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }');
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...flags, specifier);
  return folder;
}

const script = (folder, code) => run(folder, process.execPath, '--input-type=module', '--eval', code);
const COUNT_CRITICAL = `({ features }) => features.filter((plot) => plot.properties.deforestation_alert === 'critical').length`;

describe.each([
  ['npm pack', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(resolve('.'))}#HEAD`],
])('installed from %s', (name, specifier) => {
  let folder;
  let critical;
  beforeAll(async () => {
    folder = await install(name, specifier());
    const features = ndjson(
      await run(folder, 'node_modules/.bin/plotproof', 'check', 'plots.geojson', '--layers', 'stack.json'),
    );
    expect(features).toHaveLength(plots.length);
    critical = features.filter(({ properties }) => properties.deforestation_alert === 'critical').length;
    expect(critical).toBeGreaterThan(0);
  }, INSTALL_MS);

  test('the library gives what the command does', async () => {
    const code = `import { check } from 'plotproof'; console.log((${COUNT_CRITICAL})(await check('plots.geojson', { layers: 'stack.json' })));`;
    expect(Number(await script(folder, code))).toBe(critical);
  });

  test('the server starts and serves the application', async () => {
    const code = `import { serve } from 'plotproof/node';
      const server = await serve({ port: 0, data: 'data', layers: 'stack.json', onLog() {} });
      console.log((await fetch(server.url + '/health')).status, (await (await fetch(server.url)).text()).includes('<plotproof-app'));
      await server.close();`;
    expect((await script(folder, code)).trim()).toBe('200 true');
  });

  test('the components and the library work in a page', async () => {
    writeFileSync(
      join(folder, 'index.html'),
      '<script type="module" src="node_modules/plotproof/dist/browser/components.js"></script><plotproof-table></plotproof-table>',
    );
    const server = await serveFolder(folder);
    const browser = await puppeteer.launch(await chromiumOptions());
    onTestFinished(() => Promise.all([browser.close(), server.close()]));
    const page = await browser.newPage();
    await page.goto(server.url);
    const shown = await page.evaluate(`(async () => {
      const { check } = await import('/node_modules/plotproof/dist/browser/index.js');
      const result = await check('plots.geojson', { layers: 'stack.json' });
      document.querySelector('plotproof-table').plots = result.features;
      return (${COUNT_CRITICAL})(result);
    })()`);
    expect(shown).toBe(critical);
    await page.waitForSelector('>>> ::-p-text(SYN-)');
  });

  test('its types check', async () => {
    const uses = `import { check, type DeforestationAlert } from 'plotproof';
      import 'plotproof/components';
      import { verifyWebhook } from 'plotproof/node';
      export const alert: DeforestationAlert | null = (await check('plots.geojson')).features[0].properties.deforestation_alert;
      export const count: number = document.createElement('plotproof-table').plots.length + verifyWebhook.length;
      // @ts-expect-error The window is made of dates.
      await check('plots.geojson', { from: 2021 });`;
    writeFileSync(join(folder, 'uses.ts'), uses);
    const flags = [
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--typeRoots',
      resolve('node_modules/@types'),
      '--types',
      'node',
    ];
    expect(
      await run(folder, resolve('node_modules/.bin/tsc'), ...flags, 'uses.ts').catch((error) => error.stdout),
    ).toBe('');
  });
});

test('publint finds nothing', async () => {
  const { buffer, byteOffset, length } = readFileSync(tarball);
  expect(
    (await publint({ pack: { tarball: buffer.slice(byteOffset, byteOffset + length) }, level: 'warning' })).messages,
  ).toEqual([]);
});

test(
  'without the optional packages nothing is compiled, and all but the server works',
  { timeout: INSTALL_MS },
  async () => {
    const folder = await install('light', tarball, '--omit=optional');
    expect(existsSync(join(folder, 'node_modules/better-sqlite3'))).toBe(false);
    expect(
      ndjson(await run(folder, 'node_modules/.bin/plotproof', 'check', 'plots.geojson', '--layers', 'stack.json')),
    ).toHaveLength(plots.length);
    await expect(
      run(folder, 'node_modules/.bin/plotproof', 'serve', '--port', '0', '--layers', 'stack.json'),
    ).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining('better-sqlite3'),
    });
  },
);
