import { describe, expect, test } from 'vitest';
import { zonal } from '../../../src/index.js';
import { loadCrs } from '../../../src/geo/epsg.js';
import { at, box, plots, polygon, propertiesOf, rectangle } from '../../support/shapes.js';
import { raster, tiff } from '../../support/tiff.js';

const one = async (geometry, file, options) => propertiesOf(await zonal(plots(geometry), file, options))[0];
const close = (value) => expect.closeTo(value, 6);
const ones = raster(Uint8Array, 20, 20, () => 1);

describe('worked by hand', () => {
  // The covers are 0.5, 1, 1 and 0.25.
  const file = tiff(Int16Array.of(8, 2, 4, 2), { width: 4, height: 1 });
  const plot = box(0.5, 0, 3.25, 1);

  test('moments', async () => {
    const mean = 10.5 / 2.75;
    const stdev = Math.sqrt((0.5 * 64 + 1.25 * 4 + 16) / 2.75 - mean ** 2);
    expect(await one(plot, file)).toEqual({
      plotid: '1',
      count: close(2.75),
      sum: close(10.5),
      mean: close(mean),
      min: 2,
      max: 8,
      stdev: close(stdev),
      error: null,
    });
  });

  test('distribution', async () => {
    const found = await one(plot, file, { stats: ['median', 'p0', 'p45', 'p90', 'p100', 'mode', 'histogram'] });
    expect(found).toMatchObject({
      median: 4,
      p0: 2,
      p45: 2,
      p90: 8,
      p100: 8,
      mode: 2,
      histogram: { 2: close(1.25), 4: 1, 8: close(0.5) },
    });
    expect((await one(plot, file, { stats: ['histogram'], bins: [0, 4, 8] })).histogram).toEqual([
      close(1.25),
      close(1.5),
    ]);
    expect((await one(box(1, 0, 3, 1), file, { stats: ['median'] })).median).toBe(3);
  });

  test('weights on a finer, shifted grid', async () => {
    const weights = tiff(Uint8Array.of(1, 3, 0), { width: 3, height: 1, origin: at(0.75, 0), cell: [0.0005, 0.001] });
    const found = await one(plot, file, { stats: ['weighted_sum', 'weighted_mean'], weights });
    const sum = 0.25 * 8 + 0.25 * 2 + 0.5 * 3 * 2;
    expect(found).toMatchObject({ weighted_sum: close(sum), weighted_mean: close(sum / 2) });
  });

  test('cells near the pole weigh less by area', async () => {
    const bands = tiff(Uint8Array.of(1, 0), { width: 1, height: 2, origin: [0, 80], cell: [1, 40] });
    const found = await one(box(0, 0, 1, 80, [0, 80], 1), bands, { stats: ['mean', 'area_mean'] });
    const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);
    expect(found.mean).toBeCloseTo(0.5, 9);
    expect(found.area_mean).toBeCloseTo(1 - sine(40) / sine(80), 2);
  });

  test('a spread far from zero keeps its digits', async () => {
    expect(
      (await one(box(0, 0, 2, 1), tiff(Float64Array.of(1e12, 1e12 + 2), { width: 2, height: 1 }))).stdev,
    ).toBeCloseTo(1, 6);
  });
});

describe('mosaics', () => {
  const tile = (value, column, options) =>
    raster(Uint8Array, 10, 10, (x) => (x === 9 && options?.nodata ? options.nodata : value), {
      origin: at(column, 0),
      ...options,
    });

  test('a plot across a seam', async () => {
    expect(await one(box(8, 0, 13, 1), [tile(1, 0), tile(2, 10)])).toMatchObject({ count: close(5), sum: close(8) });
  });

  test.each([5, 5.3])('an overlap counts once, for the first tile with data (second tile at %d)', async (column) => {
    const found = await one(box(0, 0, 14, 1), [tile(1, 0, { nodata: 9 }), tile(2, column)]);
    expect(found).toMatchObject({ count: close(14), sum: close(9 + 5 * 2) });
  });

  test('tiles in two UTM zones', async () => {
    const zones = await Promise.all(
      [32630, 32631].map(async (epsg, i) => {
        const [x, y] = (await loadCrs(epsg)).forward(i === 0 ? -0.018 : 0, 5.01);
        return raster(Uint8Array, 205, 200, () => i + 1, { epsg, origin: [x, y], cell: 10 });
      }),
    );
    const warnings = [];
    const span = (west, east) => box(west, 0, east, 1, [0, 5], 0.001);
    const options = { stats: ['mean', 'area', 'valid_area'], onWarning: (message) => warnings.push(message) };
    const found = propertiesOf(await zonal(plots(span(-9, -8), span(8, 9), span(-5, 5)), zones, options));
    expect(found.map(({ mean }) => mean)).toEqual([close(1), close(2), expect.closeTo(1.46, 1)]);
    for (const { area, valid_area } of found) expect(valid_area).toBeCloseTo(area, 6);
    expect(warnings).toEqual([expect.stringContaining('nearest cell')]);
  });
});

