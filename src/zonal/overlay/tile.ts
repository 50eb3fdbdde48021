import type { Box } from '../../geo/box.js';
import { boxOfCells } from '../../geo/cells.js';
import type { FrameSpec, Grid } from '../../geo/frame.js';
import type { Band } from '../../raster/mosaic.js';
import type { Raster } from '../../raster/raster.js';
import { nodataRange, SAMPLE_TYPES } from '../../raster/sample-types.js';
import type { Layout } from '../../raster/tiff/layout.js';

/** One band, from 0, of one image. */
export interface Channel {
  layout: Layout;
  band: number;
}

/** One band of one file, as a worker needs to know it. */
export interface Tile extends Channel {
  mask?: Channel;
  frame: FrameSpec;
  grid: Grid;
  southUp: boolean;
  /** As `Band` in assembly/sample-types.ts. */
  reading: [type: number, low: number, high: number, scale: number, offset: number];
}

/** `level` counts overviews; 0 is the full resolution. */
export function tileOf(raster: Raster, options: Omit<Band, 'source'>, level = 0): Tile {
  const band = (options.band ?? 1) - 1;
  const { image, mask } = raster.levels[level];
  const { layout } = image;
  const full = raster.levels[0].image.layout;
  const { nodata = raster.nodata, scale = raster.bands[band].scale, offset = raster.bands[band].offset } = options;
  const { dx, dy } = raster.grid;
  return {
    layout,
    band,
    mask:
      mask && (mask.image !== image || mask.band !== band) ? { layout: mask.image.layout, band: mask.band } : undefined,
    frame: raster.frame.spec,
    grid: { ...raster.grid, dx: dx * (full.width / layout.width), dy: dy * (full.height / layout.height) },
    southUp: raster.southUp,
    reading: [SAMPLE_TYPES.indexOf(layout.type), ...nodataRange(nodata, layout.type), scale, offset],
  };
}

export function allCells({ layout }: Tile): Box {
  return [0, 0, layout.width, layout.height];
}

/** Its extent in its frame. */
export function tileBox(tile: Tile): Box {
  return boxOfCells(tile.grid, allCells(tile));
}

export function sameFrame(a: FrameSpec, b: FrameSpec): boolean {
  return a.definition === b.definition && String(a.affine) === String(b.affine);
}

/** The tile at each turn of the world at which it meets `box`. */
export function turnsMeeting(tile: Tile, period: number, box: Box): Tile[] {
  const [west, south, east, north] = tileBox(tile);
  if (south >= box[3] || north <= box[1]) return [];
  const turns = period === 0 ? [0] : [0, -1, 1, -2, 2];
  return turns
    .filter((turn) => west + turn * period < box[2] && east + turn * period > box[0])
    .map((turn) => (turn === 0 ? tile : { ...tile, grid: { ...tile.grid, left: tile.grid.left + turn * period } }));
}
