import type { Geometry, Position } from 'geojson';
import { polygonal } from '../../geo/walk.js';

/** Twice the area, positive for a clockwise ring. */
function clockwiseArea(ring: Position[]): number {
  let sum = 0;
  for (let i = 1; i < ring.length; i++)
    sum += (ring[i]?.[0] - ring[i - 1]?.[0]) * (ring[i]?.[1] + ring[i - 1]?.[1] - 2 * ring[0]?.[1]);
  return sum;
}

export function encloses(ring: Position[], [x, y]: Position): boolean {
  let inside = false;
  for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
    const [a, b] = [ring[i], ring[j]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

/** A hole may touch its shell, so several of its vertices are asked. */
function surrounds(shell: Position[], ring: Position[]): boolean {
  const tried = [0, 1, 2, 3, 4].map((step) => ring[Math.floor(((ring.length - 1) * (step + 0.5)) / 5)]);
  return tried.filter((position) => encloses(shell, position)).length >= 3;
}

/**
 * Esri's formats list rings in any order, with shells clockwise and holes the other way, though not every writer
 * keeps to that. A hole is a ring within a shell that is wound against it. Every other ring is a shell: none is lost.
 */
export function polygonOfRings(rings: Position[][]): Geometry {
  if (rings.length < 2 || !rings.every((ring) => ring.length > 0 && ring.every(Array.isArray))) {
    return { type: 'Polygon', coordinates: rings };
  }
  const all = rings.map((ring) => ({ ring, area: clockwiseArea(ring), holes: [] as Position[][], isHole: false }));
  const bySize = all.toSorted((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const shells: typeof all = [];
  for (const one of bySize) {
    const mayBeHole = one.area > 0 !== bySize[0].area > 0 || one.area < 0;
    const shell =
      mayBeHole && shells.findLast(({ ring, area }) => area > 0 !== one.area > 0 && surrounds(ring, one.ring));
    if (shell) shell.holes.push(one.ring);
    else shells.push(one);
    one.isHole = !!shell;
  }
  return polygonal(all.filter(({ isHole }) => !isHole).map(({ ring, holes }) => [ring, ...holes]));
}
