// The exact share of each cell that a plot covers, by signed area.
//
// Each ring is walked from cell to cell. A piece of edge adds to its own cell the area between it and the cell's east
// side, and the rest of its height to the next cell; a running sum along the row is then each cell's cover. Only cells
// that an edge touches are visited, and the runs between them have one cover.
//
// The plot's window has a border of endless cells, so that edges outside the lattice need no clipping. Within the
// window y is negated, so that rows ascend as columns do.
import { cellOf, columnLines, columns, dust, rowLines, rows } from './lattice';
import { addF64, f64At, greater, lesser, Scratch, setF64 } from './memory';
import { firstPart, firstRing, ringSign, ringStart } from './shapes';

/** Cells `start` to `end` (exclusive) of one row of the lattice, all with the same cover, which is above 0. */
@unmanaged
export class Span {
  cover: f64;
  row: i32;
  start: i32;
  end: i32;
}

const SPAN_BYTES: usize = 24;

const spans = new Scratch();
const sums = new Scratch();
const touched = new Scratch();
const windowXs = new Scratch();
const windowYs = new Scratch();

let firstColumn = 0;
let firstRow = 0;
let width = 0;
let height = 0;
let wordsPerRow = 0;

@inline export function spanAt(index: i32): Span {
  return changetype<Span>(spans.start + <usize>index * SPAN_BYTES);
}

function copyLines(scratch: Scratch, lines: usize, first: i32, count: i32, sign: f64): void {
  const copy = scratch.reserve((count + 3) << 3);
  setF64(copy, 0, -Infinity);
  for (let i = 0; i <= count; i++) setF64(copy, i + 1, sign * f64At(lines, first + i));
  setF64(copy, count + 2, Infinity);
}

function openWindow(start: usize, end: usize): void {
  let low = v128.load(start);
  let high = low;
  for (let at = start + 16; at < end; at += 16) {
    low = f64x2.pmin(low, v128.load(at));
    high = f64x2.pmax(high, v128.load(at));
  }
  firstColumn = cellOf(columnLines, columns, 1, f64x2.extract_lane(low, 0));
  width = cellOf(columnLines, columns, 1, f64x2.extract_lane(high, 0)) + 1 - firstColumn;
  firstRow = cellOf(rowLines, rows, -1, f64x2.extract_lane(high, 1));
  height = cellOf(rowLines, rows, -1, f64x2.extract_lane(low, 1)) + 1 - firstRow;
  wordsPerRow = (width + 64) >> 6;
  copyLines(windowXs, columnLines, firstColumn, width, 1);
  copyLines(windowYs, rowLines, firstRow, height, -1);
  sums.reserveZeroed((<usize>height * (width + 1)) << 3);
  touched.reserveZeroed((<usize>height * wordsPerRow) << 3);
}

@inline function add(row: i32, column: i32, value: f64): void {
  addF64(sums.start, row * (width + 1) + column, value);
  const word = touched.start + ((row * wordsPerRow + (column >> 6)) << 3);
  store<u64>(word, load<u64>(word) | ((<u64>1) << column));
}

/** Adds what a ring did in one cell: its `rise`, and twice the area between it and the cell's west side. */
@inline function deposit(row: i32, column: i32, rise: f64, twiceWest: f64, cellWidth: f64): void {
  if (<u32>(row - 1) >= <u32>height || column > width) return;
  if (column == 0) return add(row - 1, 0, rise);
  const west = twiceWest / (2 * cellWidth);
  add(row - 1, column - 1, rise - west);
  add(row - 1, column, west);
}

