import { between } from '../../geo/bbox-polygons.js';
import { emptyBox, extendBox } from '../../geo/box.js';
import { nearestTurn } from '../../geo/turn.js';
import type { Raster } from '../../raster/raster.js';
import type { Canvas } from './area.js';
import type { BandReader, OpenBand } from './band-reader.js';
import { halves, type Block, type Centres, type Rectangle } from './block.js';
import { INTERPOLATORS, type Resampling } from './interpolate.js';

export interface Sampling {
  upsampling: Resampling;
  downsampling: Resampling;
  /** Whether overviews may be read. */
  overviews: boolean;
}

/** A larger window is read in parts. */
const MOST_CELLS = 2048 * 1024;
/** An overview's size is rounded, so its cells are never quite a multiple of the full ones. */
const ROUNDING = 1.01;

/** How many of a raster's cells one pixel of the canvas spans, along its finer side. */
function cellsPerPixel(canvas: Canvas, { frame, grid }: Raster): number {
  const { dx, dy } = canvas.grid;
  if (frame === canvas.frame) return Math.min(dx / grid.dx, dy / grid.dy);
  // Measured at the raster, since the middle of a wide canvas may be outside the raster's projection.
  const [x, y] = between(frame, canvas.frame)(grid.left, grid.top);
  const back = between(canvas.frame, frame);
  const start = back(x, y);
  const length = ([u, v]: number[]): number =>
    Math.hypot((nearestTurn(u, start[0], frame.period) - start[0]) / grid.dx, (v - start[1]) / grid.dy);
  return Math.min(length(back(x + dx, y)), length(back(x, y - dy))) || 1;
}

/** The coarsest level that is at least as fine as the pixels. */
export function levelFor({ levels }: Raster, cells: number): number {
  const full = levels[0].image.layout.width;
  return Math.max(
    0,
    levels.findLastIndex(({ image }) => full / image.layout.width <= cells * ROUNDING),
  );
}

/** The block's centres in a raster's columns and rows. Where a pixel is not `wanted` or not on the raster, x is NaN. */
export function cellPositions(block: Block, raster: Raster, wanted: Uint8Array): Centres {
  const { frame, grid } = raster;
  const { width, height } = raster.levels[0].image.layout;
  const centres = block.centresIn(frame);
  const middle = grid.left + (width * grid.dx) / 2;
  const xs = new Float64Array(block.count);
  const ys = new Float64Array(block.count);
  for (let i = 0; i < block.count; i++) {
    const x = (nearestTurn(centres.xs[i], middle, frame.period) - grid.left) / grid.dx;
    const y = (grid.top - centres.ys[i]) / grid.dy;
    xs[i] = wanted[i] && x >= 0 && x < width && y >= 0 && y < height ? x : NaN;
    ys[i] = y;
  }
  return { xs, ys };
}

/** A band's stored values at the `wanted` pixels of a block, and NaN elsewhere. */
export async function resample(
  reader: BandReader,
  band: OpenBand,
  block: Block,
  wanted: Uint8Array,
  sampling: Sampling,
): Promise<Float64Array> {
  const { raster } = band;
  const cells = cellsPerPixel(block.canvas, raster);
  const level = sampling.overviews ? levelFor(raster, cells) : 0;
  const { at, reach } = INTERPOLATORS[cells > ROUNDING ? sampling.downsampling : sampling.upsampling];
  const [full, layout] = [raster.levels[0].image.layout, raster.levels[level].image.layout];
  const [shrinkX, shrinkY] = [layout.width / full.width, layout.height / full.height];
  const { xs, ys } = cellPositions(block, raster, wanted);
  const stride = block.rectangle.width;
  const out = new Float64Array(block.count).fill(NaN);

  function windowUnder(part: Rectangle): Rectangle | undefined {
    const box = emptyBox();
    for (let v = part.row; v < part.row + part.height; v++) {
      for (let i = v * stride + part.column, end = i + part.width; i < end; i++) {
        if (!Number.isNaN(xs[i])) extendBox(box, xs[i], ys[i]);
      }
    }
    if (box[0] > box[2]) return undefined;
    const column = Math.max(0, Math.floor(box[0] * shrinkX - reach));
    const row = Math.max(0, Math.floor(box[1] * shrinkY - reach));
    const width = Math.min(layout.width, Math.floor(box[2] * shrinkX + reach) + 1) - column;
    return { column, row, width, height: Math.min(layout.height, Math.floor(box[3] * shrinkY + reach) + 1) - row };
  }

  async function fill(part: Rectangle): Promise<void> {
    const window = windowUnder(part);
    if (!window) return;
    if (window.width * window.height > MOST_CELLS) {
      for (const half of halves(part)) await fill(half);
      return;
    }
    const patch = await reader.read(band, level, window);
    for (let v = part.row; v < part.row + part.height; v++) {
      for (let i = v * stride + part.column, end = i + part.width; i < end; i++) {
        if (!Number.isNaN(xs[i])) out[i] = at(patch, xs[i] * shrinkX - window.column, ys[i] * shrinkY - window.row);
      }
    }
  }

  await fill({ ...block.rectangle, column: 0, row: 0 });
  return out;
}
