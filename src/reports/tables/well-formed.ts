import type { Geometry } from 'geojson';
import { COORDINATE_DEPTH } from '../../geo/walk.js';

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
    const members = geometry.geometries;
    return Array.isArray(members) && members.length > 0 && members.every(isWellFormed);
  }
  return (
    Object.hasOwn(COORDINATE_DEPTH, geometry.type) && isNestedTo(geometry.coordinates, COORDINATE_DEPTH[geometry.type])
  );
}
