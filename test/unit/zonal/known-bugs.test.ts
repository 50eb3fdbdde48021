// Faults that other zonal tools and GeoTIFF readers have had.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { zonal } from '../../../src/index.js';
import { scratchFolder } from '../../support/cli.js';
import { serveFolder } from '../../support/file-server.js';
import { box, plots, polygon, propertiesOf, rectangle, ring } from '../../support/shapes.js';
import { raster, tiff } from '../../support/tiff.js';

const one = async (geometry, file, options) => propertiesOf(await zonal(plots(geometry), file, options))[0];
const near = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, expect.closeTo(value, 6)]));
const row = (Cells, values, options) => tiff(Cells.from(values), { width: values.length, height: 1, ...options });
const ramp = (column, line) => column + 10 * line;

describe('values and validity', () => {
  test('NaN is skipped whatever nodata is declared', async () => {
    const file = row(Float64Array, [1, NaN, 3, -9], { nodata: -9 });
    expect(await one(box(0, 0, 4, 1), file)).toMatchObject(near({ count: 2, mean: 2, stdev: 1 }));
  });

  test.each(['-3.4e+38', '-3.40282e+38', '-3.4028234663852886e+38'])('float32 nodata written as %s', async (nodata) => {
    const file = row(Float32Array, [5, -3.4028234663852886e38, Number(nodata)], { nodata });
    expect(await one(box(0, 0, 3, 1), file)).toMatchObject(near({ count: 1, sum: 5 }));
  });

  test('nodata is rounded to the band type, may be infinite, and can be replaced', async () => {
    expect((await one(box(0, 0, 2, 1), row(Float32Array, [0.1, 2], { nodata: 0.1 }))).min).toBe(2);
    expect((await one(box(0, 0, 2, 1), row(Float32Array, [-Infinity, 2], { nodata: '-inf' }))).min).toBe(2);
    expect((await one(box(0, 0, 2, 1), row(Uint8Array, [0, 2], { nodata: 0 }), { nodata: null })).min).toBe(0);
    expect((await one(box(0, 0, 2, 1), row(Uint8Array, [0, 2]), { nodata: 2 })).max).toBe(0);
  });

  test('no valid cell gives null, never the nodata value', async () => {
    const file = row(Uint8Array, [255, 255], { nodata: 255, scale: 0.01 });
    const found = await one(box(0, 0, 2, 1), file, { stats: ['count', 'sum', 'mode', 'median', 'min'] });
    expect(found).toEqual({ plotid: '1', count: 0, sum: null, mode: null, median: null, min: null, error: null });
  });

  test.each([[['count', 'sum']], [['count', 'sum', 'mode']]])('nodata is tested before scaling: %s', async (stats) => {
    const file = row(Int16Array, [10, 4], { nodata: 10, scale: 2, offset: 2 });
    expect(await one(box(0, 0, 2, 1), file, { stats })).toMatchObject(near({ count: 1, sum: 10 }));
  });

  test.each([undefined, 3])('an internal mask counts, with nodata %s', async (nodata) => {
    const file = row(Uint8Array, [1, 2, 3], { mask: Uint8Array.of(255, 0, 255), nodata });
    expect((await one(box(0, 0, 3, 1), file)).sum).toBeCloseTo(nodata ? 1 : 4, 6);
  });

  test('the mask holds where two grids differ in their last bits', async () => {
    const [origin, cell] = [[-73.123456789, 4.987654321], 1 / 3600];
    const values = row(Uint8Array, [1, 100, 3], { mask: Uint8Array.of(1, 0, 1), origin, cell });
    const weights = row(Uint8Array, [1, 50, 3], {
      origin: [origin[0] + 3e-14, origin[1] - 2e-15],
      cell: cell * (1 + 1e-15),
    });
    const found = await one(box(0, 0, 3, 1, origin, cell), values, {
      stats: ['count', 'max', 'weighted_mean'],
      weights,
    });
    expect(found).toMatchObject(near({ count: 2, max: 3, weighted_mean: 2.5 }));
  });

  test('sums neither wrap nor overflow', async () => {
    expect(
      (
        await one(
          box(0, 0, 20, 20),
          raster(Int32Array, 20, 20, () => 2e9),
        )
      ).sum / 8e11,
    ).toBeCloseTo(1, 10);
    expect(
      (
        await one(
          box(0, 0, 20, 20),
          raster(Float32Array, 20, 20, () => 3e38),
        )
      ).mean / 3e38,
    ).toBeCloseTo(1, 6);
  });
});

