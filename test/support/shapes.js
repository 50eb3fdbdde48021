// Plots for tests, placed by the columns and rows of the default grid of tiff.js.

export const at = (column, row, [west, north] = [10, 5], cell = 0.001) => [west + column * cell, north - row * cell];

export function ring(points, ...grid) {
  return [...points, points[0]].map(([column, row]) => at(column, row, ...grid));
}

export function rectangle(left, top, right, bottom, ...grid) {
  return ring([[left, top], [left, bottom], [right, bottom], [right, top]], ...grid); // prettier-ignore
}

export const polygon = (...rings) => ({ type: 'Polygon', coordinates: rings });
export const box = (...bounds) => polygon(rectangle(...bounds));

export function plots(...geometries) {
  return {
    type: 'FeatureCollection',
    features: geometries.map((geometry) => ({ type: 'Feature', properties: {}, geometry })),
  };
}

export const propertiesOf = ({ features }) => features.map(({ properties }) => properties);

/** Numbers from 0 to 1 that depend only on the seed. */
export function seeded(seed) {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    const mixed = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32;
  };
}

/** The corners of a random star-shaped polygon. With five or more it holds the circle of a tenth of its radius. */
export function star(random, [x, y], radius, corners) {
  return Array.from({ length: corners }, (_, i) => {
    const [angle, reach] = [(2 * Math.PI * (i + 0.8 * random())) / corners, radius * (0.4 + 0.6 * random())];
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
}

export function planarArea(points) {
  const [x0, y0] = points[0];
  const twice = points.reduce(
    (sum, [x, y], i) => sum + (points.at(i - 1)[0] - x0) * (y - y0) - (x - x0) * (points.at(i - 1)[1] - y0),
    0,
  );
  return Math.abs(twice) / 2;
}

/** The part of a ring on one side of a line: `axis` is 0 for x, and `side` is 1 to keep what is above `limit`. */
export function clip(points, axis, limit, side) {
  return points.flatMap((to, i) => {
    const from = points.at(i - 1);
    const [before, after] = [from, to].map((point) => side * (point[axis] - limit));
    const crossing = from.map((value, k) => value + ((to[k] - value) * before) / (before - after));
    return [...(before * after < 0 ? [crossing] : []), ...(after >= 0 ? [to] : [])];
  });
}

/** The area of a ring within a rectangle, by clipping: a method that shares nothing with the kernels'. */
export function areaWithin(points, left, top, right, bottom) {
  const inside = clip(clip(clip(clip(points, 0, left, 1), 0, right, -1), 1, top, 1), 1, bottom, -1);
  return inside.length < 3 ? 0 : planarArea(inside);
}
