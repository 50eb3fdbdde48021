import type { Geometry } from 'geojson';

const DEPTHS = new Map([
  ['Point', 0],
  ['MultiPoint', 1],
  ['LineString', 1],
  ['MultiLineString', 2],
  ['Polygon', 2],
  ['MultiPolygon', 3],
]);

function isNestedTo(value: unknown, depth: number): boolean {
  if (!Array.isArray(value) || value.length === 0) return false;
  if (depth === 0) return Number.isFinite(value[0]) && Number.isFinite(value[1]);
  return value.every((part) => isNestedTo(part, depth - 1));
}

/**
 * Whether the coordinates have the shape that the type needs. Results keep a broken geometry as it came,
 * and only JSON can hold that.
 */
export function isWellFormed(geometry: Geometry | null | undefined): geometry is Geometry {
  if (!geometry) return false;
  if (geometry.type === 'GeometryCollection') {
    return Array.isArray(geometry.geometries) && geometry.geometries.every(isWellFormed);
  }
  const depth = DEPTHS.get(geometry.type);
  return depth !== undefined && isNestedTo(geometry.coordinates, depth);
}
