import { describe, expect, test } from 'vitest';
import { check, exportResults, reviewStatement, supplySheds } from '../../../src/index.js';
import { at, box, feature, forestAndLoss, hectares, layer, point } from '../../support/terrain.js';

const WIDE = { width: 300, height: 100 };
// Square fields of ten cells. Two near column 150 lost their forest, and one near column 250.
const isField = (x, y) => x % 20 < 10 && y % 20 < 10;
const isLost = (x, y) => y >= 40 && y < 50 && ((x >= 140 && x < 170) || (x >= 240 && x < 250));
const COCOA = layer('cocoa', 'commodity', (x, y) => +isField(x, y), { commodity: 'cocoa' }, WIDE);
const layers = {
  layers: [
    ...forestAndLoss(
      (x, y) => 22 * isLost(x, y),
      () => 1,
      WIDE,
    ),
    COCOA,
    layer('biomass', 'biomass', () => 200, {}, WIDE),
  ],
};
const mill = (id, geometry, properties = {}) =>
  feature(geometry, { 'Facility ID': id, commodity: 'cocoa', ...properties });
const MILLS = [mill('clean', point(50, 50)), mill('some', point(250, 50)), mill('most', point(150, 50))];
const summary = ({ sheds }) =>
  sheds.map(({ properties: shed }) => [
    shed.shed_id,
    shed.rank,
    shed.error?.code ?? Math.round(shed.exposure / hectares(0, 40, 10)),
  ]);

test('facilities are ranked by the loss in their candidate plots', async () => {
  const result = await supplySheds(MILLS, { layers, radii: [1000], stats: ['luc_emissions'] });
  expect(summary(result)).toEqual([
    ['most/1000m', 1, 2],
    ['some/1000m', 2, 1],
    ['clean/1000m', 3, 0],
  ]);
  const { area, exposure, results, plot_count: count } = result.sheds[0].properties;
  expect(area / 314.159).toBeCloseTo(1, 3);
  expect(results).toMatchObject({
    modelled: true,
    aggregate_plot_count: count,
    alert_counts: { critical: 2 },
    luc_tco2e: expect.closeTo(434.28 * exposure, 4),
  });
  expect(new Set(result.features.map(({ properties }) => properties.plotid)).size).toBe(result.features.length);
  expect(result.run.stats).toEqual(['eudr_deforestation', 'luc_emissions']);
});

test('one failed facility does not stop the others', async () => {
  const bowTie = { type: 'Polygon', coordinates: [[at(0, 0), at(9, 9), at(9, 0), at(0, 9), at(0, 0)]] };
  const facilities = [
    mill('nowhere', null),
    mill('tied', bowTie),
    mill('tea', point(50, 50), { commodity: 'tea' }),
    mill('abroad', point(9000, 0)),
    MILLS[1],
    mill('some', box(140, 40, 30)),
  ];
  expect(summary(await supplySheds(facilities, { layers, radii: [1000], geocoder: false }))).toEqual([
    ['some (2)', 1, 2],
    ['some/1000m', 2, 1],
    ['nowhere', null, 'not_located'],
    ['tied', null, 'self_intersection'],
    ['tea/1000m', null, 'invalid_option'],
    ['abroad/1000m', null, 'not_mapped'],
  ]);
});

test('a shed that was not all seen has no exposure of 0', async () => {
  const partlyMapped = await supplySheds(mill('edge', point(10, 50)), { layers, radii: [1000] });
  const unobserved = await supplySheds(MILLS[0], { layers: { layers: [COCOA] }, radii: [1000] });
  for (const { sheds } of [partlyMapped, unobserved])
    expect(sheds[0].properties).toMatchObject({ error: null, exposure: null, rank: null });
});

test.each([false, true])(
  'candidates stay modelled through a file, and out of a statement (plotsOnly: %s)',
  async (plotsOnly) => {
    const { features, run } = await supplySheds(mill('one', box(0, 0, 15)), { layers, plotsOnly });
    expect([features.length, run === null, 'deforestation_alert' in features[0].properties]).toEqual([
      1,
      plotsOnly,
      !plotsOnly,
    ]);
    for (const format of ['geojson', 'csv', 'fgb']) {
      const again = await check(await exportResults(features, { format, geometry: true }), { layers });
      expect(again.features[0].properties).toMatchObject({
        plotid: 'one/1',
        modelled: true,
        deforestation_alert: 'no deforestation',
      });
      expect(await reviewStatement(again)).toMatchObject({ included: 0, undecided: 1 });
    }
  },
);

test('candidates with more vertices than one batch holds are each screened once', async () => {
  const size = { width: 640, height: 640 };
  // Rows of combs: each is one patch with many corners.
  const combs = layer(
    'cocoa',
    'commodity',
    (x, y) => +(y % 3 === 0 || (y % 3 === 1 && x % 2 === 0)),
    { commodity: 'cocoa' },
    size,
  );
  const stack = {
    layers: [
      ...forestAndLoss(
        () => 22,
        () => 1,
        size,
      ),
      combs,
    ],
  };
  const { features, sheds } = await supplySheds(
    [1, 2].map((id) => mill(id, box(0, 0, 640))),
    { layers: stack },
  );
  expect(features.map(({ properties }) => properties.plotid)).toEqual(
    [1, 2].flatMap((id) => Array.from({ length: 214 }, (_, i) => `${id}/${i + 1}`)),
  );
  for (const { properties } of sheds) expect(properties.exposure).toBeCloseTo(properties.plot_area, 4);
});

test('a run can be cancelled', async () => {
  const control = new AbortController();
  const onProgress = ({ stage, done }) => stage === 'delineating' && done === 1 && control.abort(new Error('enough'));
  await expect(supplySheds(MILLS, { layers, radii: [1000], signal: control.signal, onProgress })).rejects.toThrow(
    'enough',
  );
});

describe('bad options are refused by name', () => {
  test.each([
    [{ radii: [5000], travelTimes: [60] }, /radii and travel times cannot be used together/],
    [{ radii: [999] }, /radius is 999; expected a number from 1000/],
    [{ travelTimes: [0] }, /travel time is 0/],
    [{ travelTimes: [60] }, /travel times need roads/],
    [{}, /travel times need roads/],
    [{ radii: [1000], commodityType: 'tea' }, /"tea"/],
    [{ radii: [1000], commodityType: 'soy' }, /needs a layer with "role": "commodity" and "commodity": "soy"/],
    [{ radii: [1000], threshold: 50 }, /threshold is 50/],
    [{ routing: { url: 'localhost' } }, /expected an http or https URL/],
    [{ radii: [1000], discounting: 'none' }, /discounting is "none"/],
  ])('%j', async (options, message) => {
    await expect(supplySheds(MILLS, { layers, ...options })).rejects.toMatchObject({
      code: 'invalid_option',
      message: expect.stringMatching(message),
    });
  });

  test.each([
    [{ role: 'commodity' }, /needs "commodity"/],
    [{ role: 'commodity', commodity: 'tea' }, /"commodity" is "tea"/],
    [{ role: 'commodity', commodity: 'soy', where: { gt: 0 }, threshold: 0.5 }, /is a mask, and so has no "threshold"/],
    [{ role: 'canopy_height', where: { gt: 5 } }, /canopy_height layer, which has no "where"/],
    [{ role: 'biomass', carbonFraction: 47 }, /from 0 to 1/],
  ])('the layer %j', async (keys, message) => {
    await expect(check(MILLS, { layers: { layers: [{ id: 'a', source: 'a.tif', ...keys }] } })).rejects.toThrow(
      message,
    );
  });
});
