import type { Geometry } from 'geojson';
import { polygonsOf } from '../../geo/walk.js';
import { toGrid } from '../validate/six-decimals.js';
import { boundsOf, clipToBox, withPolygons, type GridPolygon } from './regions.js';

/** Cuts from west to east through the middle one of the holes, and so on in each piece. */
function withoutHoles([shell, ...holes]: GridPolygon): GridPolygon[] {
  // No line of the grid passes through a hole that is one step (11 cm) high, so it is filled.
  const open = holes.map((ring) => ({ ring, box: boundsOf(ring) })).filter(({ box }) => box[3] - box[1] > 1);
  const [west, south, east, north] = boundsOf(shell);
  const middles = open.map(({ box }) => Math.floor((box[1] + box[3]) / 2)).filter((y) => y > south && y < north);
  if (middles.length === 0) return [[shell]];
  const cut = middles.sort((a, b) => a - b)[middles.length >> 1];
  const polygon = [shell, ...open.map(({ ring }) => ring)];
  return [
    ...clipToBox(polygon, [west - 1, cut, east + 1, north + 1]),
    ...clipToBox(polygon, [west - 1, south - 1, east + 1, cut]),
  ].flatMap(withoutHoles);
}

/**
 * The same ground as polygons without holes, on the six-decimal grid. They share sides, so they form a collection.
 * A geometry without holes is returned as it is. Its rings must not cross.
 */
export function splitHoles(geometry: Geometry): Geometry {
  const polygons = polygonsOf(geometry);
  if (polygons.every((rings) => rings.length === 1)) return geometry;
  return withPolygons(geometry, polygons.map(toGrid).flatMap(withoutHoles));
}
