import type { Geometry, Point, Polygon, MultiPolygon, Position } from 'geojson';
import { membersOf, pointsOf, polygonsOf, samePosition } from '../../geo/walk.js';
import { splitHoles } from '../../plots/repair/holes.js';
import { cutToSixDecimals } from '../../plots/validate/six-decimals.js';

/** The geometry of one Feature in a file for the EU. */
export interface EuShape {
  geometry: Point | Polygon | MultiPolygon;
  /** Hectares, for a point with a declared area. */
  area?: number;
}

function withoutRepeats(ring: Position[]): Position[] {
  return ring.filter((position, index) => index === 0 || !samePosition(position, ring[index - 1]));
}

/** Cut to six decimals, without the vertices that then repeat the one before. Lines are left to be refused. */
export function tidied(geometry: Geometry): Geometry {
  const members = membersOf(cutToSixDecimals(geometry)).map((member): Geometry => {
    if (member.type === 'Polygon') return { ...member, coordinates: member.coordinates.map(withoutRepeats) };
    if (member.type !== 'MultiPolygon') return member;
    return { ...member, coordinates: member.coordinates.map((rings) => rings.map(withoutRepeats)) };
  });
  return members.length === 1 ? members[0] : { type: 'GeometryCollection', geometries: members };
}

/**
 * The same ground as shapes without holes. Each becomes a Feature of its own: the parts of a split polygon share
 * sides, which those of a MultiPolygon may not, and `Area` belongs to one point.
 */
export function euShapes(geometry: Geometry, declaredArea: number | null): EuShape[] {
  const points = pointsOf(geometry);
  const isShared = declaredArea !== null && polygonsOf(geometry).length === 0;
  const area = isShared ? Number((declaredArea / points.length).toFixed(4)) : undefined;
  return membersOf(splitHoles(geometry)).flatMap((member): EuShape[] => {
    if (member.type === 'Polygon' || member.type === 'MultiPolygon') return [{ geometry: member }];
    return pointsOf(member).map((coordinates) => ({ geometry: { type: 'Point', coordinates }, area }));
  });
}

/** With six decimals even where the last are zeros, since the Regulation asks for that many. */
function coordinatesJson(nested: unknown[]): string {
  const items = nested.map((item) => (typeof item === 'number' ? item.toFixed(6) : coordinatesJson(item as unknown[])));
  return `[${items.join(',')}]`;
}

export function shapeJson({ geometry }: EuShape): string {
  return `{"type":"${geometry.type}","coordinates":${coordinatesJson(geometry.coordinates)}}`;
}