describe('geometry and grids', () => {
  const triangle = [[0.5, 0.2], [7.3, 2.1], [3.2, 5.9]]; // prettier-ignore

  test('a south-up raster gives what its north-up twin does', async () => {
    const flipped = raster(Uint8Array, 8, 6, (column, line) => ramp(column, 5 - line), {
      matrix: [10, 0.001, 0, 4.994, 0, 0.001],
      stripRows: 4,
    });
    const { count, sum, min, max } = await one(polygon(ring(triangle)), raster(Uint8Array, 8, 6, ramp));
    expect(await one(polygon(ring(triangle)), flipped)).toMatchObject(near({ count, sum, min, max }));
  });

  test('a rotated raster is read through its whole transform', async () => {
    const [cos, sin] = [0.001 * Math.cos(0.6), 0.001 * Math.sin(0.6)];
    const turned = [...triangle, triangle[0]].map(([x, y]) => [10 + x * cos + y * sin, 5 + x * sin - y * cos]);
    const { count, sum } = await one(polygon(ring(triangle)), raster(Uint8Array, 8, 6, ramp));
    const file = raster(Uint8Array, 8, 6, ramp, { matrix: [10, cos, sin, 5, sin, -cos] });
    expect(await one(polygon(turned), file)).toMatchObject(near({ count, sum }));
  });

  test.each([-180, 0])('parts either side of 180° add up, on a world that starts at %d', async (west) => {
    const world = raster(Uint16Array, 360, 2, (column) => (column + west + 360) % 360, { origin: [west, 1], cell: 1 });
    const span = (from, to) => rectangle(from, 0, to, 1, [0, 1], 1);
    const both = { type: 'MultiPolygon', coordinates: [[span(178.5, 180)], [span(-180, -179)]] };
    const shapes = plots(
      polygon(span(178.5, 180)),
      polygon(span(-180, -179)),
      both,
      polygon(span(178.5, -179)),
      polygon(span(178.5, 181)),
    );
    const sums = propertiesOf(await zonal(shapes, world)).map(({ sum }) => sum);
    expect(sums).toEqual([268, 180, 448, 448, 448].map((sum) => expect.closeTo(sum, 6)));
  });

  test('many holes in one cell subtract from it', async () => {
    const holes = Array.from({ length: 36 }, (_, i) => [0.1 + (i % 6) / 7, 0.1 + Math.floor(i / 6) / 7]);
    const rings = holes.map(([x, y], i) =>
      i % 2 ? rectangle(x, y, x + 0.1, y + 0.1) : rectangle(x, y, x + 0.1, y + 0.1).reverse(),
    );
    expect((await one(polygon(rectangle(0, 0, 1, 1), ...rings), row(Uint8Array, [3]))).sum).toBeCloseTo(3 * 0.64, 6);
  });

  test("a polygon inside one cell has that cell's mean", async () => {
    const found = await one(box(1.1, 0.1, 1.11, 0.11), row(Uint8Array, [1, 7, 1]));
    expect(found).toMatchObject(near({ count: 0.0001, mean: 7, min: 7, max: 7 }));
  });

  test.each([[['count', 'mean']], [['count', 'mean', 'area_mean', 'class_area']]])(
    'a plot off the raster has a row: %s',
    async (stats) => {
      expect(await one(box(50, 50, 51, 51), row(Uint8Array, [1]), { stats })).toMatchObject({
        count: 0,
        mean: null,
        error: null,
      });
    },
  );

  test('valid, nodata and outside area are kept apart', async () => {
    const stats = ['area', 'valid_area', 'nodata_area', 'outside_area'];
    const { area, ...parts } = await one(box(-3, 0, 3, 1), row(Uint8Array, [1, 0, 0], { nodata: 0 }), { stats });
    expect(parts).toMatchObject(near({ valid_area: area / 6, nodata_area: area / 3, outside_area: area / 2 }));
  });

  test('a plot from -180 to 180 on a slightly smaller raster, with weights', async () => {
    const file = raster(Uint8Array, 358, 4, () => 2, { origin: [-179, 2], cell: 1 });
    const found = await one(box(-180, 0, 180, 2, [0, 1], 1), file, { stats: ['count', 'weighted_sum'], weights: file });
    expect(found).toMatchObject(near({ count: 716, weighted_sum: 2864 }));
  });

  test('a ring that crosses itself inside one cell is reported, and the others go on', async () => {
    const bowTie = polygon(ring([[0.1, 0.1], [0.9, 0.8], [0.9, 0.1], [0.1, 0.6]])); // prettier-ignore
    const [bad, good] = propertiesOf(await zonal(plots(bowTie, box(0, 0, 1, 1)), row(Uint8Array, [3])));
    expect(bad).toMatchObject({
      count: null,
      error: { code: 'self_intersection', message: expect.stringContaining('10.0004') },
    });
    expect(good.mean).toBeCloseTo(3, 9);
  });

  test('no cell is skipped or counted twice where the work is divided', async () => {
    const grid = [[-61.7000001, -3.3333333], 1 / 3601];
    const file = raster(Float64Array, 1600, 1600, () => 1, {
      origin: grid[0],
      cell: grid[1],
      tile: 64,
      codec: 'deflate',
    });
    for (const stats of [['count'], ['count', 'valid_area']]) {
      expect((await one(box(0, 0, 1600, 1600, ...grid), file, { stats })).count).toBeCloseTo(1600 * 1600, 3);
    }
  });
});

