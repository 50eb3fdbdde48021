// Faults that users have reported of other screening tools.
import { describe, expect, test } from 'vitest';
import { geometryArea } from '../../../src/geo/area.js';
import { normalize, repair, validate } from '../../../src/plots/public.js';
import { at, BOW_TIE, feature, multi, point, polygon, seeded, square, star } from '../../support/plot-shapes.js';

const featuresOf = (result) => (result.normalized_geojson ?? result).features;
const file = (features) => new File([JSON.stringify({ type: 'FeatureCollection', features })], 'plots.geojson');

describe.each([
  ['normalize', normalize],
  ['validate', validate],
  ['repair', repair],
])('%s', (_, run) => {
  const propertiesOf = async (features, options = {}) =>
    featuresOf(await run(file(features), options)).map(({ properties }) => properties);

  test("the exporter's identifiers are kept, on faulty plots too", async () => {
    const ids = ['007', '1e3', 'GH/12-Ä', '9007199254740993'];
    const input = [polygon(square()), BOW_TIE, null, point()].map((shape, i) => feature(shape, { 'Plot ID': ids[i] }));
    expect((await propertiesOf(input)).map(({ plotid }) => plotid)).toEqual(ids);
  });

  test('the chosen column is the identifier, and a plot of several parts stays one', async () => {
    const parts = multi([square(), square(20, 20, 50)], [square(200, 0)]);
    const plots = await propertiesOf([feature(parts, { id: 1, ours: 'X-1' })], { mapping: { plotid: 'ours' } });
    expect(plots).toMatchObject([{ plotid: 'X-1', metadata: { id: 1 } }]);
  });

  test('a sound geometry comes out as it went in, altitude and all', async () => {
    const precise = polygon(
      square()
        .map(([x, y]) => [x + 1.23e-10, y, 210.5])
        .reverse(),
    );
    expect(featuresOf(await run(file([feature(precise)])))[0].geometry).toEqual(precise);
  });

  test('a GeometryCollection does not vanish', async () => {
    const geometries = [polygon(square()), polygon(square(200, 0))];
    const [{ area }] = await propertiesOf([feature({ type: 'GeometryCollection', geometries })]);
    expect(area).toBeCloseTo(2 * geometryArea(geometries[0]), 6);
  });

  test('points are normal input, and declared, assumed and measured areas are told apart', async () => {
    const input = [
      feature(point(), { Area: 2.5 }),
      feature(point(at(500, 0))),
      feature(polygon(square(900, 0)), { Area: 1 }),
    ];
    expect(await propertiesOf(input)).toMatchObject([
      { area: 2.5, area_source: 'declared', declared_area: 2.5, error: null },
      { area: 4, area_source: 'assumed', declared_area: null, error: null },
      { area: expect.closeTo(1.224, 3), area_source: 'measured', declared_area: 1, error: null },
    ]);
  });
});

test('a file of over 25 MB is validated whole', async () => {
  const random = seeded(1);
  const remarks = 'x'.repeat(12_000);
  const large = file(
    Array.from({ length: 2100 }, (_, i) => feature(polygon(star(random, 50 * i, 0, 20, 30)), { remarks })),
  );
  expect(large.size).toBeGreaterThan(25e6);
  expect((await validate(large)).properties).toMatchObject({ total: 2100, returned: 2100 });
});

test('a bow-tie is never trimmed in silence', async () => {
  const [checked] = (await validate(file([feature(BOW_TIE)]))).features;
  expect(checked).toMatchObject({ geometry: BOW_TIE, properties: { valid: false, area: null } });
  const { changes } = await repair(file([feature(BOW_TIE)]));
  expect(changes[0].after.coordinates).toHaveLength(2);
  expect(changes[0].area_after).toBeCloseTo(geometryArea(polygon(square())), 5);
});
