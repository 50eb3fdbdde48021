// Nearest-cell sampling of one plane onto the grid of another.
import { f64At } from './memory';

/** Cells between the points at which the caller works out the exact transform. */
export const WARP_STEP = 16;

@inline function mix(a: v128, b: v128, share: f64): v128 {
  return f64x2.add(a, f64x2.mul(f64x2.sub(b, a), f64x2.splat(share)));
}

/**
 * Fills a square of the target, `WARP_STEP` cells wide unless the plane ends first. `corners` holds the source column
 * and row of its north-west, north-east, south-west and south-east corners. A cell takes `size` bytes, 2 or 8.
 */
export function warpSquare(
  source: usize,
  sourceStride: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  target: usize,
  targetStride: i32,
  width: i32,
  height: i32,
  size: i32,
  corners: usize,
): void {
  if (isNaN(f64At(corners, 0) + f64At(corners, 2) + f64At(corners, 4) + f64At(corners, 6))) return;
  for (let row = 0; row < height; row++) {
    const down = (row + 0.5) / WARP_STEP;
    const west = mix(v128.load(corners), v128.load(corners, 32), down);
    const east = mix(v128.load(corners, 16), v128.load(corners, 48), down);
    for (let column = 0; column < width; column++) {
      const position = mix(west, east, (column + 0.5) / WARP_STEP);
      const x = f64x2.extract_lane(position, 0);
      const y = f64x2.extract_lane(position, 1);
      if (x < 0 || y < 0 || x >= sourceWidth || y >= sourceHeight) continue;
      const from = source + (<i32>y * sourceStride + <i32>x) * size;
      const to = target + (row * targetStride + column) * size;
      if (size == 2) store<u16>(to, load<u16>(from));
      else store<u64>(to, load<u64>(from));
    }
  }
}
