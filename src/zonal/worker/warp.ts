import type { Arena } from '../../core/kernels.js';
import { emptyBox, extendBox, padBox, type Box } from '../../geo/box.js';
import { boxOfCells, isEmptyBox } from '../../geo/cells.js';
import type { Frame, Grid } from '../../geo/frame.js';
import { nearestTurn } from '../../geo/turn.js';
import { adjustNeeds, type Needs } from '../overlay/needs.js';
import type { Plane } from './plane.js';

/** From a column and row of one grid to those of another. NaN where a frame has no such place. */
export type CellTransform = (column: number, row: number) => [number, number];

export interface Placed {
  frame: Frame;
  grid: Grid;
}

/** `near` is the x in the second frame that picks the turn of the world. */
export function cellTransform(from: Placed, to: Placed, near: number): CellTransform {
  return (column, row) => {
    let position: [number, number] = [from.grid.left + column * from.grid.dx, from.grid.top - row * from.grid.dy];
    if (from.frame !== to.frame) position = to.frame.forward(...from.frame.inverse(...position));
    const x = nearestTurn(position[0], near, to.frame.period);
    return [(x - to.grid.left) / to.grid.dx, (to.grid.top - position[1]) / to.grid.dy];
  };
}

/**
 * The transforms by which a window reaches some cells of another grid. Each is smooth over the window, so one across
 * the edge of a world map has one for each side.
 */
export function cellTransforms(from: Placed, window: Box, to: Placed, cells: Box): CellTransform[] {
  const { period } = to.frame;
  const [west, , east] = boxOfCells(to.grid, cells);
  const middle = (west + east) / 2;
  const [column] = cellTransform(from, to, middle)((window[0] + window[2]) / 2, (window[1] + window[3]) / 2);
  const near = Number.isNaN(column) ? middle : to.grid.left + column * to.grid.dx;
  const turns = period === 0 ? [0] : [0, near > middle ? -period : period];
  return turns.map((turn) => cellTransform(from, to, near + turn));
}

/** The cells, within `limit`, from which the needs are sampled. */
export function sourceNeeds(needs: Needs, transform: CellTransform, limit: Box): Needs {
  const boxes = new Float64Array(needs.length);
  for (let at = 0; at < needs.length; at += 4) {
    if (isEmptyBox(needs, at)) continue;
    const [width, height] = [needs[at + 2] - needs[at], needs[at + 3] - needs[at + 1]];
    const steps = Math.min(32, Math.ceil(Math.max(width, height) / 64));
    const box = emptyBox();
    for (let i = 0; i <= steps; i++) {
      for (let j = 0; j <= steps; j++) {
        extendBox(box, ...transform(needs[at] + (width * i) / steps, needs[at + 1] + (height * j) / steps));
      }
    }
    // Room for the bend between the points tried.
    boxes.set(padBox(box, 1 + (box[2] - box[0] + box[3] - box[1]) / 500).map(Math.round), at);
  }
  return adjustNeeds(boxes, [0, 0], 0, limit);
}

/** Gives each needed cell of `target` the cell of `source` that its centre lies in. */
export function warp(source: Plane, target: Plane, needs: Needs, transform: CellTransform, arena: Arena): void {
  const { kernels } = arena;
  const step = kernels.call.WARP_STEP.value;
  const corners = arena.allocate(64);
  const done = new Set<number>();
  const [left, top, right, bottom] = target.window;
  const points = new Map<number, [number, number]>();
  const keyOf = (column: number, row: number): number => (row - top) * (target.stride + step) + column - left;
  const pointAt = (column: number, row: number): [number, number] => {
    let point = points.get(keyOf(column, row));
    if (!point) {
      const [x, y] = transform(column, row);
      points.set(keyOf(column, row), (point = [x - source.window[0], y - source.window[1]]));
    }
    return point;
  };

  for (let at = 0; at < needs.length; at += 4) {
    if (isEmptyBox(needs, at)) continue;
    for (let row = needs[at + 1] - ((needs[at + 1] - top) % step); row < needs[at + 3]; row += step) {
      for (let column = needs[at] - ((needs[at] - left) % step); column < needs[at + 2]; column += step) {
        if (done.has(keyOf(column, row))) continue;
        done.add(keyOf(column, row));
        const square = [pointAt(column, row), pointAt(column + step, row)];
        square.push(pointAt(column, row + step), pointAt(column + step, row + step));
        kernels.float64(corners, 8).set(square.flat());
        kernels.call.warpSquare(
          source.address,
          source.stride,
          source.width,
          source.height,
          target.at(column, row),
          target.stride,
          Math.min(step, right - column),
          Math.min(step, bottom - row),
          target.cellBytes,
          corners,
        );
      }
    }
  }
}
