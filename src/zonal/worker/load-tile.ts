import type { Fault } from '../../core/errors.js';
import type { Arena, Kernels } from '../../core/kernels.js';
import { boxesMeet, emptyBox, type Box } from '../../geo/box.js';
import { cellCount, cellsUnder, isEmptyBox, LINE_TOLERANCE } from '../../geo/cells.js';
import { sampleBytes } from '../../raster/sample-types.js';
import { samplesPerPixel } from '../../raster/tiff/layout.js';
import { blocksNeeded, windowAround, type Needs } from '../overlay/needs.js';
import type { Channel, Tile } from '../overlay/tile.js';
import type { BlockLoader } from './blocks.js';
import { Plane, PlaneKind } from './plane.js';

/** What loading one input takes. */
export interface Loading {
  arena: Arena;
  loader: BlockLoader;
  kind: PlaneKind;
  /** As `packRecode` gives it, for codes. */
  recode?: Float64Array;
  /** The part of the tiles' frame that no other task reads. Blocks that stick out of it are kept for those. */
  own?: Box;
  /** Hears of each need, by its number, that lacks cells because a block could not be read. */
  onFault(need: number, fault: Fault): void;
}

/** Copies the needed samples of a band into a plane, and adds the cells that could not be read to `failed`. */
async function loadRaw(tile: Tile, channel: Channel, needs: Needs, loading: Loading, failed: Box[]): Promise<Plane> {
  const { layout, band } = channel;
  const { arena } = loading;
  const { call } = arena.kernels;
  const size = sampleBytes(layout.type);
  const pixelBytes = size * samplesPerPixel(layout);
  const plane = new Plane(arena, PlaneKind.Raw, tile.grid, windowAround(needs), size);
  // From the grid's rows to the file's, and back.
  const flipped = ([left, top, right, bottom]: Box): Box =>
    tile.southUp ? [left, layout.height - bottom, right, layout.height - top] : [left, top, right, bottom];

  const take = (cells: Box, pixel: number, rowBytes: number): void => {
    const from = pixel + (layout.planar ? 0 : band * size);
    const to = plane.at(cells[0], tile.southUp ? layout.height - 1 - cells[1] : cells[1]);
    const step = tile.southUp ? -plane.rowBytes : plane.rowBytes;
    call.setRectangle(from, pixelBytes, rowBytes, to, step, cells[2] - cells[0], cells[3] - cells[1]);
    call.placeRawSamples(size);
  };
  const fail = (cells: Box, fault: Fault): void => {
    const lost = flipped(cells);
    failed.push(lost);
    for (let at = 0; at < needs.length; at += 4) {
      if (!isEmptyBox(needs, at) && boxesMeet(lost, needs, at)) loading.onFault(at / 4, fault);
    }
  };
  const own = loading.own ? flipped(cellsUnder(tile.grid, loading.own, 0, -LINE_TOLERANCE)) : emptyBox();
  await loading.loader.load(layout, { blocks: blocksNeeded(channel, tile.southUp, needs), own, take, fail });
  return plane;
}

/** Makes one rectangle of `from` and `to` the kernels' source and target. */
function select(from: Plane, to: Plane, boxes: ArrayLike<number>, at: number, { call }: Kernels): void {
  const source = from.at(boxes[at], boxes[at + 1]);
  const target = to.at(boxes[at], boxes[at + 1]);
  const width = boxes[at + 2] - boxes[at];
  call.setRectangle(source, from.cellBytes, from.rowBytes, target, to.rowBytes, width, boxes[at + 3] - boxes[at + 1]);
}

/** Raw samples as values or codes. */
function convert(tile: Tile, raw: Plane, mask: Plane | undefined, needs: Needs, loading: Loading): Plane {
  const { arena, kind } = loading;
  const { kernels } = arena;
  const plane = new Plane(arena, kind, tile.grid, raw.window);
  const reading = arena.put(Float64Array.from(tile.reading));
  const recode = loading.recode ? arena.put(loading.recode) : 0;
  if (recode) kernels.call.prepareCodes(reading, recode);
  let cells = 0;
  for (let at = 0; at < needs.length; at += 4) cells += cellCount(needs, at);
  // Scattered plots need a small part of their window; crowded ones would have cells converted twice.
  const boxes = cells < cellCount(raw.window) ? needs : Float64Array.from(raw.window);
  for (let at = 0; at < boxes.length; at += 4) {
    if (isEmptyBox(boxes, at)) continue;
    select(raw, plane, boxes, at, kernels);
    kernels.call.placeSamples(kind, reading, recode);
    if (!mask) continue;
    select(mask, plane, boxes, at, kernels);
    kernels.call.placeMask(kind, mask.cellBytes);
  }
  return plane;
}

/** The needed cells of one tile. At least one need must have cells, and all must lie within the tile. */
export async function loadTile(tile: Tile, needs: Needs, loading: Loading): Promise<Plane> {
  const failed: Box[] = [];
  const [raw, mask] = await Promise.all([
    loadRaw(tile, tile, needs, loading, failed),
    tile.mask && loadRaw(tile, tile.mask, needs, loading, failed),
  ]);
  const plane = loading.kind === PlaneKind.Raw ? raw : convert(tile, raw, mask, needs, loading);
  for (const lost of failed) plane.clear(lost);
  return plane;
}
