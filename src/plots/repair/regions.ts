import type { Geometry } from 'geojson';
import { emptyBox, extendBox, type Box } from '../../geo/box.js';
import { membersOf, polygonal, polygonsOf } from '../../geo/walk.js';
import { findCrossing } from '../validate/crossings.js';
import { fromGrid, type GridRing } from '../validate/six-decimals.js';
import { common, type Region } from './overlay.js';

/** A shell, then its holes. */
export type GridPolygon = GridRing[];

/** Positive if the ring runs anticlockwise. */
function twiceArea(ring: GridRing): number {
  let sum = 0;
  for (let at = 2; at + 2 < ring.length; at += 2) {
    sum += (ring[at] - ring[0]) * (ring[at + 3] - ring[1]) - (ring[at + 2] - ring[0]) * (ring[at + 1] - ring[1]);
  }
  return sum;
}

/** Judged by the middle of an edge: every corner of a hole may touch a shell, but no edge runs along one. */
function encloses(shell: GridRing, hole: GridRing): boolean {
  const [x, y] = [(hole[0] + hole[2]) / 2, (hole[1] + hole[3]) / 2];
  let inside = false;
  for (let at = 0, last = shell.length - 2; at < shell.length; last = at, at += 2) {
    if (shell[at] > x === shell[last] > x) continue;
    const slope = (shell[at + 1] - shell[last + 1]) / (shell[at] - shell[last]);
    if (slope * (x - shell[last]) < y - shell[last + 1]) inside = !inside;
  }
  return inside;
}

/** The polygons of a region, the largest first. */
export function polygonsFrom(region: Region): GridPolygon[] {
  const rings = region.map((ring) => ({ ring, area: twiceArea(ring) }));
  const shells = rings.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  const polygons = shells.map(({ ring }) => [ring]);
  for (const { ring, area } of rings.filter((hole) => hole.area < 0)) {
    polygons[shells.findIndex((shell) => shell.area > -area && encloses(shell.ring, ring))]?.push(ring);
  }
  return polygons.reverse();
}

const reversed = (ring: GridRing): GridRing => ring.map((_, at) => ring[ring.length - 2 - at + 2 * (at % 2)]);

/** The pieces of a sound polygon that lie in a box. */
export function clipToBox(polygon: GridPolygon, [west, south, east, north]: Box): GridPolygon[] {
  const region = polygon.map((ring, at) => (twiceArea(ring) > 0 === (at === 0) ? ring : reversed(ring)));
  return polygonsFrom(common(region, [[west, south, east, south, east, north, west, north]]));
}

export function boundsOf(ring: GridRing): Box {
  const box = emptyBox();
  for (let at = 0; at < ring.length; at += 2) extendBox(box, ring[at], ring[at + 1]);
  return box;
}

/**
 * A geometry with other polygons, and its points and lines as they were.
 * The parts of a MultiPolygon may not share a side, so polygons that do become a collection.
 */
export function withPolygons(geometry: Geometry, polygons: GridPolygon[]): Geometry {
  const rings = polygons.map(fromGrid);
  const apart = polygons.length > 1 && findCrossing(polygons.flat());
  const members = [
    ...(apart ? rings.map((polygon) => polygonal([polygon])) : [polygonal(rings)]),
    ...membersOf(geometry).filter((member) => polygonsOf(member).length === 0),
  ];
  return members.length === 1 ? members[0] : { type: 'GeometryCollection', geometries: members };
}
