import Flatbush from 'flatbush';
import { crossingPoint, visitEdgePairs } from '../validate/crossings.js';
import type { GridRing } from '../validate/six-decimals.js';

/** Bending an edge can bring it to another vertex, so the work is repeated, up to this many times. */
const MOST_ROUNDS = 10;

/** The ring, with each edge led through those of `points` whose grid cell it passes. */
function ledThrough(ring: GridRing, points: number[], index: Flatbush): GridRing {
  const led: GridRing = [];
  for (let at = 0; at < ring.length; at += 2) {
    const [x0, y0] = [ring[at], ring[at + 1]];
    const [x1, y1] = [ring[(at + 2) % ring.length], ring[(at + 3) % ring.length]];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const along = (point: number): number => dx * (points[2 * point] - x0) + dy * (points[2 * point + 1] - y0);
    const isPassed = (point: number): boolean => {
      const off = 2 * (dx * (points[2 * point + 1] - y0) - dy * (points[2 * point] - x0));
      const slack = Math.abs(dx) + Math.abs(dy) - Math.abs(off);
      // Of its corners a cell owns the south-western one, as rounding has it.
      const inCell = slack > 0 || (slack === 0 && dx * dy < 0 && off * dx > 0);
      return inCell && along(point) > 0 && along(point) < dx * dx + dy * dy;
    };
    const passed = index.search(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1), isPassed);
    led.push(x0, y0);
    for (const point of passed.sort((a, b) => along(a) - along(b))) {
      const [x, y] = [points[2 * point], points[2 * point + 1]];
      if (x !== led[led.length - 2] || y !== led[led.length - 1]) led.push(x, y);
    }
  }
  return led;
}

/**
 * Snap rounding (Hobby, 1999): the same rings, bent by less than a step so that they meet only at shared vertices.
 * Rounding each crossing by itself would leave new, tiny ones.
 */
export function snapRound(given: GridRing[]): GridRing[] {
  let rings = given;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const points = rings.flat();
    if (points.length === 0) break;
    const before = points.length;
    visitEdgePairs(rings, (a, b) => void points.push(...(crossingPoint(a, b) ?? [])));
    const index = new Flatbush(points.length / 2);
    for (let at = 0; at < points.length; at += 2) index.add(points[at], points[at + 1]);
    index.finish();
    rings = rings.map((ring) => ledThrough(ring, points, index));
    if (rings.reduce((sum, ring) => sum + ring.length, 0) === before) break;
  }
  return rings;
}
