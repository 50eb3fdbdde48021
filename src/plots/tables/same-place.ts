import type { Geometry, Position } from 'geojson';
import { boundsOf } from '../../geo/bbox-polygons.js';
import { boxesMeet, boxesMeetOnGlobe, padBox } from '../../geo/box.js';
import { firstPosition, forEachPosition } from '../../geo/walk.js';
import { isProjected } from '../geometry.js';
import type { CellGeometry } from './cell-geometry.js';

/** About a kilometre: further than a gate or a poor fix is from its plot. */
const FAR_DEGREES = 0.01;

/** Whether two cells give one place, perhaps in another axis order, notation or system. */
export function samePlace(a: CellGeometry, b: CellGeometry): boolean {
  if (isProjected(firstPosition(a.geometry)) !== isProjected(firstPosition(b.geometry))) return true;
  const [first, second] = [a, b].map(({ geometry }) => {
    const sizes: number[] = [];
    forEachPosition(geometry, ([x, y]) => sizes.push(Math.abs(x) + Math.abs(y)));
    return [sizes.reduce((least, size) => Math.min(least, size)), sizes.reduce((most, size) => Math.max(most, size))];
  });
  return first.every((size, at) => Math.abs(size - second[at]) < 1e-4);
}

/** Whether a point is far from an outline in either axis order. Degrees and metres are not compared. */
export function liesFarFrom([x, y]: Position, outline: Geometry): boolean {
  const inMetres = isProjected([x, y]);
  if (inMetres !== isProjected(firstPosition(outline))) return false;
  const near = padBox(boundsOf(outline), FAR_DEGREES * (inMetres ? 1e5 : 1));
  const meets = inMetres ? boxesMeet : boxesMeetOnGlobe;
  return !meets(near, [x, y, x, y]) && !meets(near, [y, x, y, x]);
}
