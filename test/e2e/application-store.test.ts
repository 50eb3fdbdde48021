import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, serveSite } from '../support/app-page.js';
import { scratchFolder } from '../support/cli.js';
import { dumpDatabase, restoreDatabase } from '../support/database-dump.js';
import { unpack } from '../support/packs.js';

const SAMPLE = 'generated/sample';
const FORMATS = 'test/fixtures/formats';
const folder = scratchFolder(afterAll);
let browser;
let site;
beforeAll(async () => void ([browser, site] = await Promise.all([launchBrowser(), serveSite(SAMPLE)])));
afterAll(() => Promise.all([browser.close(), site.close()]));

const appUrl = (attributes = '') =>
  site.pageUrl(`<plotproof-app layers="${site.rasters.url}/stack.json" ${attributes}></plotproof-app>`);

async function newUser(options) {
  const user = await openPage(browser, join(folder, 'downloads'), options);
  onTestFinished(() => user.page.close());
  return user;
}

async function screenSample(user) {
  await user.upload('.drop input', `${SAMPLE}/plots.geojson`);
  await user.click('[name=continue]');
  await user.click('[name=start]');
  await user.sees('.overview', /Forest lost by year/);
}

/** What the committed project holds. Its rasters are among its files, so it can be screened again. */
async function expectFirstProject(user) {
  await user.sees('.onward', /^2 included, 1 left out/);
  expect(await (await user.find('[name="operator.name"]')).evaluate((field) => field.value)).toBe(
    'Société synthétique',
  );
  const pack = await unpack(readFileSync(await user.download('[name=pack]')));
  expect(pack.text('plots.csv')).toContain('Seen on a visit');
  expect(Object.keys(pack.files)).toContain('input/parcelles.csv');
  await user.click('nav [value=results]');
  await user.sees('#row-0', /^007 Critical Ferme fictive é /);
  const tiles = await user.texts('.tile strong');
  expect(tiles).toEqual(['1', '1', '0', '1']);
  await user.click('nav [value=check]');
  await user.click('[name=start]');
  await user.sees('.overview', /Forest lost by year/);
  expect(await user.texts('.tile strong')).toEqual(tiles);
  expect(user.faults).toEqual([]);
}

it('opens a project file of the first format, and one that it exported itself', async () => {
  const user = await newUser();
  await user.page.goto(appUrl());
  await user.upload('.drop input', `${FORMATS}/project-1.plotproof`);
  await user.sees('.onward', /included/);
  await user.click('[name=projects]');
  await user.sees('dialog li', /First format/);
  expect(await user.accessibilityFaults()).toEqual([]);
  const copy = join(folder, 'copy.plotproof');
  writeFileSync(copy, readFileSync(await user.download('dialog [name=export]')));

  await user.click('[name=projects]');
  await user.click('dialog [name=delete]');
  await user.click('dialog .danger');
  await user.until(async () => !(await user.has('dialog li')), 'the deletion');
  expect((await user.page.evaluate(dumpDatabase, 'plotproof')).stores.parts.records).toEqual([]);

  const files = unzipSync(readFileSync(copy));
  const altered = (name, changes) => (
    writeFileSync(join(folder, name), zipSync({ ...files, ...changes })),
    join(folder, name)
  );
  const later = { ...JSON.parse(strFromU8(files['project.json'])), plotproofProject: 2, version: '9.0.0' };
  await user.upload(
    'dialog [type=file]',
    altered('later.plotproof', { 'project.json': strToU8(JSON.stringify(later)) }),
  );
  await user.sees('[role=alert]', /later\.plotproof: was saved by a later Plotproof \(9\.0\.0\)/);
  const shorter = strToU8(strFromU8(files['plots.ndjson']).replace(/^.*\n/, ''));
  await user.upload('dialog [type=file]', altered('short.plotproof', { 'plots.ndjson': shorter }));
  await user.sees('[role=alert]', /short\.plotproof: .*has 2 features, not 3/);

  await user.upload('dialog [type=file]', copy);
  await expectFirstProject(user);
});

it('opens a database of the first version', async () => {
  const user = await newUser();
  await user.page.goto(site.pageUrl('<p>Empty</p>'));
  await user.page.evaluate(restoreDatabase, JSON.parse(readFileSync(`${FORMATS}/indexeddb-1.json`, 'utf8')));
  await user.page.goto(appUrl());
  await user.click('[name=projects]');
  await user.sees('dialog small', /Maps kept for offline use/);
  await user.page.keyboard.press('Escape');
  await expectFirstProject(user);
});

it('keeps the raster cache within its size, and the work of two tabs apart', async () => {
  const user = await newUser();
  await user.page.goto(appUrl('cache-size="0.015"'));
  await screenSample(user);
  await user.find('.saved[data-status=saved]');
  const { blocks, blockUses, totals } = (await user.page.evaluate(dumpDatabase, 'plotproof')).stores;
  const bytes = blocks.records.reduce((sum, [, { $bytes }]) => sum + atob($bytes).length, 0);
  expect(
    site.rasters.requests.filter(({ url }) => url.endsWith('.tif')).reduce((sum, each) => sum + each.bytes, 0),
  ).toBeGreaterThan(15_000);
  expect(bytes).toBeGreaterThan(0);
  expect(bytes).toBeLessThanOrEqual(15_000);
  expect(totals.records).toEqual([['blockBytes', bytes]]);
  expect(blockUses.records).toHaveLength(blocks.records.length);

  const other = await newUser({ context: user.context });
  await other.page.goto(appUrl());
  await other.sees('.count', /^135 of 135$/);
  await other.fill('[name=name]', 'From the second tab');
  await other.reload();
  await user.page.bringToFront();
  await user.fill('[name=name]', 'From the first tab');
  await user.sees('.notice', /changed in another tab/);
  await user.reload();
  await user.sees('.count', /^135 of 135$/);
  await user.click('[name=projects]');
  await user.sees('dialog li', /second/);
  expect(await user.texts('dialog li .link')).toEqual(['From the first tab', 'From the second tab']);
});

it.each(['full', 'forbidden'])('warns of a %s store, and screens all the same', async (state) => {
  const user = await newUser();
  const url = appUrl();
  if (state === 'full') {
    await user.page.goto(site.pageUrl('<p>Empty</p>'));
    const session = await user.page.createCDPSession();
    await session.send('Storage.overrideQuotaForOrigin', { origin: new URL(url).origin, quotaSize: 20_000 });
  } else {
    await user.page.evaluateOnNewDocument(() => {
      IDBFactory.prototype.open = () => {
        throw new DOMException('Access is denied.', 'SecurityError');
      };
    });
  }
  await user.page.goto(url);
  await screenSample(user);
  await user.sees('.notices', /your work is not being saved/);
  await user.sees('.count', /^135 of 135$/);
  expect(await user.texts('.tile strong')).not.toContain('0');
  await user.click('[name=projects]');
  expect(Object.keys(unzipSync(readFileSync(await user.download('dialog [name=export]'))))).toContain('plots.ndjson');
  expect(user.faults).toEqual([]);
});
