import type { Geometry } from 'geojson';
import { boxesMeet } from '../../geo/box.js';
import { polygonsOf } from '../../geo/walk.js';
import { crossingPoint, visitEdgePairs } from '../validate/crossings.js';
import { FULL_TURN, toGrid } from '../validate/six-decimals.js';
import { common, enclosedBy, minus, type Region } from './overlay.js';
import { boundsOf, clipToBox, polygonsFrom, withPolygons, type GridPolygon } from './regions.js';

/** A ring with more crossings is a heap of points in no order, and the work would grow with their square. */
const MOST_CROSSINGS = 20_000;

/** A plot that is wider, at 5°, reaches across 180° only by a slip such as a lost minus sign. */
const WIDEST = FULL_TURN / 72;

function isHopeless(polygons: GridPolygon[]): boolean {
  let crossings = 0;
  return (
    visitEdgePairs(polygons.flat(), (a, b) => (crossingPoint(a, b) && ++crossings > MOST_CROSSINGS) || undefined) ??
    false
  );
}

function groundOf(polygon: GridPolygon): Region {
  const [shell, ...others] = polygon.map((ring) => enclosedBy([ring]));
  if (others.length === 0) return shell;
  // Careless writers list the shell after its hole, or a second part as a hole. Only a ring that sticks out can be either.
  const outside = minus(others.flat(), shell).map(boundsOf);
  const strays = others.filter((region) =>
    region.some((ring) => outside.some((box) => boxesMeet(box, boundsOf(ring)))),
  );
  const whole = strays.find((region) => minus(shell, region).length === 0) ?? shell;
  const holes = [shell, ...others].filter((region) => region !== whole);
  const apart = strays.filter((region) => common(region, whole).length === 0);
  const rest = minus(whole, holes.flat());
  // A "hole" that is all of the shell is the shell written twice.
  return [...(rest.length > 0 ? rest : whole), ...apart.flat()];
}

/**
 * Sound polygons for all the ground that a geometry's rings enclose. Undefined if a part encloses none, or if the
 * rings are beyond repair.
 */
export function untie(geometry: Geometry): Geometry | undefined {
  const given = polygonsOf(geometry).map(toGrid);
  if (isHopeless(given)) return undefined;
  const grounds = given.map(groundOf);
  if (grounds.some((region) => region.length === 0)) return undefined;
  const polygons = polygonsFrom(enclosedBy(grounds.flat()));
  return polygons.length > 0 ? withPolygons(geometry, polygons) : undefined;
}

/** Cuts sound polygons at 180°, and moves what lies beyond it back onto the globe. Undefined if one is far too wide. */
export function splitAtAntimeridian(geometry: Geometry): Geometry | undefined {
  const polygons = polygonsOf(geometry).map(toGrid);
  if (polygons.map(([shell]) => boundsOf(shell)).some(([west, , east]) => east - west > WIDEST)) return undefined;
  const pieces = polygons.flatMap((polygon) => {
    const [, south, , north] = boundsOf(polygon[0]);
    return [-FULL_TURN, 0, FULL_TURN].flatMap((shift) =>
      clipToBox(polygon, [shift - FULL_TURN / 2, south - 1, shift + FULL_TURN / 2, north + 1]).map((piece) =>
        piece.map((ring) => ring.map((value, at) => (at % 2 === 0 ? value - shift : value))),
      ),
    );
  });
  return withPolygons(geometry, pieces);
}
