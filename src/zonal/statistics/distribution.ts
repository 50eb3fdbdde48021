import type { Kernels } from '../../core/kernels.js';
import { shareOf, type Statistic, type Statistics } from './names.js';
import { ENTRY_LENGTH } from './partials.js';

/** The statistics that need every distinct value of a plot. `lists` has the tallies of its pieces; `total` is its count. */
export function describeDistribution(
  kernels: Kernels,
  lists: Float64Array[],
  total: number,
  names: readonly Statistic[],
  bins?: readonly number[],
): Statistics {
  const { call } = kernels;
  return kernels.withArena((arena) => {
    const length = lists.reduce((sum, list) => sum + list.length, 0);
    const entries = arena.allocate(8 * length);
    lists.reduce((at, list) => (kernels.float64(entries, length).set(list, at), at + list.length), 0);
    const count = lists.length > 1 ? call.mergeEntries(entries, length / ENTRY_LENGTH) : length / ENTRY_LENGTH;

    const byValue = (column: number): Record<string, number> => {
      const list = kernels.float64(entries, count * ENTRY_LENGTH);
      const record: Record<string, number> = {};
      for (let at = 0; at < list.length; at += ENTRY_LENGTH) record[list[at]] = list[at + column];
      return record;
    };
    const byBin = (edges: readonly number[]): number[] => {
      const sums = arena.zeroed(8 * edges.length);
      call.histogram(entries, count, arena.put(Float64Array.from(edges)), edges.length - 1, sums);
      return [...kernels.float64(sums, edges.length - 1)];
    };

    const found: Statistics = {};
    for (const name of names) {
      const share = shareOf(name);
      if (share !== undefined) found[name as 'median'] = call.quantile(entries, count, total, share);
      else if (name === 'mode') found.mode = call.mode(entries, count);
      else if (name === 'histogram') found.histogram = bins ? byBin(bins) : byValue(1);
      else if (name === 'class_area') found.class_area = byValue(2);
    }
    return found;
  });
}
