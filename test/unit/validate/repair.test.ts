import { expect, test } from 'vitest';
import { geometryArea } from '../../../src/geo/area.js';
import { polygonsOf, swapAxes } from '../../../src/geo/walk.js';
import { repair, validate } from '../../../src/plots/public.js';
import { at, BOW_TIE, feature, multi, point, polygon, ring, seeded, square, star } from '../../support/plot-shapes.js';

const SOUND = polygon(square());
const [A, B, C, D] = square();
/** Hectares in a square step. */
const STEP = geometryArea(SOUND) / 100 ** 2;

async function mended(geometry, properties = {}, options = {}) {
  const [result] = (await repair([feature(geometry, properties)], options)).features;
  return { ...result.properties, geometry: result.geometry, codes: result.properties.repairs.map(({ code }) => code) };
}

test.each([
  ['an open ring', polygon([A, B, C, D]), ['unclosed_ring']],
  ['repeated vertices', polygon([A, A, B, [B[0] - 2e-7, B[1]], C, D, A, A]), ['duplicate_vertex']],
  ['a ring that ends 2 cm off', polygon([A, B, C, D, [A[0] - 2e-7, A[1]]]), ['unclosed_ring', 'duplicate_vertex']],
  ['a closed track', { type: 'LineString', coordinates: square() }, ['unsupported_geometry']],
  ['swapped axes', swapAxes(SOUND), ['swapped_coordinates']],
  ['longitudes from 0 to 360', polygon(square().map(([x, y]) => [x + 360, y])), ['invalid_coordinates']],
])('%s: the very square comes back', async (_, geometry, codes) => {
  expect(await mended(geometry, { country: 'CI' })).toMatchObject({ geometry: SOUND, codes, issues: [] });
});

test.each([
  ['a bow-tie', BOW_TIE, 10_000],
  ['a loop that goes around twice', polygon([A, B, C, D, A, B, C, D, A]), 10_000],
  ['a spike', polygon(ring([0, 0, 100, 0, 100, 100, -50, 100, 0, 100])), 10_000],
  ['a spike beside a slanted side', polygon(ring([150, 60, 180, 150, 60, 150, 90, 150, 120, 90])), 4500],
  ['parts that overlap', multi([square()], [square(50, 0)]), 15_000],
  ['parts that share a side', multi([square()], [square(100, 0)]), 20_000],
  ['a second part listed as a hole', polygon(square(), square(200, 0)), 20_000],
  ['a hole listed first', polygon(square(20, 20, 50), square()), 7500],
  ['a shell written twice', polygon(square(), square()), 10_000],
  ['a hole across the shell', polygon(square(), square(80, 20, 50)), 9000],
  ['a hole', polygon(square(), square(20, 20, 50)), 7500],
  ['an island in a hole', multi([square(), square(20, 20, 60)], [square(40, 40, 20)]), 6800],
  ['holes in rows', polygon(square(), ...[10, 40, 70].flatMap((x) => [square(x, 10, 20), square(x, 60, 20)])), 7600],
])('%s keeps its ground', async (_, geometry, steps) => {
  const result = await mended(geometry);
  expect(result.issues).toEqual([]);
  expect(result.area / STEP / steps).toBeCloseTo(1, 4);
  expect(result.repairs.at(-1).area_after).toBe(result.area);
  expect((await mended(result.geometry)).codes).toEqual([]);
});

test('a jittery track with hundreds of crossings becomes sound', async () => {
  const random = seeded(5);
  const circle = (i) => [200 * Math.cos(i / 200) + 4 * random(), 200 * Math.sin(i / 200) + 4 * random()];
  const result = await mended(polygon(ring(Array.from({ length: 1257 }, (_, i) => circle(i)).flat())));
  expect(result.issues).toEqual([]);
  expect(result.area / STEP / (Math.PI * 200 ** 2)).toBeCloseTo(1, 1);
});

test('a plot across 180° is split there', async () => {
  const across = square(0, 0, 100, [179.999512, -16.812345]).map(([x, y]) => [x > 180 ? +(x - 360).toFixed(6) : x, y]);
  const result = await mended(polygon(across));
  expect(result).toMatchObject({ codes: ['crosses_antimeridian'], issues: [], country_code: 'FJ' });
  expect(polygonsOf(result.geometry)).toHaveLength(2);
  expect(result.area).toBeCloseTo(geometryArea(polygon(across)), 6);
});

test('holes stay if asked, and the points of a collection always do', async () => {
  const holed = polygon(square(), square(20, 20, 50));
  expect(await mended(holed, {}, { keepHoles: true })).toMatchObject({ geometry: holed, issues: [{ code: 'hole' }] });
  const mixed = await mended({ type: 'GeometryCollection', geometries: [BOW_TIE, point(at(900, 0))] });
  expect(mixed.geometry.geometries.map(({ type }) => type)).toEqual(['MultiPolygon', 'Point']);
});

test.each([
  ['a part with no ground', multi([square()], [[at(500, 0), at(600, 0), at(500, 0)]]), {}, 'too_few_vertices'],
  [
    'a heap of points',
    polygon(ring(Array.from({ length: 4000 }, seeded(1)).map((share) => 900 * share))),
    {},
    'self_intersection',
  ],
  [
    'a lost minus sign',
    polygon([
      [-101.1, 20],
      [-101.2, 20],
      [101.2, 20.1],
      [-101.1, 20.1],
      [-101.1, 20],
    ]),
    {},
    'crosses_antimeridian',
  ],
  ['an open line', { type: 'LineString', coordinates: [A, B, C, D] }, {}, 'unsupported_geometry'],
  ['a plot at sea with no country', swapAxes(SOUND), {}, 'swapped_coordinates'],
  ['a plot that no swap brings home', SOUND, { country: 'Peru' }, 'outside_country'],
])('%s is left as it is, with its error', async (_, geometry, properties, code) => {
  expect(await mended(geometry, properties)).toMatchObject({ geometry, codes: [], issues: [{ code }] });
});

test('a latitude over 90 is swapped, and an error that it hid comes out', async () => {
  const swapped = point([0.512345, 101.512345]);
  expect(await mended(swapped)).toMatchObject({
    geometry: point([101.512345, 0.512345]),
    error: null,
    country_code: 'ID',
  });
  expect((await mended(swapped, { area_ha: '3 alqueires' })).error.code).toBe('invalid_area');
});

test('only changed plots are listed, the input is untouched, and the output validates', async () => {
  const sound = polygon(star(seeded(1), 900, 0, 100, 9).map(([x, y]) => [x + 1e-9, y, 120]));
  const input = [feature(sound, { plotid: '007' }), feature(BOW_TIE, { plotid: '008' })];
  const copy = structuredClone(input);
  const result = await repair(input);
  expect(input).toEqual(copy);
  expect(result.features[0].geometry).toEqual(sound);
  expect(result.changes).toMatchObject([
    { index: 1, plotid: '008', before: BOW_TIE, after: result.features[1].geometry },
  ]);
  expect((await validate(result)).properties).toMatchObject({ total: 2, with_errors: 0 });
});
