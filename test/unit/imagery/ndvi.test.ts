import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { ndvi } from '../../../src/imagery/public.js';
import { scratchFolder } from '../../support/cli.js';
import { cells, lonLatPolygon, saveItems, saveRaster, saveScene, toLonLat, utmPolygon } from '../../support/imagery.js';

const folder = scratchFolder(afterAll);
const CLOUD = 9;
/** The NDVI of the four columns is 0.8, 0.6, 0.2 and 0. */
const bare = { red: (column) => [100, 200, 400, 500][column], nir: (column) => [900, 800, 600, 500][column] };
const items = [
  saveScene(folder, 'overcast', '2024-03-01T10:00:00Z', { ...bare, scl: CLOUD }),
  saveScene(folder, 'half', '2024-02-01T10:00:00Z', { ...bare, scl: (column) => (column === 0 ? CLOUD : 4) }),
  saveScene(folder, 'clear', '2024-01-01T10:00:00Z', { ...bare, scl: 4 }),
];
const collection = saveItems(folder, 'items.json', items);
const plot = (...box) => ({ type: 'Feature', properties: {}, geometry: lonLatPolygon(cells(...box)) });
const measure = async (plots, options) =>
  (await ndvi(plots, { collection, ...options })).features.map((each) => each.properties);
const round = (value) => (value === null ? null : Number(value.toFixed(4)));
const figures = ({ ndvi: dates }) => dates.map(({ mean, clear }) => [round(mean), round(clear)]);
const only = async (...args) => figures((await measure(...args))[0]);

test('cells count by their covered share, and only where they are clear', async () => {
  const [properties] = await measure([plot(1.5, 0.25, 1.5, 2)]);
  expect(properties.ndvi.map(({ date }) => date)).toEqual(['2024-01-01', '2024-02-01', '2024-03-01']);
  expect(figures(properties)).toEqual([
    [0.3333, 1],
    [0.2, 0.6667],
    [null, 0],
  ]);
  expect(properties).toMatchObject({ plotid: '1', incomplete: false, reason: null, error: null });
});

test('land beyond the scene is not clear, and every plot gets a result', async () => {
  const line = {
    type: 'Feature',
    properties: {},
    geometry: {
      type: 'LineString',
      coordinates: [
        [0, 0],
        [1, 1],
      ],
    },
  };
  const point = {
    type: 'Feature',
    properties: { area_ha: 0.001 },
    geometry: { type: 'Point', coordinates: toLonLat(cells(0.5, 0, 0, 0.5).slice(0, 2)) },
  };
  const [edge, outside, broken, circle] = await measure([plot(-3, 0, 4, 1), plot(6, 0, 1, 1), line, point], {
    to: '2024-01-01',
  });
  expect([figures(edge), figures(circle)]).toEqual([[[0.8, 0.25]], [[0.8, 1]]]);
  expect(outside).toMatchObject({
    ndvi: [],
    incomplete: false,
    reason: expect.stringMatching(/no scene of the plot up to 2024-01-01/),
  });
  expect(broken).toMatchObject({ ndvi: [], incomplete: true, error: { code: 'unsupported_geometry' } });
});

test('the scenes of one day fill each other in, each with its own offset', async () => {
  const properties = { 's2:processing_baseline': '05.00', 'eo:cloud_cover': 50 };
  const other = saveScene(
    folder,
    'other',
    '2024-02-01T10:00:05Z',
    { red: 1100, nir: 1300, scl: 4 },
    { column: -2, properties },
  );
  const both = saveItems(folder, 'both.json', [
    { ...items[1], properties: { ...items[1].properties, 'eo:cloud_cover': 1 } },
    other,
  ]);
  expect(await only([plot(-1, 0, 4, 1)], { collection: both })).toEqual([[(3 * 0.5 + 0.2) / 4, 1]]);
});

test('the change compares the two periods, each date weighted by its clear share', async () => {
  const periods = { before: '2024-01-01', after: ['2024-02-01', '2024-12-31'] };
  const [{ ndvi_change: change }, cloudy] = await measure([plot(0, 0, 4, 4), plot(0, 0, 1, 1)], periods);
  expect(change.after).toEqual({
    from: '2024-02-01',
    to: '2024-12-31',
    mean: expect.closeTo(0.1),
    dates: 1,
    clearest: '2024-02-01',
  });
  expect(change.difference).toBeCloseTo(0.1 - 0.4, 5);
  expect([cloudy.ndvi_change.difference, cloudy.reason]).toEqual([
    null,
    expect.stringMatching(/No date from 2024-02-01/),
  ]);
  const [wide] = await measure([plot(0, 0, 4, 4)], { before: '2024-01-01/2024-02-01', after: '2024-03-01' });
  expect(wide.ndvi_change.before.mean).toBeCloseTo((0.4 + 0.5 * 0.1) / 1.5, 5);
});

test('any two bands and any mask can be chosen', async () => {
  const march = { from: '2024-03-01' };
  expect(await only([plot(0, 0, 1, 1)], { ...march, bands: ['B04', 'B08'], mask: false })).toEqual([[-0.8, 1]]);
  expect(await only([plot(0, 0, 2, 1)], { ...march, mask: { band: 'red', classes: [100] } })).toEqual([[0.6, 0.5]]);
  const refusal = (options) => expect(measure([plot(0, 0, 1, 1)], options)).rejects;
  await refusal({ bands: ['B11', 'B08'] }).toThrow(/no band "B11" \(its bands are: .*B04/);
  await refusal({ mask: { band: 'red' } }).toThrow(/which values of red/);
  await refusal({ before: '2024-01-01' }).toThrow(/both periods/);
  await refusal({ collection: undefined }).toThrow(/no collection is given/);
});

test('own tiles count only inside their cover geometry', async () => {
  const tile = (name, values, more) => ({
    path: saveRaster(join(folder, `${name}.tif`), values),
    sensingTime: '2024-01-01',
    ...more,
  });
  const bands = { red: { source: 'all' }, nir: { source: 'all', bandIndex: 2 } };
  const covered = tile('covered', [100, 900], { coverGeometry: utmPolygon(cells(0, 0, 1, 4)) });
  const warnings = [];
  const own = async (...tiles) =>
    (await only([plot(0, 1, 4, 2)], { collection: { bands, tiles }, onWarning: (text) => warnings.push(text) }))[0];
  expect(await own(covered)).toEqual([0.8, expect.closeTo(0.25, 2)]);
  expect(await own(tile('under', [500, 500]), covered)).toEqual([expect.closeTo(0.2, 2), expect.closeTo(1, 2)]);
  expect(warnings[0]).toMatch(/no SCL band, so clouds count as clear/);
});

test('a scene that cannot be read makes the result incomplete, and the other dates stand', async () => {
  const broken = saveScene(folder, 'broken', '2024-04-01T10:00:00Z', { ...bare, scl: 4 });
  truncateSync(join(folder, 'broken_scl.tif'), 100);
  const [properties] = await measure([plot(0, 0, 1, 1)], {
    collection: saveItems(folder, 'broken.json', [items[2], broken]),
  });
  expect(figures(properties)).toEqual([
    [0.8, 1],
    [null, 0],
  ]);
  expect(properties).toMatchObject({
    incomplete: true,
    reason: expect.stringMatching(/1 of 2 dates: .*broken_scl.tif/),
  });
});
