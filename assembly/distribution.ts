// The distinct values under a plot, each with its cover and its area, and the statistics that need them all.
import { addF64, f64At, i32At, Scratch, setI32 } from './memory';
import { sortRecords } from './sort';

@unmanaged
class Entry {
  value: f64;
  count: f64;
  area: f64;
}

const ENTRY_BYTES: usize = 24;
/** Weights closer than this share of the total are equal; the difference is rounding. */
const TIE = 1e-9;

/** The entries of all plots so far, one plot after another. */
const entries = new Scratch();
/** An open-addressed index of the current plot's entries: each slot is an entry's number, from 1. */
const slots = new Scratch();
let entryCount = 0;
let plotStart = 0;
let slotBits = 0;

@inline function entryAt(list: usize, index: i32): Entry {
  return changetype<Entry>(list + <usize>index * ENTRY_BYTES);
}

@inline function slotFor(value: f64): i32 {
  let slot = <i32>((reinterpret<u64>(value) * 0x9e3779b97f4a7c15) >> (64 - slotBits));
  for (let held = i32At(slots.start, slot); held != 0; held = i32At(slots.start, slot)) {
    if (entryAt(entries.start, held - 1).value == value) break;
    slot = (slot + 1) & ((1 << slotBits) - 1);
  }
  return slot;
}

function reindex(bits: i32): void {
  slotBits = bits;
  memory.fill(slots.reserve(4 << bits), 0, 4 << bits);
  for (let i = plotStart; i < entryCount; i++) setI32(slots.start, slotFor(entryAt(entries.start, i).value), i + 1);
}

export function beginTally(isFirstPlot: bool): void {
  if (isFirstPlot) entryCount = 0;
  plotStart = entryCount;
  reindex(6);
}

export function tally(signed: f64, count: f64, area: f64): void {
  const value = signed == 0 ? 0 : signed;
  const slot = slotFor(value);
  const held = i32At(slots.start, slot);
  if (held != 0) {
    entryAt(entries.start, held - 1).count += count;
    entryAt(entries.start, held - 1).area += area;
    return;
  }
  const entry = entryAt(entries.reserve((entryCount + 1) * ENTRY_BYTES), entryCount++);
  entry.value = value;
  entry.count = count;
  entry.area = area;
  setI32(slots.start, slot, entryCount);
  if ((entryCount - plotStart) << 1 > 1 << slotBits) reindex(slotBits + 2);
}

/** Sorts the plot's entries and gives their number. */
export function endTally(): i32 {
  sortRecords(entries.start + plotStart * ENTRY_BYTES, entryCount - plotStart, ENTRY_BYTES);
  return entryCount - plotStart;
}

export function talliedEntries(): usize {
  return entries.start;
}

/** Joins the tallies of a plot's pieces, in place, and gives the number of distinct values. */
export function mergeEntries(list: usize, count: i32): i32 {
  sortRecords(list, count, ENTRY_BYTES);
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    const entry = entryAt(list, i);
    if (distinct > 0 && entryAt(list, distinct - 1).value == entry.value) {
      entryAt(list, distinct - 1).count += entry.count;
      entryAt(list, distinct - 1).area += entry.area;
    } else {
      memory.copy(changetype<usize>(entryAt(list, distinct++)), changetype<usize>(entry), ENTRY_BYTES);
    }
  }
  return distinct;
}

/** The value at which the cover reaches `share` of `total`; midway between two values if it does so between them. */
export function quantile(list: usize, count: i32, total: f64, share: f64): f64 {
  if (share == 0) return entryAt(list, 0).value;
  let excess = -share * total;
  for (let i = 0; i + 1 < count && share < 1; i++) {
    excess += entryAt(list, i).count;
    if (excess > TIE * total) return entryAt(list, i).value;
    if (excess >= -TIE * total) return (entryAt(list, i).value + entryAt(list, i + 1).value) / 2;
  }
  return entryAt(list, count - 1).value;
}

/** The value with the most cover; of several, the lowest. */
export function mode(list: usize, count: i32): f64 {
  let best = entryAt(list, 0);
  for (let i = 1; i < count; i++) if (entryAt(list, i).count > best.count * (1 + TIE)) best = entryAt(list, i);
  return best.value;
}

/** Adds the cover to `bins` sums. A bin runs from its edge up to the next; the last includes its upper edge. */
export function histogram(list: usize, count: i32, edges: usize, bins: i32, sums: usize): void {
  for (let i = 0, bin = 0; i < count; i++) {
    const entry = entryAt(list, i);
    if (entry.value < f64At(edges, 0) || entry.value > f64At(edges, bins)) continue;
    while (bin + 1 < bins && entry.value >= f64At(edges, bin + 1)) bin++;
    addF64(sums, bin, entry.count);
  }
}
