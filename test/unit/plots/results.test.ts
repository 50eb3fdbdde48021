import { describe, expect, it } from 'vitest';
import { check, exportResults, normalize, validate, zonal } from '../../../src/index.js';
import { file, read } from '../../support/plots.js';
import { readFileSync } from 'node:fs';

const SAMPLE = 'generated/sample';
const [x, y] = JSON.parse(readFileSync(`${SAMPLE}/plots.geojson`, 'utf8')).features[0].geometry.coordinates.flat(2);
const layers = `${SAMPLE}/stack.json`;
const feature = (id: string, geometry: object | null, more = {}) => ({
  type: 'Feature',
  properties: { plot_id: id, farmer: 'Ama "d’Essai"', ...more },
  geometry,
});
const polygon = (corners: number[][]) => ({
  type: 'Polygon',
  coordinates: [[...corners, corners[0]].map(([east, north, ...z]) => [x + east / 1e3, y + north / 1e3, ...z])],
});
const SQUARE = polygon([
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
]);
const OTHER = polygon([
  [2, 0],
  [3, 0],
  [3, 1],
]);
const POINT = { type: 'Point', coordinates: [x, y] };

const features = [
  feature('007', SQUARE, { area: 'unknown' }),
  feature('=1+1', POINT, { area: '5 acres' }),
  feature('assumed', POINT),
  feature('two parts', { type: 'MultiPolygon', coordinates: [SQUARE.coordinates, OTHER.coordinates] }),
  feature(
    'altitude',
    polygon([
      [0, 0, 9],
      [1, 0, 9],
      [1, 1, 8],
    ]),
  ),
  feature('collection', { type: 'GeometryCollection', geometries: [SQUARE, OTHER] }),
  feature(
    'bow-tie',
    polygon([
      [0, 0],
      [1, 1],
      [1, 0],
      [0, 1],
    ]),
  ),
  feature('Total', null),
  feature('town', POINT, { geocoded: 'town' }),
  feature('bad area', POINT, { area: '2 manzanas' }),
  feature(
    'longer than a cell',
    polygon(Array.from({ length: 1000 }, (_, at) => [Math.cos(at / 160), Math.sin(at / 160)])),
  ),
];
const plots = { type: 'FeatureCollection', features } as never;
const essentials = async (input: unknown) =>
  (await read(input)).plots.map(({ plotid, geometry, properties, declaredArea, error }) => ({
    plotid,
    geometry,
    farmer: properties.farmer,
    declaredArea,
    error: error?.code,
  }));

describe.each([
  ['check', () => check(plots, { layers, workers: 1 })],
  ['normalize', async () => (await normalize(plots)).normalized_geojson],
  ['validate', () => validate(plots)],
])('the results of %s', (_, run) => {
  let results: ReturnType<typeof run> | undefined;

  it.each(['ndjson', 'geojson', 'csv', 'xlsx', 'fgb', 'gpkg'] as const)(
    'read back from %s as the same plots',
    async (format) => {
      const saved = await exportResults((await (results ??= run())) as never, { format, geometry: true });
      // The binary formats are written in two dimensions.
      const isKept = ({ plotid }) => plotid !== 'altitude' || (format !== 'fgb' && format !== 'gpkg');
      expect((await essentials(file('results', saved))).filter(isKept)).toEqual(
        (await essentials(plots)).filter(isKept),
      );
    },
  );
});

it('refuses results that were saved without their geometry', async () => {
  const saved = await exportResults(await validate(plots), { format: 'csv' });
  await expect(read(file('results', saved))).rejects.toThrow(/saved without their geometry/);
});

describe('faults that users of other screening tools have reported', () => {
  const results = check(plots, { layers, workers: 1 });
  const resultOf = async (id: string) => (await results).features.find(({ properties }) => properties.plotid === id);

  it('identifiers reach every output, once for each input plot', async () => {
    const outputs = [
      await results,
      await validate(plots),
      await zonal(plots, `${SAMPLE}/forest-2020.tif`, { workers: 1 }),
    ];
    for (const output of outputs) {
      expect(output.features.map(({ properties }) => properties.plotid)).toEqual(
        features.map(({ properties }) => properties.plot_id),
      );
    }
  });

  it('the chosen identifier column is the one that is used', async () => {
    const output = await check(plots, { layers, workers: 1, mapping: { plotid: 'farmer' } });
    expect(output.features[3].properties).toMatchObject({
      plotid: 'Ama "d’Essai"',
      metadata: { plot_id: 'two parts' },
    });
  });

  it('geometry comes out as it went in: not split, flattened or trimmed', async () => {
    expect((await results).features.map(({ geometry }) => geometry)).toEqual(features.map(({ geometry }) => geometry));
    expect((await resultOf('bow-tie'))?.properties).toMatchObject({
      deforestation_alert: null,
      error: { code: 'self_intersection' },
    });
  });

  it('a collection is measured as its members', async () => {
    expect((await resultOf('collection'))?.properties.area).toBeCloseTo(
      (await resultOf('two parts'))?.properties.area as number,
      9,
    );
  });

  it('points are plots, with declared and assumed areas told apart', async () => {
    expect((await resultOf('=1+1'))?.properties).toMatchObject({
      area: expect.closeTo(2.0234, 3),
      area_source: 'declared',
      error: null,
    });
    expect((await resultOf('assumed'))?.properties).toMatchObject({
      area: expect.closeTo(4, 3),
      area_source: 'assumed',
      error: null,
    });
  });

  it('GeoJSON of more than 25 MB is read whole', async () => {
    const line = JSON.stringify(feature('A', SQUARE, { note: 'x'.repeat(5000) }));
    const large = file(
      'large.geojson',
      `{"type":"FeatureCollection","features":[${new Array(5200).fill(line).join()}]}`,
    );
    expect([large.size > 25 * 2 ** 20, (await read(large)).plots.length]).toEqual([true, 5200]);
  });
});
