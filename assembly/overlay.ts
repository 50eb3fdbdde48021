// Looks up each input's cell under a cell of the lattice. The lattice has the lines of every grid, so each of its cells
// lies in one cell of each plane, and nothing is resampled.
import { NO_DATA } from './codes';
import { i32At } from './memory';

/** One grid of one input, as `bindPlane` in src/zonal/worker/lattice.ts writes it. */
@unmanaged
export class Plane {
  /** The size of its cells, in the lattice's units squared. */
  cellSize: f64;
  /** For each row of the lattice the address of the plane's row, and for each column the bytes into that row. */
  rowAddresses: usize;
  columnOffsets: usize;
  /** The input's next plane, which serves where this one has no data; or 0. */
  next: usize;

  @inline rowAt(row: i32): usize {
    return <usize>i32At(this.rowAddresses, row);
  }

  @inline offsetOf(column: i32): usize {
    return <usize>i32At(this.columnOffsets, column);
  }

  @inline valueAt(row: i32, column: i32): f64 {
    return load<f64>(this.rowAt(row) + this.offsetOf(column));
  }
}

let inputs: usize = 0;

/** `planes` has the address of each input's first plane. */
export function setInputs(planes: usize): void {
  inputs = planes;
}

@inline export function firstPlane(input: i32): Plane {
  return changetype<Plane>(<usize>i32At(inputs, input));
}

/** The plane of an input of values that has data at a cell, else its last. */
@inline export function planeWithData(input: i32, row: i32, column: i32): Plane {
  let plane = firstPlane(input);
  while (plane.next != 0 && isNaN(plane.valueAt(row, column))) plane = changetype<Plane>(plane.next);
  return plane;
}

/** NaN where the input has no data. */
@inline export function valueAt(input: i32, row: i32, column: i32): f64 {
  return planeWithData(input, row, column).valueAt(row, column);
}

/** Writes an input's values for columns `start` to `end` of a row, as float64. */
export function gatherValues(input: i32, row: i32, start: i32, end: i32, out: usize): void {
  const plane = firstPlane(input);
  const samples = plane.rowAt(row);
  for (let column = start; column < end; column++, out += 8) {
    store<f64>(out, plane.next ? valueAt(input, row, column) : load<f64>(samples + plane.offsetOf(column)));
  }
}

/** Writes an input's codes for columns `start` to `end` of a row, `step` bytes apart. */
@inline export function gatherCodes(input: i32, row: i32, start: i32, end: i32, out: usize, step: usize): void {
  let plane = firstPlane(input);
  let samples = plane.rowAt(row);
  const offsets = plane.columnOffsets;
  for (let column = start, to = out; column < end; column++, to += step) {
    store<u16>(to, load<u16>(samples + <usize>i32At(offsets, column)));
  }
  while (plane.next != 0) {
    plane = changetype<Plane>(plane.next);
    samples = plane.rowAt(row);
    for (let column = start, to = out; column < end; column++, to += step) {
      if (load<u16>(to) == NO_DATA) store<u16>(to, load<u16>(samples + plane.offsetOf(column)));
    }
  }
}