function walkRing(start: usize, end: usize, sign: f64): void {
  const xs = windowXs.start;
  const ys = windowYs.start;
  let x = f64At(end - 16, 0);
  let y = -f64At(end - 16, 1);
  let column = x < f64At(xs, 1) ? 0 : x > f64At(xs, width + 1) ? width + 1 : 1 + cellOf(xs + 8, width, 1, x);
  let row = y < f64At(ys, 1) ? 0 : y > f64At(ys, height + 1) ? height + 1 : 1 + cellOf(ys + 8, height, 1, y);
  let west = f64At(xs, column);
  let east = f64At(xs, column + 1);
  let north = f64At(ys, row);
  let south = f64At(ys, row + 1);
  let rise = 0.0;
  let twiceWest = 0.0;

  for (let at = start; at < end; at += 16) {
    const x0 = x;
    const y0 = y;
    const x1 = f64At(at, 0);
    const y1 = -f64At(at, 1);
    while (true) {
      const stepX = <i32>(x1 > east) - <i32>(x1 < west);
      const stepY = <i32>(y1 > south) - <i32>(y1 < north);
      if ((stepX | stepY) == 0) break;
      const sideX = f64At(xs, column + <i32>(stepX > 0));
      const sideY = f64At(ys, row + <i32>(stepY > 0));
      // Each is the distance along the edge to that side, times dx dy.
      const toSideX = (sideX - x0) * (y1 - y0);
      const toSideY = (sideY - y0) * (x1 - x0);
      const crossesX = stepY == 0 || (stepX != 0 && abs(toSideX) < abs(toSideY));
      const exitX = crossesX ? sideX : lesser(east, greater(west, x0 + toSideY / (y1 - y0)));
      const exitY = crossesX ? lesser(south, greater(north, y0 + toSideX / (x1 - x0))) : sideY;
      rise += exitY - y;
      twiceWest += (exitY - y) * (x - west + (exitX - west));
      deposit(row, column, sign * rise, sign * twiceWest, east - west);
      rise = twiceWest = 0;
      x = exitX;
      y = exitY;
      if (crossesX) {
        column += stepX;
        west = f64At(xs, column);
        east = f64At(xs, column + 1);
      } else {
        row += stepY;
        north = f64At(ys, row);
        south = f64At(ys, row + 1);
      }
    }
    rise += y1 - y;
    twiceWest += (y1 - y) * (x - west + (x1 - west));
    x = x1;
    y = y1;
  }
  deposit(row, column, sign * rise, sign * twiceWest, east - west);
}

/** Turns the sums into spans, and leaves them zero for the next plot. */
function sweep(): i32 {
  let count = 0;
  for (let row = 0; row < height; row++) {
    spans.reserve((count + width + 1) * SPAN_BYTES);
    const perHeight = 1 / (f64At(windowYs.start, row + 2) - f64At(windowYs.start, row + 1));
    const rowSums = sums.start + ((<usize>row * (width + 1)) << 3);
    let running = 0.0;
    let from = 0;
    let cover = 0.0;
    for (let word = 0; word < wordsPerRow; word++) {
      const address = touched.start + ((row * wordsPerRow + word) << 3);
      for (let bits = load<u64>(address); bits != 0; bits &= bits - 1) {
        const column = (word << 6) + <i32>ctz(bits);
        count = emit(count, row, from, column, cover);
        running += f64At(rowSums, column);
        setF64(rowSums, column, 0);
        cover = running * perHeight;
        from = column;
      }
      store<u64>(address, 0);
    }
    count = emit(count, row, from, width, cover);
  }
  return count;
}

@inline function emit(count: i32, row: i32, from: i32, to: i32, cover: f64): i32 {
  const span = spanAt(count);
  span.cover = cover > 1 - dust ? 1 : cover;
  span.row = firstRow + row;
  span.start = firstColumn + from;
  span.end = firstColumn + to;
  return count + (<i32>(cover > dust) & <i32>(to > from));
}

/** Finds a plot's spans, row by row from the north-west, and gives their number. They last until the next call. */
export function coverPlot(plot: i32): i32 {
  const partsEnd = firstPart(plot + 1);
  openWindow(ringStart(firstRing(firstPart(plot))), ringStart(firstRing(partsEnd)));
  for (let part = firstPart(plot); part < partsEnd; part++) {
    for (let ring = firstRing(part); ring < firstRing(part + 1); ring++) {
      const start = ringStart(ring);
      const end = ringStart(ring + 1);
      if (end - start >= 3 * 16) walkRing(start, end, ringSign(ring, ring == firstRing(part)));
    }
  }
  return sweep();
}
