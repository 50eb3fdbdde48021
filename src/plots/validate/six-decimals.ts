import type { Geometry, Position } from 'geojson';
import { mapPositions } from '../../geo/walk.js';

/** The EU Information System cuts coordinates to millionths of a degree, so its geometry is one of integers. */
export const STEPS_PER_DEGREE = 1e6;
export const FULL_TURN = 360 * STEPS_PER_DEGREE;

/** x and y of each vertex, in millionths of a degree. It is open, and no vertex repeats the one before. */
export type GridRing = number[];

/** Cuts towards zero as the decimal text would be cut: 6.123457 × 1e6 is a hair under 6123457 in binary. */
export function toSteps(degrees: number): number {
  const nearest = Math.round(degrees * STEPS_PER_DEGREE);
  const overshoots = Math.abs(nearest / STEPS_PER_DEGREE) > Math.abs(degrees);
  // Adding 0 turns -0 into 0.
  return (overshoots ? nearest - Math.sign(nearest) : nearest) + 0;
}

export function fromSteps(x: number, y: number): Position {
  return [x / STEPS_PER_DEGREE, y / STEPS_PER_DEGREE];
}

/** The geometry as the EU Information System keeps it: six decimals, and no altitude. */
export function cutToSixDecimals(geometry: Geometry): Geometry {
  return mapPositions(geometry, ([x, y]) => fromSteps(toSteps(x), toSteps(y)));
}

export function sameWhenCut(a: Position, b: Position): boolean {
  return Math.abs(a[0] - b[0]) < 3e-6 && toSteps(a[0]) === toSteps(b[0]) && toSteps(a[1]) === toSteps(b[1]);
}

/** A polygon's rings on the grid. Longitudes run on past 180° where a ring crosses that line. */
export function toGrid(polygon: readonly Position[][]): GridRing[] {
  const origin = toSteps(polygon[0][0][0]);
  return polygon.map((positions) => {
    const ring: GridRing = [];
    let [lastX, lastY] = [origin, NaN];
    for (const position of positions) {
      let x = toSteps(position[0]);
      const y = toSteps(position[1]);
      if (Math.abs(x - lastX) > FULL_TURN / 2) x += FULL_TURN * Math.round((lastX - x) / FULL_TURN);
      if (x !== lastX || y !== lastY) ring.push(x, y);
      lastX = x;
      lastY = y;
    }
    if (ring.length > 2 && ring[0] === lastX && ring[1] === lastY) ring.length -= 2;
    return ring;
  });
}

/** Closed rings in degrees. */
export function fromGrid(polygon: readonly GridRing[]): Position[][] {
  return polygon.map((ring) =>
    Array.from({ length: ring.length / 2 + 1 }, (_, i) => {
      const at = (2 * i) % ring.length;
      return fromSteps(ring[at], ring[at + 1]);
    }),
  );
}