describe('reading GeoTIFFs', () => {
  const whole = box(0, 0, 32, 32);

  test.each([
    [undefined, 1024],
    [9, 768],
    ['nan', 768],
  ])('a sparse block with nodata %s', async (nodata, count) => {
    const file = raster(Float32Array, 32, 32, () => 1, { tile: 16, nodata, skip: (block) => block === 1 });
    expect(await one(whole, file)).toMatchObject(near({ count, sum: 768 }));
  });

  async function served(file, intercept) {
    const folder = scratchFolder(onTestFinished);
    writeFileSync(join(folder, 'a.tif'), file);
    const server = await serveFolder(folder, { intercept });
    onTestFinished(server.close);
    return server;
  }

  test('a server that ignores Range is asked once', async () => {
    const file = raster(Float64Array, 200, 200, ramp, { stripRows: 1 });
    const server = await served(file, (request) => void delete request.headers.range);
    expect((await one(box(3, 150, 4, 151), `${server.url}/a.tif`)).mean).toBeCloseTo(1503, 6);
    expect(server.requests).toHaveLength(1);
  });

  test('no range runs past the end once the size is known', async () => {
    const file = raster(Float64Array, 100, 100, ramp, { stripRows: 1 });
    const server = await served(file);
    expect((await one(box(99, 99, 100, 100), `${server.url}/a.tif`)).mean).toBeCloseTo(1089, 6);
    const ends = server.requests.map(({ headers }) => Number(headers.range.split('-')[1]));
    expect(Math.max(...ends)).toBe(file.length - 1);
  });

  test('no RowsPerStrip means one strip', async () => {
    expect(
      (await one(box(0, 31, 1, 32), raster(Uint16Array, 32, 32, ramp, { codec: 'lzw', tags: { 278: false } }))).mean,
    ).toBeCloseTo(310, 6);
  });

  const TYPES = [
    Uint8Array,
    Int8Array,
    Uint16Array,
    Int16Array,
    Uint32Array,
    Int32Array,
    BigUint64Array,
    BigInt64Array,
    Float32Array,
    Float64Array,
  ];
  test.each(TYPES.map((Cells) => [Cells.name, Cells]))(
    '%s in every codec, predictor and byte order',
    async (name, Cells) => {
      const number = (column, line) =>
        ((column * 37 + line * 11) % 120) * (name.includes('Uint') ? 1 : -1) * (Cells.BYTES_PER_ELEMENT > 1 ? 257 : 1);
      let sum = 0;
      for (let line = 2; line < 39; line++) for (let column = 1; column < 43; column++) sum += number(column, line);
      const valueAt = (column, line) => (name.startsWith('Big') ? BigInt(number(column, line)) : number(column, line));
      const predictors = name.startsWith('Float') ? [1, 2, 3] : [1, 2];
      const ways = [['none', 1], ['packbits', 1], ...predictors.flatMap((predictor) => [['lzw', predictor], ['deflate', predictor]])]; // prettier-ignore
      for (const [codec, predictor] of ways) {
        for (const layout of [{ tile: 32 }, { stripRows: 7, bigEndian: true }, { stripRows: 40, big: true }]) {
          const file = raster(Cells, 45, 40, valueAt, { codec, predictor, ...layout });
          expect(
            (await one(box(1, 2, 43, 39), file)).sum / sum,
            JSON.stringify({ codec, predictor, layout }),
          ).toBeCloseTo(1, 9);
        }
      }
    },
  );

  test('a long list of big-endian strip offsets', async () => {
    const file = raster(Uint16Array, 2, 9000, (_, line) => line, { stripRows: 1, bigEndian: true });
    expect((await one(box(0, 8765, 1, 8766), file)).mean).toBeCloseTo(8765, 4);
  });

  test('blocks beyond 4 GiB in a BigTIFF', async () => {
    const gap = 5 * 2 ** 30;
    const file = raster(Uint8Array, 8, 6, ramp, { big: true, stripRows: 2, gap });
    const read = async (offset, length) => {
      const bytes = new Uint8Array(length);
      // Below the gap lies the header alone: its blocks are blanked, so that a wrapped offset would be seen.
      bytes.set(
        offset >= gap
          ? file.subarray(offset - gap, offset - gap + length)
          : file
              .slice()
              .fill(0, 16, 64)
              .subarray(offset, offset + length),
      );
      return bytes;
    };
    expect((await one(box(7, 5, 8, 6), { name: 'large.tif', size: gap + file.length, read })).mean).toBeCloseTo(57, 6);
  });

  test('PixelIsPoint moves the origin half a cell, and the tie point may be any pixel', async () => {
    const atCentre = raster(Uint8Array, 8, 6, ramp, { pixelIsPoint: true, origin: [10.0005, 4.9995] });
    const tiedInside = raster(Uint8Array, 8, 6, ramp, { tags: { 33922: [12, 2, 3, 0, 10.002, 4.997, 0] } });
    for (const file of [atCentre, tiedInside])
      expect(await one(box(1, 1, 2, 2), file)).toMatchObject({ min: 11, max: 11 });
  });
});
