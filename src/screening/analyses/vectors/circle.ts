import type { Polygon, Position } from 'geojson';
import { crsFromDefinition } from '../../../geo/crs.js';
import { nearestTurn } from '../../../geo/turn.js';

/** With this many, no edge is farther inside the circle than 0.004% of its radius. */
const VERTICES = 360;

/** The land within `metres` of a position, on the ellipsoid. Its longitudes may run past 180°. */
export async function circleAround([lon, lat]: Position, metres: number): Promise<Polygon> {
  const plane = await crsFromDefinition(
    `+proj=aeqd +lon_0=${lon.toFixed(9)} +lat_0=${lat.toFixed(9)} +datum=WGS84 +units=m`,
  );
  const ring = Array.from({ length: VERTICES }, (_, vertex) => {
    const angle = (2 * Math.PI * vertex) / VERTICES;
    const [x, y] = plane.inverse(metres * Math.cos(angle), metres * Math.sin(angle));
    return [nearestTurn(x, lon), y];
  });
  return { type: 'Polygon', coordinates: [[...ring, ring[0]]] };
}
