// Needs are the cells that must be read, as a flat list of rectangles: one for each polygon, and empty if it needs none.
import { emptyBox, extendBox, type Box } from '../../geo/box.js';
import { isEmptyBox, LINE_TOLERANCE } from '../../geo/cells.js';
import type { Grid } from '../../geo/frame.js';
import { blocksAcross, blocksPerBand } from '../../raster/tiff/layout.js';
import type { Channel } from './tile.js';

export type Needs = Float64Array;

/** The cells of a grid under each box, as far as they lie within the cells `limit`. */
export function needsOf({ left, top, dx, dy }: Grid, boxes: ArrayLike<number>, limit: Box): Needs {
  const MARGIN = 2 * LINE_TOLERANCE;
  const needs = new Float64Array(boxes.length);
  for (let at = 0; at < boxes.length; at += 4) {
    needs[at] = Math.max(limit[0], Math.floor((boxes[at] - left) / dx - MARGIN));
    needs[at + 1] = Math.max(limit[1], Math.floor((top - boxes[at + 3]) / dy - MARGIN));
    needs[at + 2] = Math.min(limit[2], Math.ceil((boxes[at + 2] - left) / dx + MARGIN));
    needs[at + 3] = Math.min(limit[3], Math.ceil((top - boxes[at + 1]) / dy + MARGIN));
  }
  return needs;
}

/** The needs moved by whole cells, widened by `halo`, and cut to `limit`. */
export function adjustNeeds(needs: Needs, [columns, rows]: [number, number], halo: number, limit?: Box): Needs {
  const [first, top, end, bottom] = limit ?? [-Infinity, -Infinity, Infinity, Infinity];
  const adjusted = new Float64Array(needs.length);
  for (let at = 0; at < needs.length; at += 4) {
    if (isEmptyBox(needs, at)) continue;
    adjusted[at] = Math.max(first, needs[at] + columns - halo);
    adjusted[at + 1] = Math.max(top, needs[at + 1] + rows - halo);
    adjusted[at + 2] = Math.min(end, needs[at + 2] + columns + halo);
    adjusted[at + 3] = Math.min(bottom, needs[at + 3] + rows + halo);
  }
  return adjusted;
}

export function windowAround(needs: Needs): Box {
  const window = emptyBox();
  for (let at = 0; at < needs.length; at += 4) {
    if (!isEmptyBox(needs, at)) extendBox(window, needs[at], needs[at + 1], needs[at + 2], needs[at + 3]);
  }
  return window;
}

/** The blocks that hold the needs, each with the rectangle around what is needed of it, in the file's own rows. */
export function blocksNeeded({ layout, band }: Channel, southUp: boolean, needs: Needs): Map<number, Box> {
  const { blockWidth, blockHeight, height } = layout;
  const across = blocksAcross(layout);
  const first = layout.planar ? band * blocksPerBand(layout) : 0;
  const blocks = new Map<number, Box>();
  for (let at = 0; at < needs.length; at += 4) {
    if (isEmptyBox(needs, at)) continue;
    const left = needs[at];
    const right = needs[at + 2];
    const top = southUp ? height - needs[at + 3] : needs[at + 1];
    const bottom = southUp ? height - needs[at + 1] : needs[at + 3];
    for (let row = Math.floor(top / blockHeight); row * blockHeight < bottom; row++) {
      for (let column = Math.floor(left / blockWidth); column * blockWidth < right; column++) {
        const block = first + row * across + column;
        let box = blocks.get(block);
        if (!box) blocks.set(block, (box = emptyBox()));
        extendBox(
          box,
          Math.max(left, column * blockWidth),
          Math.max(top, row * blockHeight),
          Math.min(right, (column + 1) * blockWidth),
          Math.min(bottom, (row + 1) * blockHeight),
        );
      }
    }
  }
  return blocks;
}
