import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { plotproof, scratchFolder } from '../support/cli.js';
import { unpack } from '../support/packs.js';
import { writeLandscape } from '../support/small-landscape.js';

const cwd = scratchFolder(afterAll);
writeLandscape(cwd);
const run = (line) => plotproof(line.split(' '), { cwd });
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const SCREEN = 'export plots.geojson --layers stack.json --workers 1';

it('goes from a file through the review to a pack that verifies', async () => {
  const undecided = await run(`${SCREEN} --out pack.zip --review review.csv`);
  expect(undecided).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/6 plots need your decision[^]*--decisions/),
  });
  expect(existsSync(join(cwd, 'pack.zip'))).toBe(false);

  const filled = read('review.csv')
    .replace('nicked,,,', 'nicked,Include,Tempête,')
    .replace('drawn,,,', 'drawn,include,,yes');
  writeFileSync(join(cwd, 'review.csv'), `\ufeff${filled.replace('\ufeff', '')}`, 'utf16le');
  expect((await run(`${SCREEN} --review review.csv`)).stderr).toMatch(/may hold your decisions/);
  // The bow-tie could not be measured, which is exit code 3.
  const made = await run(`${SCREEN} --out pack.zip --decisions review.csv --exclude critical,unassessed,invalid`);
  expect(made).toMatchObject({ code: 3, stderr: expect.stringMatching(/missing from the statement/) });
  const pack = await unpack(readFileSync(join(cwd, 'pack.zip')));
  expect(pack.euFeatures().map(({ properties }) => properties.ProductionPlace)).toEqual([
    '007',
    'point',
    'nicked',
    'drawn',
  ]);
  expect(pack.text('plots.csv')).toContain('Tempête');

  const elsewhere = await plotproof(['verify', join(cwd, 'pack.zip'), '--workers', '1']);
  expect(elsewhere).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Verified.*8 plots[^]*synthetic/) });
  const other = await run('verify pack.zip --workers 1 --json --input stack.json');
  expect([other.code, JSON.parse(other.stdout).outcome]).toEqual([1, 'different']);
});

it('converts saved results, and takes no plots for results', async () => {
  await run(`${SCREEN} --out results.geojson`);
  await run('export --results results.geojson --only critical,non-critical --wkt --out flagged.csv');
  expect(read('flagged.csv').match(/^[\w-]+/gm)).toEqual(['plotid', 'felled', 'nicked']);
  expect(read('flagged.csv')).toContain('POLYGON');
  expect(await run('export --results plots.geojson --out a.csv')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/feature 1 has no result/),
  });
  expect(await run(`${SCREEN} --exclude critical --out a.csv`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--exclude is for a statement pack/),
  });
});

it('verifies a pack whose protected areas have moved, and not with other ones', async () => {
  const plots = JSON.parse(read('plots.geojson'));
  const plot = (id) => plots.features.find(({ properties }) => Object.values(properties).includes(id));
  const savePark = (name, id) => writeFileSync(join(cwd, name), JSON.stringify(plot(id)));
  savePark('parks.geojson', '007');
  savePark('others.geojson', 'felled');
  const leftOut = '--exclude critical,non-critical,unassessed,invalid,modelled';
  await run(`${SCREEN} --stats biodiversity --protected-areas parks.geojson ${leftOut} --out parks.zip`);
  renameSync(join(cwd, 'parks.geojson'), join(cwd, 'moved.geojson'));

  expect((await run('verify parks.zip --workers 1')).code).not.toBe(0);
  expect(await run('verify parks.zip --workers 1 --protected-areas moved.geojson')).toMatchObject({ code: 0 });
  expect(await run('verify parks.zip --workers 1 --protected-areas others.geojson')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('protected_area'),
  });
});
