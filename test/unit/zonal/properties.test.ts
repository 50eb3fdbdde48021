import fc from 'fast-check';
import { expect, test } from 'vitest';
import { zonal } from '../../../src/index.js';
import { geometryArea } from '../../../src/geo/area.js';
import {
  areaWithin,
  clip,
  planarArea,
  plots,
  polygon,
  propertiesOf,
  ring,
  seeded,
  star,
} from '../../support/shapes.js';
import { raster } from '../../support/tiff.js';

const SIZE = 60;
const valueAt = (column, row) => (column * 31 + row * 17) % 23;
const file = raster(Uint8Array, SIZE, SIZE, valueAt, { tile: 16 });
const holds = (property, numRuns = 8) =>
  fc.assert(fc.asyncProperty(fc.integer().map(seeded), property), { seed: 2026, numRuns });
const measure = async (geometries, source = file, options = {}) =>
  propertiesOf(await zonal(plots(...geometries), source, options));

/** Stars from a hundredth of a cell to twenty cells across, some with their corners on grid lines. */
function stars(random, count, size = SIZE, largest = 20) {
  return Array.from({ length: count }, () => {
    const radius = largest * 2000 ** -random();
    const centre = [0, 1].map(() => largest + random() * (size - 2 * largest));
    const snaps = radius > 8 && random() < 0.5;
    const corners = star(random, centre, radius, snaps ? 5 : 5 + Math.floor(30 * random()));
    return { centre, radius, corners: snaps ? corners.map((corner) => corner.map(Math.round)) : corners };
  });
}

function expectSame(found, expected) {
  for (const [key, value] of Object.entries(expected)) {
    if (typeof value === 'number')
      expect(Math.abs(found[key] - value), key).toBeLessThanOrEqual(1e-8 * (1 + Math.abs(value)));
  }
}

test("coverage sums to the polygon's area, less its holes", () =>
  holds(async (random) => {
    const shapes = stars(random, 50).map(({ centre, radius, corners }) => [
      corners,
      star(random, centre, radius / 15, 6),
    ]);
    const found = await measure(shapes.map((rings) => polygon(...rings.map((points) => ring(points)))));
    shapes.forEach(([shell, hole], i) => expectSame(found[i], { count: planarArea(shell) - planarArea(hole) }));
  }));

test('each cell has the cover that clipping gives, beyond the edge too', () =>
  holds(async (random) => {
    const shapes = Array.from({ length: 8 }, () => star(random, [SIZE * random(), SIZE * random()], 25 * random(), 12));
    const found = await measure(shapes.map((corners) => polygon(ring(corners))));
    shapes.forEach((corners, i) => {
      let [count, sum] = [0, 0];
      for (let row = 0; row < SIZE; row++) {
        for (let column = 0; column < SIZE; column++) {
          const cover = areaWithin(corners, column, row, column + 1, row + 1);
          [count, sum] = [count + cover, sum + cover * valueAt(column, row)];
        }
      }
      expectSame(found[i], { count, sum });
    });
  }, 4));

test('parts add up to the whole', () =>
  holds(async (random) => {
    const stats = ['count', 'sum', 'valid_area'];
    const shapes = stars(random, 30).flatMap(({ centre, corners }) => [
      corners,
      ...[1, -1].map((side) => clip(corners, 0, centre[0], side)),
    ]);
    const found = await measure(
      shapes.map((corners) => polygon(ring(corners))),
      file,
      { stats },
    );
    for (let i = 0; i < found.length; i += 3) {
      expectSame(found[i], Object.fromEntries(stats.map((name) => [name, found[i + 1][name] + found[i + 2][name]])));
    }
  }));

test('hectares by class add up to the area on the ellipsoid', () =>
  holds(async (random) => {
    const shapes = stars(random, 20).map(({ corners }) => polygon(ring(corners)));
    const found = await measure(shapes, file, { stats: ['class_area'] });
    const totals = found.map(({ class_area }) => Object.values(class_area).reduce((a, b) => a + b));
    shapes.forEach((shape, i) => expect(totals[i] / geometryArea(shape)).toBeCloseTo(1, 9));
  }));

test('winding, first vertex and plot order make no difference', () =>
  holds(async (random) => {
    const shapes = stars(random, 40).map(({ corners }) => corners);
    const turned = shapes.map((corners) => [...corners.slice(2), ...corners.slice(0, 2)].reverse());
    const expected = await measure(shapes.map((corners) => polygon(ring(corners))));
    const found = await measure(turned.reverse().map((corners) => polygon(ring(corners))));
    found.reverse().forEach((figures, i) => expectSame(figures, expected[i]));
  }));

test('block size and worker count make no difference', async () => {
  const size = 1400;
  const random = seeded(7);
  const shapes = stars(random, 150, size, 600).map(({ corners }) => polygon(ring(corners)));
  const layouts = [{ tile: 1408 }, { tile: 48 }, { stripRows: 1 }, { stripRows: 333 }];
  const files = layouts.map((layout) => raster(Float64Array, size, size, valueAt, layout));
  for (const stats of [
    ['count', 'sum', 'stdev', 'min', 'max'],
    ['count', 'stdev', 'median', 'p90', 'area_mean'],
  ]) {
    const expected = await measure(shapes, files[0], { stats, workers: 1 });
    expect(await measure(shapes, files[0], { stats, workers: 3 })).toEqual(expected);
    for (const other of files.slice(1)) {
      (await measure(shapes, other, { stats, workers: 3 })).forEach((figures, i) => expectSame(figures, expected[i]));
    }
  }
});

test('a ring is refused exactly when two of its edges cross', () =>
  holds(async (random) => {
    const shapes = Array.from({ length: 300 }, () =>
      Array.from({ length: 4 + Math.floor(3 * random()) }, () => [9 * random(), 9 * random()]),
    );
    const side = (a, b, c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
    const crosses = (points) => {
      const edges = points.map((point, i) => [points.at(i - 1), point]);
      return edges.some(([a, b]) =>
        edges.some(([c, d]) => side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0),
      );
    };
    const found = await measure(shapes.map((corners) => polygon(ring(corners))));
    expect(found.map(({ error }) => error !== null)).toEqual(shapes.map(crosses));
  }));
