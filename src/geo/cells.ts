// Rectangles of a grid's cells, as boxes: first column, first row, end column, end row. The ends are exclusive.
import type { Box } from './box.js';
import type { Grid } from './frame.js';

/** Lines closer than this share of a cell are one line: files print the same grid with different last digits. */
export const LINE_TOLERANCE = 1e-5;

/**
 * The cells under the box at `at` in a flat list. A positive `margin`, in cells, also takes those that it nearly
 * reaches; a negative one leaves out those that it barely enters.
 */
export function cellsUnder({ left, top, dx, dy }: Grid, boxes: ArrayLike<number>, at: number, margin: number): Box {
  return [
    Math.floor((boxes[at] - left) / dx - margin),
    Math.floor((top - boxes[at + 3]) / dy - margin),
    Math.ceil((boxes[at + 2] - left) / dx + margin),
    Math.ceil((top - boxes[at + 1]) / dy + margin),
  ];
}

export function boxOfCells({ left, top, dx, dy }: Grid, [column, row, endColumn, endRow]: Box): Box {
  return [left + column * dx, top - endRow * dy, left + endColumn * dx, top - row * dy];
}

export function isEmptyBox(boxes: ArrayLike<number>, at = 0): boolean {
  return !(boxes[at] < boxes[at + 2] && boxes[at + 1] < boxes[at + 3]);
}

export function cellCount(boxes: ArrayLike<number>, at = 0): number {
  return isEmptyBox(boxes, at) ? 0 : (boxes[at + 2] - boxes[at]) * (boxes[at + 3] - boxes[at + 1]);
}

/** The column and row of `grid` at which `other` begins, if its first `width` by `height` cells are cells of `grid`. */
export function alignedAt(grid: Grid, other: Grid, width: number, height: number): [number, number] | undefined {
  const column = Math.round((other.left - grid.left) / grid.dx);
  const row = Math.round((grid.top - other.top) / grid.dy);
  const own = boxOfCells(other, [0, 0, width, height]);
  const same = boxOfCells(grid, [column, row, column + width, row + height]);
  const isClose = own.every((edge, i) => Math.abs(edge - same[i]) <= LINE_TOLERANCE * (i % 2 ? grid.dy : grid.dx));
  return isClose ? [column, row] : undefined;
}
