import type { Geometry, Position } from 'geojson';
import { pointsOf, polygonsOf } from '../../geo/walk.js';
import { toSteps } from './six-decimals.js';

/** The finalizer of MurmurHash3. */
function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/**
 * A 53-bit number that two geometries share if they have the same edges and points at six decimals,
 * wherever their rings start and whichever way they run.
 */
export function fingerprint(geometry: Geometry): number {
  let [high, low] = [0, 0];
  const addPath = (path: readonly Position[]): void => {
    let [lastHigh, lastLow] = [0, 0];
    for (let i = 0; i <= path.length; i++) {
      const position = path[i === path.length ? 0 : i];
      const x = toSteps(position[0]);
      const y = toSteps(position[1]);
      const ownHigh = mix(mix(x) + y);
      const ownLow = mix(mix(y ^ 0x5bd1e995) + x);
      if (i > 0 && (path.length === 1 || ownHigh !== lastHigh || ownLow !== lastLow)) {
        high = (high + mix(ownHigh + lastHigh)) | 0;
        low = (low + mix(ownLow + lastLow)) | 0;
      }
      lastHigh = ownHigh;
      lastLow = ownLow;
    }
  };
  for (const polygon of polygonsOf(geometry)) polygon.forEach(addPath);
  for (const point of pointsOf(geometry)) addPath([point]);
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
