// Removes 8-connected patches of yes that are too small to count.
import { NO, NO_DATA, YES } from './codes';
import { f64At, i32At, Scratch, setI32 } from './memory';

const enum Mark {
  Unseen,
  Kept,
  Queued,
}

const queue = new Scratch();
const marks = new Scratch();

let codes: usize = 0;
let exclusions: usize = 0;
let stride = 0;
let rowAreas: usize = 0;
let threshold = 0.0;
let gapsMayHideMore = false;

// The part of the plane that is loaded around the current box, ends included.
let left = 0;
let top = 0;
let right = 0;
let bottom = 0;

/**
 * `unless`, if not 0, is a second plane of the same size whose yes cells belong to no patch. `areas` has the hectares of
 * a cell in each row. With `openEnded`, a patch that touches no data is kept, as another grid may continue it.
 */
export function setPatchPlane(plane: usize, unless: usize, columns: i32, rows: i32, areas: usize, hectares: f64, openEnded: bool): void {
  codes = plane;
  exclusions = unless;
  stride = columns;
  rowAreas = areas;
  threshold = hectares;
  gapsMayHideMore = openEnded;
  memory.fill(marks.reserve(columns * rows), <u8>Mark.Unseen, columns * rows);
}

@inline function isYes(cell: i32): bool {
  return load<u16>(codes + 2 * cell) >= YES && !(exclusions != 0 && load<u16>(exclusions + 2 * cell) >= YES);
}

@inline function markOf(cell: i32): Mark {
  return load<u8>(marks.start + cell);
}

@inline function mark(cell: i32, value: Mark): void {
  store<u8>(marks.start + cell, value);
}

/** Grows the patch of `seed` until it is large enough or complete. False if it leaves the loaded part before either. */
function settle(seed: i32): bool {
  setI32(queue.reserve(4), 0, seed);
  mark(seed, Mark.Queued);
  let count = 1;
  let area = 0.0;
  let kept = false;
  let cutOff = false;
  for (let next = 0; next < count && !kept; next++) {
    const row = i32At(queue.start, next) / stride;
    const column = i32At(queue.start, next) % stride;
    area += f64At(rowAreas, row);
    kept = area > threshold;
    if (column == left || column == right || row == top || row == bottom) cutOff = true;
    queue.reserve((count + 8) << 2);
    for (let y = max(top, row - 1); y <= min(bottom, row + 1); y++) {
      for (let x = max(left, column - 1); x <= min(right, column + 1); x++) {
        const cell = y * stride + x;
        if (markOf(cell) == Mark.Kept || (gapsMayHideMore && load<u16>(codes + 2 * cell) == NO_DATA)) kept = true;
        if (markOf(cell) != Mark.Unseen || !isYes(cell)) continue;
        mark(cell, Mark.Queued);
        setI32(queue.start, count++, cell);
      }
    }
  }
  for (let i = 0; i < count; i++) {
    const cell = i32At(queue.start, i);
    mark(cell, kept ? Mark.Kept : Mark.Unseen);
    if (!kept && !cutOff) store<u16>(codes + 2 * cell, NO);
  }
  return kept || !cutOff;
}

/**
 * Settles every patch that reaches into a box (ends exclusive), around which `halo` cells, at least 1, are loaded.
 * False if that needs a wider halo.
 */
export function dropSmallPatches(boxLeft: i32, boxTop: i32, boxRight: i32, boxBottom: i32, halo: i32): bool {
  left = boxLeft - halo;
  top = boxTop - halo;
  right = boxRight + halo - 1;
  bottom = boxBottom + halo - 1;
  for (let row = boxTop; row < boxBottom; row++) {
    for (let cell = row * stride + boxLeft; cell < row * stride + boxRight; cell++) {
      if (markOf(cell) == Mark.Kept || !isYes(cell)) continue;
      if (markOf(cell - 1) == Mark.Kept || markOf(cell - stride) == Mark.Kept) mark(cell, Mark.Kept);
      else if (!settle(cell)) return false;
    }
  }
  return true;
}
