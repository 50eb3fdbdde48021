import { countAtMost } from '../../core/collections.js';
import { tileBox } from '../overlay/tile.js';
import type { Bound } from '../task.js';
import { ENTRY_LENGTH, Moment, MOMENTS, type StatisticsSetup } from './partials.js';

/** A byte for each cell of the lattice: 1 if it lies within a tile of the values. */
function markInside({ arena, lattice: { xs, ys }, tiles }: Bound): number {
  const width = xs.length - 1;
  const address = arena.zeroed(width * (ys.length - 1));
  const inside = arena.kernels.bytes(address, width * (ys.length - 1));
  const middles = xs.subarray(1).map((x, i) => (x + xs[i]) / 2);
  for (const [west, south, east, north] of tiles[0].map(tileBox)) {
    const [first, end] = [countAtMost(middles, west), countAtMost(middles, east)];
    for (let row = 0; row + 1 < ys.length; row++) {
      const y = (ys[row] + ys[row + 1]) / 2;
      if (y > south && y < north) inside.fill(1, row * width + first, row * width + end);
    }
  }
  return address;
}

export default function statistics(
  bound: Bound,
  { detailed, weighted, tallied }: StatisticsSetup,
): Float64Array | void {
  const { arena, lattice, count, results, tiles, raw } = bound;
  const { kernels } = arena;
  if (raw) {
    const reading = arena.put(Float64Array.from(tiles[0][0].reading));
    return kernels.call.measureMoments(count, reading, raw.address, raw.stride, +detailed, results, MOMENTS);
  }
  kernels.call.measureStatistics(count, markInside(bound), lattice.xs.length - 1, +weighted, +tallied, results);
  if (!tallied) return;
  const figures = kernels.float64(results, count * MOMENTS);
  let entries = 0;
  for (let piece = 0; piece < count; piece++) entries += figures[piece * MOMENTS + Moment.distinct];
  return kernels.float64(kernels.call.talliedEntries(), entries * ENTRY_LENGTH).slice();
}
