// Synthetic plots in the cocoa belt of Côte d'Ivoire, far from any border.

export const ORIGIN = [-5.512341, 6.123457];

/** A repeatable stream of numbers from 0 to 1 (mulberry32). */
export function seeded(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** The position that is so many steps of 0.00001° (1.1 m) east and north of an origin. */
export const at = (east, north, origin = ORIGIN) => [
  Number((origin[0] + east * 1e-5).toFixed(6)),
  Number((origin[1] + north * 1e-5).toFixed(6)),
];

/** A closed ring from a flat list of steps. */
export function ring(steps, origin) {
  const positions = Array.from({ length: steps.length / 2 }, (_, i) => at(steps[2 * i], steps[2 * i + 1], origin));
  return [...positions, positions[0]];
}

export const square = (x = 0, y = 0, side = 100, origin = ORIGIN) =>
  ring([x, y, x + side, y, x + side, y + side, x, y + side], origin);

/** A simple ring around a centre. */
export function star(random, x, y, radius, corners, origin) {
  const steps = Array.from({ length: corners }, (_, i) => {
    const angle = ((i + 0.8 * random()) * 2 * Math.PI) / corners;
    const reach = radius * (0.75 + 0.25 * random());
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
  return ring(steps.flat(), origin);
}

export const polygon = (...rings) => ({ type: 'Polygon', coordinates: rings });
export const multi = (...polygons) => ({ type: 'MultiPolygon', coordinates: polygons });
export const point = (coordinates = ORIGIN) => ({ type: 'Point', coordinates });
export const feature = (geometry, properties = {}) => ({ type: 'Feature', properties, geometry });
export const BOW_TIE = polygon(ring([0, 0, 200, 100, 200, 0, 0, 100]));
