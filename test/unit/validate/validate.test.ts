import { describe, expect, test } from 'vitest';
import { swapAxes } from '../../../src/geo/walk.js';
import { validate } from '../../../src/plots/public.js';
import { loadEuRules } from '../../../src/plots/validate/eu-rules.js';
import { cutToSixDecimals } from '../../../src/plots/validate/six-decimals.js';
import {
  at,
  BOW_TIE,
  feature,
  multi,
  ORIGIN,
  point,
  polygon,
  ring,
  seeded,
  square,
  star,
} from '../../support/plot-shapes.js';

const issuesOf = async (features, options = {}) =>
  (await validate(features, options)).features.map(({ properties }) => properties.issues);
const codesOf = async (features, options = {}) =>
  (await issuesOf(features, options)).map((issues) => issues.map(({ code }) => code));
const SOUND = polygon(square());
const [A, B, C, D] = square();

describe('a plot alone', () => {
  test.each([
    ['a square', SOUND, {}, []],
    ['a square that runs clockwise', polygon(square().reverse()), {}, []],
    ['a point of exactly 4 ha', point(), { area_ha: 4 }, []],
    ['a large cattle farm as a point', point(), { area_ha: 900, commodity: 'Gado' }, []],
    ['parts that touch at a corner', multi([square()], [square(100, 100)]), {}, []],
    ['a line', { type: 'LineString', coordinates: [A, B] }, {}, ['error unsupported_geometry']],
    ['no geometry', null, {}, ['error missing_geometry']],
    ['an open ring', polygon([A, B, C, D]), {}, ['error unclosed_ring']],
    ['two corners', polygon([A, B, A]), {}, ['error too_few_vertices', 'warning small_area']],
    ['a vertex 2 cm from the last', polygon([A, B, [B[0] - 2e-7, B[1]], C, D, A]), {}, ['error duplicate_vertex']],
    ['a ring that is closed twice', polygon([A, B, C, D, A, A]), {}, ['error duplicate_vertex']],
    [
      'a ring that touches itself',
      polygon(ring([0, 0, 200, 0, 200, 100, 100, 0, 0, 100])),
      {},
      ['error self_intersection'],
    ],
    ['parts that share a side', multi([square()], [square(100, 0)]), {}, ['error self_intersection']],
    ['a part inside another', multi([square()], [square(20, 20, 50)]), {}, ['error self_intersection']],
    ['a hole', polygon(square(), square(20, 20, 50)), {}, ['error hole']],
    ['a point of 4.01 ha', point(), { area_ha: 4.01 }, ['error point_over_4ha']],
    ['a point of 10 acres', point(), { 'Area (acres)': 10 }, ['error point_over_4ha']],
    ['a point of 0.5 m²', point(), { area_m2: 0.5 }, ['error invalid_area', 'warning small_area']],
    ['three decimals', polygon(square(0, 0, 100, [-5.5, 6.1])), {}, ['warning low_precision']],
    ['a narrow triangle', polygon(ring([0, 0, 300, 0, 300, 100])), {}, ['warning sharp_angle']],
    ['sides of 1.1 km', polygon(square(0, 0, 1000)), {}, ['warning long_edge']],
    ['a side of 8 m', polygon(ring([0, 0, 100, 0, 100, 95, 95, 100, 0, 100])), {}, ['warning short_edge']],
    ['0.05 ha', polygon(square(0, 0, 20)), {}, ['warning small_area']],
    ['1.2 ha declared as 12', SOUND, { area_ha: 12 }, ['warning area_mismatch']],
    ['the wrong country', SOUND, { country: 'Ghana' }, ['error outside_country']],
    ['one part abroad', multi([square()], [square(450_000, 50_000)]), { country: 'CI' }, ['error outside_country']],
    ['the open sea', point([-25.123456, 3.123456]), {}, ['error outside_country']],
    ['swapped axes', swapAxes(SOUND), { country: 'CI' }, ['error swapped_coordinates']],
    ['Peru swapped into Antarctica', point([-9.123456, -75.123456]), {}, ['error swapped_coordinates']],
    ['a latitude over 90', point([0.512345, 101.512345]), {}, ['error swapped_coordinates']],
    ['French Guiana as France', point([-53.123456, 4.123456]), { country: 'France' }, []],
    ['a border and no country', point([-2.946123, 7.250123]), {}, ['warning near_border']],
    ['just over a border, by the outlines', point([-2.946123, 7.250123]), { country: 'CI' }, []],
  ])('%s', async (_, geometry, properties, expected) => {
    const [issues] = await issuesOf([feature(geometry, properties)]);
    expect(issues.map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
  });

  test('a crossing is located, also among many vertices, and such a plot is given no area', async () => {
    const many = star(seeded(1), 0, 0, 5000, 400);
    [many[100], many[110]] = [many[110], many[100]];
    const { features } = await validate([feature(BOW_TIE), feature(polygon(many))]);
    expect(features[0].properties.issues[0]).toMatchObject({ code: 'self_intersection', position: at(100, 50) });
    expect(features[1].properties.issues[0].code).toBe('self_intersection');
    expect(features.map(({ properties }) => properties.area)).toEqual([null, null]);
  });

  test.each([
    [{ angle: 91 }, 'sharp_angle'],
    [{ distance: 110 }, 'long_edge'],
    [{ minLength: 111 }, 'short_edge'],
    [{ minArea: 1.23 }, 'small_area'],
    [{ minPrecision: 7 }, 'low_precision'],
  ])('the threshold %o', async (options, code) => {
    expect(await codesOf([feature(SOUND)], options)).toEqual([[code]]);
  });

  test.each([
    { angle: 200 },
    { overlapThreshold: 50 },
    { minArea: -1 },
    { distance: NaN },
    { minPrecision: 1.5 },
    { limit: '3' },
  ])('%o is refused by name', async (options) => {
    const refusal = { code: 'invalid_option', message: expect.stringContaining(Object.keys(options)[0]) };
    await expect(validate([], options)).rejects.toMatchObject(refusal);
  });
});

describe('plots together', () => {
  const plots = (...geometries) => geometries.map((geometry, i) => feature(geometry, { plotid: 'ABCDEF'[i] }));

  test('overlap is a share of the smaller plot, and neighbours do not overlap', async () => {
    const shapes = plots(SOUND, polygon(square(60, 0)), polygon(square(0, 100)), polygon(square(5, 5, 40)));
    const issues = await issuesOf(shapes);
    expect(issues.map((list) => list[0]?.message)).toEqual([
      'The plot overlaps "D" (100% of the smaller).',
      undefined,
      undefined,
      'The plot overlaps "A" (100% of the smaller).',
    ]);
    expect(await codesOf(shapes, { overlapThreshold: 0.4 })).toEqual([['overlap'], ['overlap'], [], ['overlap']]);
    expect((await codesOf(shapes, { overlapThreshold: 0 }))[2]).toEqual([]);
  });

  test('a point overlaps the plot around it, but not one that it is in a hole of', async () => {
    const shapes = plots(point(at(5, 5)), polygon(square(), square(20, 20, 50)), point(at(40, 40)));
    expect(await codesOf(shapes)).toEqual([['overlap'], ['hole', 'overlap'], []]);
  });

  test('a copy is found wherever its ring starts and whichever way it runs', async () => {
    const shapes = plots(SOUND, polygon([C, B, A, D, C]), point(at(500, 0)), point(at(500, 0)), point(at(500, 1)));
    const both = ['duplicate_plot', 'overlap'];
    expect(await codesOf(shapes)).toEqual([both, both, ['duplicate_plot'], ['duplicate_plot'], []]);
  });

  test('every plot in a pile is reported', async () => {
    const pile = Array.from({ length: 3000 }, (_, i) =>
      feature(polygon(square((i % 60) / 10, Math.floor(i / 60) / 10))),
    );
    expect((await validate(pile, { minPrecision: 0 })).properties.issue_counts).toEqual({ overlap: 3000 });
  });

  test('a repeated identifier is reported on both plots', async () => {
    const twice = [SOUND, point(at(500, 0))].map((geometry) => feature(geometry, { plotid: '007' }));
    expect(await codesOf(twice)).toEqual([['duplicate_id'], ['duplicate_id']]);
  });

  test('isolation is judged by distance on the globe', async () => {
    const shapes = plots(SOUND, point(at(0, 300_000)), point(at(500, 0)));
    expect(await codesOf(shapes)).toEqual([[], ['isolated'], []]);
    expect(await codesOf(shapes, { maxDistance: 340_000 })).toEqual([[], [], []]);
    const fiji = plots(point([179.951234, -16.812345]), SOUND, point([-179.951234, -16.812345]));
    expect(await codesOf(fiji)).toEqual([[], ['isolated'], []]);
  });

  test('a facility is not held to the rules for plots', async () => {
    const mills = [feature(point(), { area_ha: 30 }), feature(point(at(0, 300_000)))];
    expect(await codesOf(mills, { locationType: 'facility' })).toEqual([[], []]);
  });
});

describe('the result', () => {
  const three = [feature(BOW_TIE), feature(polygon(square(500, 0, 20))), feature(polygon(square(900, 0)))];

  test('a limit ranks by confidence, and the totals still count every plot', async () => {
    const { features, properties } = await validate(three, { limit: 2 });
    expect(features.map((plot) => [plot.properties.plotid, plot.properties.confidence_score])).toEqual([
      ['3', 1],
      ['2', 0.85],
    ]);
    expect(properties).toMatchObject({ total: 3, returned: 2, valid: 2, with_errors: 1 });
    expect(properties.thresholds).toEqual({
      angle: 30,
      distance: 1000,
      overlapThreshold: 0.5,
      maxDistance: 250000,
      minArea: 0.1,
      minLength: 10,
      minPrecision: 6,
    });
  });

  test('an extra check adds issues and properties', async () => {
    const wet = { issues: [{ code: 'in_water', severity: 'error', message: 'It is in a lake.' }] };
    const check = async () => [undefined, { properties: { confidence_score: 0.4, roads: 2 } }, wet];
    const { features, properties } = await validate(three, { checks: [check] });
    expect(features[1].properties).toMatchObject({ confidence_score: 0.34, roads: 2, valid: true });
    expect(features[2].properties).toMatchObject({ confidence_score: 0, valid: false });
    expect(properties.issue_counts.in_water).toBe(1);
    await expect(validate(three, { checks: [async () => []] })).rejects.toThrow('0 answers for 3');
  });

  test('it can be cancelled between its stages', async () => {
    const control = new AbortController();
    const onProgress = ({ stage }) => stage === 'comparing' && control.abort(new Error('stop'));
    await expect(validate(three, { signal: control.signal, onProgress })).rejects.toThrow('stop');
  });
});

describe('six decimals', () => {
  test('coordinates are cut as their decimal text would be', () => {
    const random = seeded(2);
    for (let i = 0; i < 5000; i++) {
      const text = (360 * random() - 180).toFixed(6 + (i % 4));
      const [cut] = cutToSixDecimals(point([Number(text), 0, 12])).coordinates;
      expect(cut).toBe(Number(text.replace(/(\.\d{6}).*/, '$1')));
    }
  });

  test('a sliver that cutting flattens is refused', async () => {
    const errorsIn = await loadEuRules();
    const sliver = polygon([A, B, [at(50, 0)[0], ORIGIN[1] + 9e-7], A]);
    expect(errorsIn(sliver).map(({ code }) => code)).toEqual(['self_intersection']);
    expect(errorsIn(SOUND)).toEqual([]);
    expect(errorsIn(point(), { declaredArea: 5 })[0].code).toBe('point_over_4ha');
  });
});
