// Plain polygons in any plane: what boxes, geometries, footprints and requests have in common.
import type { Geometry, MultiPolygon, Polygon, Position } from 'geojson';
import { PlotproofError } from '../core/errors.js';
import { emptyBox, extendBox, type Box } from './box.js';
import type { Crs } from './crs.js';
import { epsgCode, loadCrs } from './epsg.js';
import { forEachPosition, polygonsOf } from './walk.js';

/** The `crs` member is that of GeoJSON's 2008 edition, which Sentinel Hub uses. */
export type Polygonal = (Polygon | MultiPolygon) & { crs?: { type: 'name'; properties: { name: string } } };
export type Transform = (x: number, y: number) => [number, number];

/** The EPSG code of a system named in any usual way. */
export function requireEpsg(crs: string | number): number {
  const code = epsgCode(crs);
  if (code !== null) return code;
  throw new PlotproofError('invalid_option', `"${crs}" is not a reference system; expected one such as EPSG:4326`);
}

export function withCrs(geometry: Polygon | MultiPolygon, epsg: number): Polygonal {
  return { ...geometry, crs: { type: 'name', properties: { name: `urn:ogc:def:crs:EPSG::${epsg}` } } };
}

export function epsgOf(geometry: Polygonal): number {
  return requireEpsg(geometry.crs?.properties?.name ?? 4326);
}

export function between(from: Pick<Crs, 'inverse'>, to: Pick<Crs, 'forward'>): Transform {
  return (x, y) => to.forward(...from.inverse(x, y));
}

/** A transform that refuses a position which the target cannot hold. */
export async function loadTransform(from: number, to: number): Promise<Transform> {
  if (from === to) return (x, y) => [x, y];
  const transform = between(await loadCrs(from), await loadCrs(to));
  return (x, y) => {
    const position = transform(x, y);
    if (!Number.isNaN(position[0])) return position;
    throw new PlotproofError('invalid_option', `(${x}, ${y}) in EPSG:${from} has no place in EPSG:${to}`);
  };
}

export function isPolygonal(value: unknown): value is Polygonal {
  const { type, coordinates } = (value ?? {}) as { type?: string; coordinates?: unknown };
  const listOf = (least: number, isItem: (item: unknown) => boolean) => (list: unknown) =>
    Array.isArray(list) && list.length >= least && list.every(isItem);
  const isPolygon = listOf(1, listOf(3, listOf(2, Number.isFinite)));
  return type === 'Polygon' ? isPolygon(coordinates) : type === 'MultiPolygon' && listOf(1, isPolygon)(coordinates);
}

export function boundsOf(geometry: Geometry): Box {
  const box = emptyBox();
  forEachPosition(geometry, ([x, y]) => extendBox(box, x, y));
  return box;
}

/** The ring runs anticlockwise from the south-west. */
export function boxPolygon([west, south, east, north]: Box): Polygon {
  // prettier-ignore
  return { type: 'Polygon', coordinates: [[[west, south], [east, south], [east, north], [west, north], [west, south]]] };
}

/** A transformed copy. Each edge is first cut into `pieces`, so that it can bend. */
export function transformPolygons(geometry: Polygonal, transform: Transform, pieces = 1): Polygon | MultiPolygon {
  const convert = (ring: Position[]): Position[] =>
    ring.flatMap(([x, y], i) => {
      const next = ring[i + 1];
      if (!next) return [transform(x, y)];
      return Array.from({ length: pieces }, (_, k) =>
        transform(x + ((next[0] - x) * k) / pieces, y + ((next[1] - y) * k) / pieces),
      );
    });
  return geometry.type === 'Polygon'
    ? { type: 'Polygon', coordinates: geometry.coordinates.map(convert) }
    : { type: 'MultiPolygon', coordinates: geometry.coordinates.map((rings) => rings.map(convert)) };
}

/** The start and end of an edge: x0, y0, x1, y1. */
export type Edge = [number, number, number, number];

export function edgesOf(geometry: Polygonal): Edge[] {
  return polygonsOf(geometry)
    .flat()
    .flatMap((ring) => ring.map(([x, y], i): Edge => [x, y, ring.at(i - 1)![0], ring.at(i - 1)![1]]));
}

/** By the even-odd rule. A point on an edge that two polygons share is in exactly one of them. */
export function encloses(edges: readonly Edge[], x: number, y: number): boolean {
  let inside = false;
  for (const edge of edges) {
    if (edge[1] > y === edge[3] > y) continue;
    if (x < edge[0] + ((y - edge[1]) * (edge[2] - edge[0])) / (edge[3] - edge[1])) inside = !inside;
  }
  return inside;
}

export function edgeMeetsBox([x0, y0, x1, y1]: Edge, [west, south, east, north]: Box): boolean {
  return Math.min(x0, x1) <= east && Math.max(x0, x1) >= west && Math.min(y0, y1) <= north && Math.max(y0, y1) >= south;
}

function straddles([x0, y0, x1, y1]: Edge, other: Edge): boolean {
  const side = (x: number, y: number): boolean => (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0);
  return side(other[0], other[1]) !== side(other[2], other[3]);
}

/** Whether two shapes in one plane overlap. Shapes that only touch may count either way. */
export function polygonsMeet(a: Polygonal, b: Polygonal): boolean {
  const [edgesA, edgesB] = [edgesOf(a), edgesOf(b)];
  const startsIn = (geometry: Polygonal, edges: Edge[]): boolean =>
    polygonsOf(geometry).some(([[[x, y]]]) => encloses(edges, x, y));
  if (startsIn(a, edgesB) || startsIn(b, edgesA)) return true;
  const box = boundsOf(b);
  return edgesA.some(
    (edge) => edgeMeetsBox(edge, box) && edgesB.some((other) => straddles(edge, other) && straddles(other, edge)),
  );
}
