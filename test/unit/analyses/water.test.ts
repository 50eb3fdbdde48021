import { expect, test } from 'vitest';
import { check, validateLocations } from '../../../src/index.js';
import { at, box, CELL_METRES, feature, hectares, layer, point } from '../../support/terrain.js';

// A lake in columns 0 to 9, with a seasonal shore to column 14.
const MONTHS = layer('months', 'water_seasonality', (x) => (x < 10 ? 12 : x < 15 ? 3 : 0));
const near = (value, digits = 6) => expect.closeTo(value, digits);

async function water(layers, geometry, options = {}) {
  return (await check(feature(geometry), { layers: { layers }, stats: ['water'], ...options })).features[0].properties;
}

test.each([
  MONTHS,
  layer(
    'classes',
    'water_transitions',
    (x, y) => (x < 10 ? [1, 2, 7] : x < 15 ? [4, 5, 8] : [0, 3, 6, 9, 10])[y % (x < 15 ? 3 : 5)],
  ),
  layer('per cent', 'water_occurrence', (x) => (x < 10 ? 90 : x < 15 ? 8 : 7)),
])('$role gives permanent and seasonal water, and the distance', async (given) => {
  expect(await water([given], box(7.5, 10, 10))).toMatchObject({
    permanent_water_area: near(hectares(7.5, 10, 2.5, 10)),
    seasonal_water_area: near(hectares(10, 10, 5, 10)),
    water_distance: 0,
    in_water: false,
  });
  expect((await water([given], box(40.5, 10, 10))).water_distance).toBeCloseTo(25.5 * CELL_METRES[0], 1);
});

test('change is gain less loss, and needs transitions', async () => {
  const classes = layer('classes', 'water_transitions', (x) => [2, 5, 5, 3, 6, 7, 8, 9, 10, 1][x % 10]);
  const column = hectares(0, 10, 1, 10);
  expect(await water([MONTHS, classes], box(0, 10, 10))).toMatchObject({
    water_gain_area: near(3 * column),
    water_loss_area: near(2 * column),
    water_change_area: near(column),
    in_water: true,
  });
  expect((await water([MONTHS], box(0, 10, 10))).null_reasons.water_change_area).toBe(
    'The stack has no water_transitions layer.',
  );
});

test('the distance is to the nearest point of an edge, in any reference system', async () => {
  const pond = layer('pond', 'water', (x, y) => +(x === 50 && y === 50));
  const wedge = { type: 'Polygon', coordinates: [[at(0, 0), at(0, 80), at(80, 0), at(0, 0)]] };
  const result = await water([pond], wedge);
  expect(result.water_distance).toBeCloseTo(20 / Math.hypot(1 / CELL_METRES[0], 1 / CELL_METRES[1]), 1);
  expect(result.seasonal_water_area).toBeNull();

  // Longitude 9 is the middle of UTM zone 32, where a metre on the map is 1 / 0.9996 on the ground.
  const utm = layer('utm', 'water', (x) => +(x === 90), {}, { epsg: 32632, origin: [499_900, 1000], cellSize: 10 });
  const field = {
    type: 'Polygon',
    coordinates: [
      [
        [8.9995, 0.004],
        [9, 0.004],
        [9, 0.005],
        [8.9995, 0.004],
      ],
    ],
  };
  expect((await water([utm], field)).water_distance).toBeCloseTo(800 / 0.9996, 1);
});

test('water is found across the squares that are searched, up to the radius', async () => {
  const far = layer('far', 'water', (x) => +(x === 1100), {}, { width: 1200, height: 20 });
  expect((await water([far], box(990, 5, 10))).water_distance).toBeCloseTo(100 * CELL_METRES[0], 1);
  const result = await water([far], box(990, 5, 10), { waterRadius: 2500 });
  expect([result.water_distance, result.null_reasons.water_distance]).toEqual([
    null,
    'No water is mapped within 2500 m.',
  ]);
});

test('land that no layer shows is not called dry', async () => {
  const partly = await water([MONTHS], box(95, 10, 20));
  expect(partly).toMatchObject({
    in_water: null,
    water_unmeasured_area: near(hectares(95, 10, 20) - hectares(95, 10, 5, 20)),
  });
  for (const result of [
    await water([MONTHS], box(200, 10, 5)),
    await water([layer('forest', 'forest', () => 1)], box(0, 0, 5)),
  ]) {
    expect(result).toMatchObject({ permanent_water_area: null, water_distance: null, in_water: null });
  }
});

test('validation finds plots in water and in protected areas', async () => {
  const plots = [box(2, 10, 10), box(30, 10, 10), box(300, 10, 10), point(4, 50), null].map((geometry) =>
    feature(geometry),
  );
  const protectedAreas = feature(box(35, 0, 50), { name: 'Park' });
  const { features } = await validateLocations(plots, {
    layers: { layers: [MONTHS] },
    protectedAreas,
    locationType: 'plot',
  });
  const found = features.map(({ properties }) => properties.issues.filter(({ code }) => /water|protected/.test(code)));
  expect(found.map((issues) => issues.map(({ code }) => code))).toEqual([
    ['in_water'],
    ['in_protected_area'],
    ['water_not_checked'],
    ['in_water'],
    [],
  ]);
  expect(found[0][0]).toMatchObject({ severity: 'error', message: expect.stringContaining('80%') });
});
