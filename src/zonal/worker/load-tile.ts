import type { Fault } from '../../core/errors.js';
import type { Arena } from '../../core/kernels.js';
import { boxesMeet, clipBox, padBox, type Box } from '../../geo/box.js';
import { boxOfCells, cellCount, isEmptyBox, LINE_TOLERANCE } from '../../geo/cells.js';
import { sampleBytes } from '../../raster/sample-types.js';
import { blockOrigin, samplesPerPixel } from '../../raster/tiff/layout.js';
import { blocksNeeded, windowAround, type Needs } from '../overlay/needs.js';
import { allCells, type Channel, type Tile } from '../overlay/tile.js';
import type { BlockLoader, BlockUse } from './blocks.js';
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

function sticksOut(tile: Tile, cells: Box, own: Box | undefined): boolean {
  if (!own) return true;
  const box = padBox(boxOfCells(tile.grid, cells), -LINE_TOLERANCE * tile.grid.dx, -LINE_TOLERANCE * tile.grid.dy);
  return box[0] < own[0] || box[1] < own[1] || box[2] > own[2] || box[3] > own[3];
}

/** Copies the needed samples of a band into a plane, and adds the cells that could not be read to `failed`. */
async function loadRaw(tile: Tile, channel: Channel, needs: Needs, loading: Loading, failed: Box[]): Promise<Plane> {
  const { layout, band } = channel;
  const { arena } = loading;
  const { call } = arena.kernels;
  const size = sampleBytes(layout.type);
  const pixelBytes = size * samplesPerPixel(layout);
  const plane = new Plane(arena, PlaneKind.Raw, tile.grid, windowAround(needs), size);
  const northUp = ([left, top, right, bottom]: Box): Box =>
    tile.southUp ? [left, layout.height - bottom, right, layout.height - top] : [left, top, right, bottom];

  const uses = [...blocksNeeded(channel, tile.southUp, needs)].map(([block, cells]): [number, BlockUse] => {
    const [column, row] = blockOrigin(layout, block);
    const whole = clipBox([column, row, column + layout.blockWidth, row + layout.blockHeight], allCells(tile));
    const [left, top, right, bottom] = cells;
    const take = (samples: number, rowBytes: number): void => {
      const from = samples + (top - row) * rowBytes + (left - column) * pixelBytes + (layout.planar ? 0 : band * size);
      const to = plane.at(left, tile.southUp ? layout.height - 1 - top : top);
      call.setRectangle(
        from,
        pixelBytes,
        rowBytes,
        to,
        (tile.southUp ? -1 : 1) * plane.rowBytes,
        right - left,
        bottom - top,
      );
      call.placeRawSamples(size);
    };
    const fail = (fault: Fault): void => {
      const lost = northUp(cells);
      failed.push(lost);
      for (let at = 0; at < needs.length; at += 4) {
        if (!isEmptyBox(needs, at) && boxesMeet(lost, needs, at)) loading.onFault(at / 4, fault);
      }
    };
    return [block, { cells, keep: sticksOut(tile, northUp(whole), loading.own), take, fail }];
  });
  await loading.loader.load(layout, uses);
  return plane;
}

/** The needed cells of one tile. At least one need must have cells, and all must lie within the tile. */
export async function loadTile(tile: Tile, needs: Needs, loading: Loading): Promise<Plane> {
  const { arena, kind } = loading;
  const { call } = arena.kernels;
  const failed: Box[] = [];
  const [raw, mask] = await Promise.all([
    loadRaw(tile, tile, needs, loading, failed),
    tile.mask && loadRaw(tile, tile.mask, needs, loading, failed),
  ]);
  if (kind === PlaneKind.Raw) return raw;

  const plane = new Plane(arena, kind, tile.grid, raw.window);
  const reading = arena.put(Float64Array.from(tile.reading));
  const recode = loading.recode ? arena.put(loading.recode) : 0;
  if (recode) call.prepareCodes(reading, recode);
  let cells = 0;
  for (let at = 0; at < needs.length; at += 4) cells += cellCount(needs, at);
  // Scattered plots need a small part of their window; crowded ones would have cells converted twice.
  const boxes = cells < cellCount(raw.window) ? needs : raw.window;
  const select = (from: Plane, at: number): void => {
    const [column, row] = [boxes[at], boxes[at + 1]];
    const [width, height] = [boxes[at + 2] - column, boxes[at + 3] - row];
    call.setRectangle(
      from.at(column, row),
      from.cellBytes,
      from.rowBytes,
      plane.at(column, row),
      plane.rowBytes,
      width,
      height,
    );
  };
  for (let at = 0; at < boxes.length; at += 4) {
    if (isEmptyBox(boxes, at)) continue;
    select(raw, at);
    call.placeSamples(kind, reading, recode);
    if (!mask) continue;
    select(mask, at);
    call.placeMask(kind, mask.cellBytes);
  }
  for (const lost of failed) plane.clear(lost);
  return plane;
}
