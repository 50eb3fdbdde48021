import type { Geometry, GeometryCollection, Position } from 'geojson';

export type SimpleGeometry = Exclude<Geometry, GeometryCollection>;
type Nested = Position | Nested[];

/** How many lists lie around a position in each type's `coordinates`. */
export const COORDINATE_DEPTH: Record<SimpleGeometry['type'], number> = {
  Point: 0,
  MultiPoint: 1,
  LineString: 1,
  MultiLineString: 2,
  Polygon: 2,
  MultiPolygon: 3,
};

/** The geometry itself, or the members of a collection at any depth. */
export function membersOf(geometry: Geometry): SimpleGeometry[] {
  return geometry.type === 'GeometryCollection' ? geometry.geometries.flatMap(membersOf) : [geometry];
}

/** Every polygon in a geometry, each as its rings. */
export function polygonsOf(geometry: Geometry): Position[][][] {
  if (geometry.type === 'Polygon') return [geometry.coordinates];
  if (geometry.type === 'MultiPolygon') return geometry.coordinates;
  return geometry.type === 'GeometryCollection' ? geometry.geometries.flatMap(polygonsOf) : [];
}

/** The positions of the points in a geometry; vertices of lines and polygons are not among them. */
export function pointsOf(geometry: Geometry): Position[] {
  if (geometry.type === 'Point') return [geometry.coordinates];
  if (geometry.type === 'MultiPoint') return geometry.coordinates;
  return geometry.type === 'GeometryCollection' ? geometry.geometries.flatMap(pointsOf) : [];
}

function visitNested(nested: Nested, depth: number, visit: (position: Position) => void): void {
  if (depth === 0) visit(nested as Position);
  else if (depth === 1) for (const position of nested as Position[]) visit(position);
  else for (const inner of nested as Nested[]) visitNested(inner, depth - 1, visit);
}

export function forEachPosition(geometry: Geometry, visit: (position: Position) => void): void {
  if (geometry.type !== 'GeometryCollection') visitNested(geometry.coordinates, COORDINATE_DEPTH[geometry.type], visit);
  else for (const member of geometry.geometries) forEachPosition(member, visit);
}

/** A copy with other positions. Members such as `bbox`, which would no longer be true, are left behind. */
export function mapPositions(geometry: Geometry, convert: (position: Position) => Position): Geometry {
  if (geometry.type === 'GeometryCollection') {
    return { type: geometry.type, geometries: geometry.geometries.map((member) => mapPositions(member, convert)) };
  }
  const map = (nested: Nested, depth: number): Nested =>
    depth === 0 ? convert(nested as Position) : (nested as Nested[]).map((inner) => map(inner, depth - 1));
  return { type: geometry.type, coordinates: map(geometry.coordinates, COORDINATE_DEPTH[geometry.type]) } as Geometry;
}

export function swapAxes(geometry: Geometry): Geometry {
  return mapPositions(geometry, ([x, y, ...rest]) => [y, x, ...rest]);
}

export function firstPosition(geometry: Geometry): Position {
  if (geometry.type === 'GeometryCollection') return firstPosition(geometry.geometries[0]);
  let nested: Nested = geometry.coordinates;
  for (let depth = COORDINATE_DEPTH[geometry.type]; depth > 0; depth--) nested = nested[0] as Nested;
  return nested as Position;
}

export function samePosition(a: Position, b: Position): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

/** One polygon as a Polygon, and several as a MultiPolygon. */
export function polygonal(polygons: Position[][][]): Geometry {
  return polygons.length === 1
    ? { type: 'Polygon', coordinates: polygons[0] }
    : { type: 'MultiPolygon', coordinates: polygons };
}
