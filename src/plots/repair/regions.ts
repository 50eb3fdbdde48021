import { Clipper, ClipType, FillRule, PointInPolygonResult, type Path64, type Paths64 } from 'clipper2-ts';
import type { Geometry } from 'geojson';
import { memo } from '../../core/collections.js';
import type { Box } from '../../geo/box.js';
import { membersOf, polygonal, polygonsOf } from '../../geo/walk.js';
import { findCrossing, liesWithin, visitEdgePairs, type Edge } from '../validate/crossings.js';
import { fromGrid, type GridRing } from '../validate/six-decimals.js';

/** A shell, then its holes. */
export type GridPolygon = GridRing[];

/** Rounding a crossing to the grid can make a new one, so a result is cleaned again, up to this many times. */
const MOST_ROUNDS = 8;

export function pathOf(ring: GridRing): Path64 {
  return Array.from({ length: ring.length / 2 }, (_, i) => ({ x: ring[2 * i], y: ring[2 * i + 1] }));
}

const ringOf = (path: Path64): GridRing => path.flatMap(({ x, y }) => [x, y]);

/** Paths whose shells run anticlockwise and whose holes run clockwise. */
export function orientedPaths(polygon: GridPolygon): Paths64 {
  return polygon.map(pathOf).map((path, at) => (Clipper.isPositive(path) === (at === 0) ? path : path.reverse()));
}

/** The path with a vertex wherever one of its own vertices lies on an edge. */
function noded(path: Path64): Path64 {
  const added = new Map<number, Path64>();
  const addStart = (edge: Edge, { x0: x, y0: y }: Edge): void => {
    if (liesWithin(edge, x, y)) memo(added, edge.at / 2, () => []).push({ x, y });
  };
  visitEdgePairs([ringOf(path)], (a, b) => {
    addStart(a, b);
    addStart(b, a);
  });
  return path.flatMap((start, at) => {
    const along = ({ x, y }: Path64[number]): number => Math.abs(x - start.x) + Math.abs(y - start.y);
    return [start, ...(added.get(at) ?? []).sort((a, b) => along(a) - along(b))];
  });
}

/** Clipper lets a path touch itself, and the OGC does not. This parts it into loops at each such point. */
function loopsOf(path: Path64): Paths64 {
  const loops: Paths64 = [];
  const open: Path64 = [];
  const places = new Map<string, number>();
  const keyOf = ({ x, y }: Path64[number]): string => `${x} ${y}`;
  for (const point of noded(path)) {
    const earlier = places.get(keyOf(point));
    if (earlier !== undefined) {
      loops.push(open.splice(earlier));
      for (const closed of loops[loops.length - 1]) places.delete(keyOf(closed));
    }
    places.set(keyOf(point), open.push(point) - 1);
  }
  return [...loops, open].filter((loop) => Clipper.area(loop) !== 0);
}

function encloses(shell: Path64, hole: Path64): boolean {
  for (const point of hole) {
    const result = Clipper.pointInPolygon(point, shell);
    if (result !== PointInPolygonResult.IsOn) return result === PointInPolygonResult.IsInside;
  }
  return true;
}

function assemble(paths: Paths64): GridPolygon[] {
  const loops = paths.flatMap(loopsOf).map((path) => ({ path, area: Clipper.area(path) }));
  const shells = loops.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  const polygons = shells.map(({ path }) => [ringOf(path)]);
  for (const { path, area } of loops.filter((loop) => loop.area < 0)) {
    polygons[shells.findIndex((shell) => shell.area > -area && encloses(shell.path, path))]?.push(ringOf(path));
  }
  return polygons.reverse();
}

/** Sound polygons, the largest first, from the result of a clipping. */
export function polygonsFrom(paths: Paths64): GridPolygon[] {
  let polygons = assemble(paths);
  for (let round = 0; round < MOST_ROUNDS && findCrossing(polygons.flat()); round++) {
    polygons = assemble(Clipper.union(polygons.flat().map(pathOf), FillRule.NonZero));
  }
  return polygons;
}

/** The pieces of a sound polygon that lie in a box. */
export function clipToBox(polygon: GridPolygon, [west, south, east, north]: Box): GridPolygon[] {
  const box = pathOf([west, south, east, south, east, north, west, north]);
  return polygonsFrom(Clipper.booleanOp(ClipType.Intersection, orientedPaths(polygon), [box], FillRule.NonZero));
}

export function boundsOf(ring: GridRing): Box {
  const { left, top, right, bottom } = Clipper.getBounds(pathOf(ring));
  return [left, top, right, bottom];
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
