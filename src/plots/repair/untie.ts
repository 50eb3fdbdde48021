import type { Geometry } from 'geojson';
import { polygonsOf } from '../../geo/walk.js';
import { FULL_TURN, toGrid } from '../validate/six-decimals.js';
import { common, enclosedBy, minus, type Region } from './overlay.js';
import { boundsOf, clipToBox, polygonsFrom, withPolygons, type GridPolygon } from './regions.js';

function groundOf(polygon: GridPolygon): Region {
  const [shell, ...others] = polygon.map((ring) => enclosedBy([ring]));
  if (others.length === 0) return shell;
  // Careless writers list the shell after its hole, or a second part as a hole.
  const outer = others.find((ring) => minus(shell, ring).length === 0);
  const inner = others.filter((ring) => ring !== outer);
  if (outer && minus(outer, shell).length > 0) inner.push(shell);
  const whole = outer ?? shell;
  const apart = inner.filter((ring) => common(ring, whole).length === 0);
  return [...minus(whole, inner.flat()), ...apart.flat()];
}

/** Sound polygons for all the ground that a geometry's rings enclose. Undefined if a part encloses none. */
export function untie(geometry: Geometry): Geometry | undefined {
  const grounds = polygonsOf(geometry).map(toGrid).map(groundOf);
  if (grounds.some((region) => region.length === 0)) return undefined;
  const polygons = polygonsFrom(enclosedBy(grounds.flat()));
  return polygons.length > 0 ? withPolygons(geometry, polygons) : undefined;
}

/** Cuts sound polygons at 180°, and moves what lies beyond it back onto the globe. */
export function splitAtAntimeridian(geometry: Geometry): Geometry {
  const pieces = polygonsOf(geometry)
    .map(toGrid)
    .flatMap((polygon) => {
      const [, south, , north] = boundsOf(polygon[0]);
      return [-FULL_TURN, 0, FULL_TURN].flatMap((shift) =>
        clipToBox(polygon, [shift - FULL_TURN / 2, south - 1, shift + FULL_TURN / 2, north + 1]).map((piece) =>
          piece.map((ring) => ring.map((value, at) => (at % 2 === 0 ? value - shift : value))),
        ),
      );
    });
  return withPolygons(geometry, pieces);
}
