// Made-up farms: cells of a jittered lattice around four villages, drawn as a walk with a GPS would record them.
import { chance, depthInReserve, noise, riverDistance, toDegrees } from './landscape.js';

const SPACING = 175;
const VILLAGES = [
  { name: 'Synthetic cooperative A', centre: [3500, 2950], radius: 820 },
  { name: 'Synthetic cooperative B', centre: [1500, 3300], radius: 620 },
  { name: 'Synthetic cooperative C', centre: [4900, 2050], radius: 620 },
  { name: 'Synthetic cooperative D', centre: [2000, 1750], radius: 600 },
];

const seedOf = (column, row) =>
  [column, row].map((index, axis) => (index + 0.85 * chance(70 + axis, column, row)) * SPACING);

/** The part of a convex ring that is nearer to `own` than to `other`, less a path between the farms. */
function cutTowards(ring, own, other) {
  const [dx, dy] = [other[0] - own[0], other[1] - own[1]];
  const length = Math.hypot(dx, dy);
  const beyond = ([x, y]) => ((x - own[0]) * dx + (y - own[1]) * dy) / length - (length / 2 - 5);
  return ring.flatMap((from, i) => {
    const to = ring[(i + 1) % ring.length];
    const share = beyond(from) / (beyond(from) - beyond(to));
    const crossing = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
    return [...(beyond(from) < 0 ? [from] : []), ...(share > 0 && share < 1 ? [crossing] : [])];
  });
}

function outline(column, row) {
  const [x, y] = seedOf(column, row);
  let ring = [[x - 400, y - 400], [x + 400, y - 400], [x + 400, y + 400], [x - 400, y + 400]]; // prettier-ignore
  for (let i = -2; i <= 2; i++) {
    for (let j = -2; j <= 2; j++) if (i !== 0 || j !== 0) ring = cutTowards(ring, [x, y], seedOf(column + i, row + j));
  }
  const corners = ring.filter(
    (corner, i) => Math.hypot(corner[0] - ring.at(i - 1)[0], corner[1] - ring.at(i - 1)[1]) > 12,
  );
  return corners.flatMap((from, i) => {
    const to = corners[(i + 1) % corners.length];
    const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 45);
    return Array.from({ length: steps }, (_, step) => {
      const [east, north] = [0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * step) / steps);
      return [east + 14 * noise(east, north, 130, 80), north + 14 * noise(east, north, 130, 90)];
    });
  });
}

const position = (metres) => toDegrees(metres).map((degrees) => Number(degrees.toFixed(6)));

/** `areaOf` gives a geometry's hectares. */
export function farms(areaOf) {
  const features = [];
  for (const { name, centre, radius } of VILLAGES) {
    for (let row = 0; row < 28; row++) {
      for (let column = 0; column < 38; column++) {
        const [x, y] = seedOf(column, row);
        const isNear = Math.hypot(x - centre[0], y - centre[1]) < radius * (1 + 0.3 * noise(x, y, 400, 100));
        if (!isNear || chance(72, column, row) < 0.2 || depthInReserve(x, y) > 420 || riverDistance(x, y) < 170)
          continue;
        const ring = outline(column, row).map(position);
        const polygon = { type: 'Polygon', coordinates: [[...ring, ring[0]]] };
        const area = Number(areaOf(polygon).toFixed(2));
        const isPoint = area < 4 && chance(73, column, row) < 0.05;
        features.push({
          type: 'Feature',
          properties: {
            plotid: `SYN-${String(features.length + 1).padStart(3, '0')}`,
            supplier_name: name,
            country: 'CI',
            commodity: 'cocoa',
            area_ha: area,
            quantity_kg: Math.round(area * (380 + 240 * chance(74, column, row))),
            note: 'synthetic sample',
          },
          geometry: isPoint ? { type: 'Point', coordinates: position([x, y]) } : polygon,
        });
      }
    }
  }
  return { type: 'FeatureCollection', name: 'Synthetic cocoa farms', features };
}
