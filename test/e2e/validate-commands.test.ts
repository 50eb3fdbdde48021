import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { normalize, validate } from '../../src/plots/public.js';
import { plotproof, scratchFolder } from '../support/cli.js';
import { at, BOW_TIE, feature, point, polygon, square } from '../support/plot-shapes.js';

const folder = scratchFolder(afterAll);
const input = join(folder, 'plots.geojson');
const features = [
  feature(polygon(square(500, 0), square(520, 20, 50)), { id: '007', Who: 'Synthetic\nfarm', quantity_t: 1.5 }),
  feature(BOW_TIE, { id: '008' }),
  feature(point(at(900, 0)), { id: '009' }),
  feature(null, { id: '010', address: 'Soubré' }),
];
writeFileSync(input, JSON.stringify({ type: 'FeatureCollection', features }));
const flags = ['--country', 'CI', '--commodity', 'cocoa', '--column', 'supplier_name=Who'];
const options = { country: 'CI', commodityType: 'cocoa', mapping: { supplier_name: 'Who' } };

test('normalize prints what the function gives, and names the rows that have an error', async () => {
  const { code, stdout, stderr } = await plotproof(['normalize', input, ...flags]);
  expect([code, JSON.parse(stdout)]).toEqual([0, await normalize(input, options)]);
  expect(stderr).toContain('plot 010');
});

test('validate prints what the function gives, and exits with 0 whatever it finds', async () => {
  const { code, stdout, stderr } = await plotproof(['validate', input, ...flags, '--min-area', '2', '--no-geocoder']);
  expect([code, JSON.parse(stdout)]).toEqual([0, await validate(input, { ...options, minArea: 2, geocoder: false })]);
  expect(stderr).toContain('4 checked: 3 with errors');
});

test('repair lists each change with its areas', async () => {
  const out = join(folder, 'repaired.geojson');
  const { code, stderr } = await plotproof(['repair', input, '--no-geocoder', '--out', out]);
  expect(code).toBe(0);
  expect(stderr).toMatch(/plot 008: .*2 parts.*0\.0000 ha before, 1\.22\d\d ha after/);
  expect(JSON.parse(readFileSync(out, 'utf8')).changes.map(({ plotid }) => plotid)).toEqual(['007', '008']);
  expect((await validate(out, { geocoder: false })).properties.issue_counts).toEqual({ missing_geometry: 1 });
});

test.each(['csv', 'xlsx', 'fgb', 'gpkg'])('plots saved as %s read back as they were', async (extension) => {
  const out = join(folder, `saved.${extension}`);
  expect((await plotproof(['validate', input, ...flags, '--out', out])).code).toBe(0);
  const essentials = ({ normalized_geojson: collection }) =>
    collection.features.map(({ geometry, properties }) => ({
      geometry,
      ...properties,
      error: properties.error?.code,
      metadata: null,
    }));
  expect(essentials(await normalize(out))).toEqual(essentials(await normalize(input, options)));
});

test.each([
  [['normalize', join(folder, 'absent.csv')], 'absent.csv'],
  [['validate', input, '--angle', 'steep'], '--angle'],
  [['repair', input, '--country', 'Narnia'], 'Narnia'],
])('%j is refused before anything is printed', async (args, cause) => {
  expect(await plotproof(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(cause) });
});
