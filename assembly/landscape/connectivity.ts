import { addF64, f64At, Scratch } from '../memory';
import { findPatches, patchOf, runAt } from './runs';

const sizes = new Scratch();

/**
 * The root of the sum of the squared sizes of the 8-connected patches, in cells: the size of the one patch in which two
 * random cells would as often be joined (the equivalent connected area of Saura and others, 2011).
 */
export function connectedCells(runs: usize, count: i32): f64 {
  findPatches(runs, count, true);
  memory.fill(sizes.reserve(count << 3), 0, count << 3);
  for (let i = 0; i < count; i++) addF64(sizes.start, patchOf(i), runAt(runs, i).end - runAt(runs, i).start);
  let squares = 0.0;
  for (let i = 0; i < count; i++) squares += f64At(sizes.start, i) * f64At(sizes.start, i);
  return sqrt(squares);
}
