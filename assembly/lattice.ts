// The cells that plots are measured on: a raster's own, or those cut by the lines of several grids.
import { f64At } from './memory';

/** The `columns + 1` lines from west to east, and the `rows + 1` lines from north to south. */
export let columnLines: usize = 0;
export let rowLines: usize = 0;
export let columns: i32 = 0;
export let rows: i32 = 0;
/** A cover this close to 0 or 1 is rounding in the coordinates, not a sliver of the plot. */
export let dust: f64 = 0;

let columnWeights: usize = 0;
let rowWeights: usize = 0;

export function setLattice(xs: usize, columnCount: i32, ys: usize, rowCount: i32, noise: f64): void {
  columnLines = xs;
  columns = columnCount;
  rowLines = ys;
  rows = rowCount;
  dust = noise;
}

/** A cell's hectares are its column's weight times its row's. */
export function setCellAreas(forColumns: usize, forRows: usize): void {
  columnWeights = forColumns;
  rowWeights = forRows;
}

@inline export function columnWeight(column: i32): f64 {
  return f64At(columnWeights, column);
}

@inline export function rowWeight(row: i32): f64 {
  return f64At(rowWeights, row);
}

/** The cell that holds `value`, or the nearest. `sign` is -1 for lines that descend. */
export function cellOf(lines: usize, count: i32, sign: f64, value: f64): i32 {
  // Lines are close to evenly spaced, so the cell is rarely more than a few from where even spacing would put it.
  const first = f64At(lines, 0);
  const share = (value - first) / (f64At(lines, count) - first);
  let low = share > 0 ? (share < 1 ? min(<i32>(share * count), count - 1) : count - 1) : 0;
  let high = low + 1;
  for (let step = 1; low > 0 && sign * f64At(lines, low) > sign * value; step <<= 1) {
    high = low;
    low = max(0, low - step);
  }
  for (let step = 1; high < count && sign * f64At(lines, high) <= sign * value; step <<= 1) {
    low = high;
    high = min(count, high + step);
  }
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sign * f64At(lines, middle) <= sign * value) low = middle;
    else high = middle;
  }
  return low;
}