describe('geometries', () => {
  const stats = ['area', 'valid_area'];
  const point = (column) => ({ type: 'Point', coordinates: at(column, 10) });

  test('points are circles, and land under two of them counts once', async () => {
    const twice = { type: 'MultiPoint', coordinates: [at(10, 10), at(10.2, 10)] };
    const apart = { type: 'MultiPoint', coordinates: [at(5, 10), at(15, 10)] };
    const found = propertiesOf(await zonal(plots(point(10), twice, apart), ones, { stats }));
    expect(found.map(({ valid_area }) => valid_area)).toEqual([close(4), expect.closeTo(4.5, 1), expect.closeTo(8, 4)]);
  });

  test('a point inside a polygon only labels it; one outside adds its circle', async () => {
    const square = box(9, 9, 11, 11);
    const withPoint = (column) => ({ type: 'GeometryCollection', geometries: [square, point(column)] });
    const [alone, labelled, apart, touching] = propertiesOf(
      await zonal(plots(square, withPoint(10), withPoint(15), withPoint(11.01)), ones, { stats }),
    );
    expect(labelled.area).toBe(alone.area);
    expect(apart.area).toBeCloseTo(alone.area + 4, 4);
    expect(touching.area).toBeCloseTo(alone.area + 2, 1);
  });

  test('each plot that cannot be measured has its own row', async () => {
    const overlapping = { type: 'MultiPolygon', coordinates: [[rectangle(0, 0, 4, 4)], [rectangle(1, 1, 2, 2)]] };
    const line = { type: 'LineString', coordinates: [at(0, 0), at(1, 1)] };
    const flat = polygon([at(0, 0), at(1, 0), at(0, 0)]);
    const strayHole = polygon(rectangle(0, 0, 4, 4), rectangle(5, 5, 6, 6));
    const found = propertiesOf(await zonal(plots(null, line, flat, overlapping, strayHole, box(0, 0, 1, 1)), ones));
    const codes = [
      'missing_geometry',
      'unsupported_geometry',
      'too_few_vertices',
      'self_intersection',
      'self_intersection',
      undefined,
    ];
    expect(found.map(({ error }) => error?.code)).toEqual(codes);
    expect(found.map(({ count }) => count)).toEqual([null, null, null, null, null, close(1)]);
  });

  test('a part that has shrunk to nothing stands for land that was not measured, unless it is a sliver at the edge', async () => {
    const withPart = (ring) => ({ type: 'MultiPolygon', coordinates: [[rectangle(0, 0, 2, 2)], [ring]] });
    const [dot, line, sliver] = propertiesOf(
      await zonal(
        plots(
          withPart(Array(5).fill(at(15, 15))),
          withPart([at(15, 15), at(16, 15), at(15, 15), at(15, 15)]),
          withPart(Array(4).fill(at(2, 2))),
        ),
        ones,
      ),
    );
    const refused = { count: null, error: { code: 'too_few_vertices', message: expect.stringMatching(/^Part 2 /) } };
    expect([dot, line]).toMatchObject([refused, refused]);
    expect(sliver.count).toEqual(close(4));
  });

  test('a hole on the far side of 180°', async () => {
    const grid = [[179.99, 1], 0.001];
    const wrapped = (ring) => ring.map(([x, y]) => [x > 180 ? x - 360 : x, y]);
    const plot = polygon(wrapped(rectangle(5, 0, 18, 4, ...grid)), wrapped(rectangle(12, 1, 14, 2, ...grid)));
    expect(
      (
        await one(
          plot,
          raster(Uint8Array, 20, 4, () => 1, { origin: grid[0] }),
        )
      ).count,
    ).toBeCloseTo(50, 6);
  });
});

describe('refusals', () => {
  const sound = raster(Uint8Array, 64, 64, (x, y) => x * y, { tile: 16, codec: 'deflate' });
  const named = (bytes) => new File([bytes], 'given.tif');

  test.each([
    ['not a raster', new TextEncoder().encode('<html>'), /given\.tif: not a GeoTIFF.*HTML/],
    ['empty', new Uint8Array(), /given\.tif: .*empty/],
    ['cut short', sound.subarray(0, 2000), /given\.tif: .*cut short/],
    [
      'not georeferenced',
      raster(Uint8Array, 2, 2, () => 1, { tags: { 33550: false, 33922: false } }),
      /given\.tif: .*not georeferenced/,
    ],
    ['without a system', raster(Uint8Array, 2, 2, () => 1, { tags: { 34735: false } }), /given\.tif: .*--raster-crs/],
    [
      'in an unknown codec',
      raster(Uint8Array, 2, 2, () => 1, { tags: { 259: [3, 50001] } }),
      /given\.tif: WebP compression/,
    ],
  ])('a file that is %s', async (_, bytes, message) => {
    await expect(one(box(0, 0, 1, 1), named(bytes))).rejects.toThrow(message);
  });

  test.each([
    [{ band: 2 }, /no band 2/],
    [{ stats: ['meen'] }, /"meen" is not a statistic/],
    [{ stats: ['weighted_mean'] }, /needs a raster of weights/],
    [{ stats: ['histogram'], bins: [3, 1] }, /ascending/],
    [{ workers: 0 }, /workers is 0/],
  ])('the options %j', async (options, message) => {
    await expect(one(box(0, 0, 1, 1), sound, options)).rejects.toThrow(message);
  });

  test('a damaged block fails only the plots on it', async () => {
    const damaged = sound.slice().fill(7, 20, 40);
    const [bad, good] = propertiesOf(await zonal(plots(box(0, 0, 2, 2), box(40, 40, 41, 41)), named(damaged)));
    expect(bad).toMatchObject({
      count: null,
      error: { code: 'invalid_file', message: expect.stringMatching(/given\.tif.*damaged/) },
    });
    expect(good.mean).toBeCloseTo(1600 % 256, 6);
  });
});
