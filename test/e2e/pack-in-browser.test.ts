import { symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import puppeteer from 'puppeteer-core';
import { expect, it, onTestFinished } from 'vitest';
import { verify } from '../../src/reports/public.js';
import { chromiumOptions } from '../support/chromium.js';
import { scratchFolder } from '../support/cli.js';
import { serveFolder } from '../support/file-server.js';
import { EXCLUDE_ALL, unpack } from '../support/packs.js';
import { writeLandscape } from '../support/small-landscape.js';

const POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; connect-src 'self'";
const SCRIPT = `
import * as plotproof from './browser/index.js';
window.violations = [];
document.addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));
window.plotproof = plotproof;`;

it('a page under a strict policy makes every export and a pack, and loads only the fonts that it needs', async () => {
  const folder = scratchFolder(onTestFinished);
  const { layers, input } = writeLandscape(folder);
  symlinkSync(resolve('dist/browser'), join(folder, 'browser'));
  writeFileSync(join(folder, 'page.js'), SCRIPT);
  writeFileSync(join(folder, 'index.html'), '<!doctype html><script type="module" src="page.js"></script>');
  const server = await serveFolder(folder, {
    intercept: (_, response) => void response.setHeader('content-security-policy', POLICY),
  });
  onTestFinished(() => server.close());
  const browser = await puppeteer.launch(await chromiumOptions());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(server.url);
  const fonts = () => server.requests.flatMap(({ url }) => /\/font-([a-z]+)-/.exec(url)?.[1] ?? []).sort();

  const starts = await page.evaluate(async () => {
    window.input = new File([await (await fetch('plots.geojson')).blob()], 'plots.geojson');
    window.results = await window.plotproof.check(window.input, { layers: 'stack.json', workers: 1 });
    const starts = {};
    for (const format of ['xlsx', 'csv', 'geojson', 'fgb', 'gpkg']) {
      starts[format] = await (await window.plotproof.exportResults(window.results, { format })).slice(0, 6).text();
    }
    return starts;
  });
  expect(starts).toMatchObject({
    xlsx: expect.stringMatching(/^PK/),
    csv: expect.stringMatching(/^plo/),
    geojson: '{"type',
    fgb: 'fgb\x03fg',
    gpkg: 'SQLite',
  });
  expect(fonts()).toEqual([]);

  const { bytes, outcome, violations } = await page.evaluate(async (decideAll) => {
    const statement = { operator: { name: 'สมชาย' } };
    const pack = await window.plotproof.statementPack(window.results, {
      decideAll,
      statement,
      input: window.input,
      workers: 1,
    });
    const { outcome } = await window.plotproof.verify(pack, { workers: 1 });
    return { bytes: [...new Uint8Array(await pack.arrayBuffer())], outcome, violations: window.violations };
  }, EXCLUDE_ALL);
  expect([outcome, violations, fonts()]).toEqual(['verified', [], ['bold', 'regular', 'thai']]);
  const pack = await unpack(bytes);
  expect((await pack.pages()).join()).toMatch(/สมชาย.*Plot felled.*count only what is inside/);
  expect(await verify(pack.bytes, { layers, input, workers: 1 })).toMatchObject({ outcome: 'verified', compared: 8 });
});
