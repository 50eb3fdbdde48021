// Cuts a frame into regions along the edges of raster blocks, and finds the polygons in each.
import { boxAround, type Box } from '../../geo/box.js';
import { boxOfCells, cellsUnder, LINE_TOLERANCE } from '../../geo/cells.js';
import type { Grid } from '../../geo/frame.js';
import { sampleBytes } from '../../raster/sample-types.js';
import { samplesPerPixel } from '../../raster/tiff/layout.js';
import type { OpenInput, OpenTile } from './open-inputs.js';

export interface Division {
  /** Its cells are the regions. */
  grid: Grid;
  /** The regions that tiles can lie in. One more on each side is endless. */
  extent: Box;
  /** How many rows of regions share blocks, and should go to one worker. 0 if no two regions do. */
  sharingRows: number;
}

export interface RegionParts {
  box: Box;
  row: number;
  parts: number[];
}

/** The bytes of planes that a region may take for each input, and for all together. */
const BYTES_FOR_INPUT = 4 * 1024 * 1024;
const BYTES_FOR_ALL = 24 * 1024 * 1024;
const FEWEST_STRIP_ROWS = 32;

/** The bytes that decoding a hectare of a tile gives. */
function density({ tile, cellHectares }: OpenTile): number {
  return (sampleBytes(tile.layout.type) * samplesPerPixel(tile.layout)) / cellHectares;
}

/** The tile that is dearest to decode, whose blocks the regions follow. */
export function leadOf(tiles: readonly OpenTile[]): OpenTile {
  return tiles.reduce((lead, other) => (density(other) > 1.01 * density(lead) ? other : lead));
}

/** The columns and rows of the lead tile in a region. */
function regionSize(lead: OpenTile, inputs: readonly OpenInput[], isRaw: boolean): [number, number] {
  const bytesInCell = inputs.reduce((sum, { tiles, recode }) => {
    const converted = isRaw ? 0 : recode ? 2 : 8;
    const each = tiles.map(({ tile, cellHectares }) => (sampleBytes(tile.layout.type) + converted) / cellHectares);
    return sum + each.reduce((a, b) => Math.max(a, b), 0) * lead.cellHectares;
  }, 0);
  const cells = Math.max(1, Math.min(BYTES_FOR_ALL, BYTES_FOR_INPUT * inputs.length * (isRaw ? 1 : 2)) / bytesInCell);
  const { blockWidth, blockHeight, tiled } = lead.tile.layout;
  const side = Math.ceil(Math.sqrt(cells));
  const rows = tiled ? blockHeight : Math.max(blockHeight, FEWEST_STRIP_ROWS);
  if (blockWidth * rows > 8 * cells) return [side, side];
  const inBlocks = (length: number, block: number): number => Math.max(1, Math.round(length / block)) * block;
  if (!tiled) return [blockWidth, inBlocks(Math.max(rows, cells / blockWidth), blockHeight)];
  // A row of regions has to keep the strips under it, so with strips about it is as low as can be.
  const hasStrips = inputs.some(({ tiles }) => tiles.some(({ tile }) => !tile.layout.tiled));
  const height = hasStrips ? blockHeight : inBlocks(side, blockHeight);
  return [inBlocks(cells / height, blockWidth), height];
}

/** `covered` is a flat list of the boxes in the lead's frame where some tile may have data. */
export function divide(lead: OpenTile, inputs: readonly OpenInput[], covered: number[], isRaw: boolean): Division {
  const [columns, rows] = regionSize(lead, inputs, isRaw);
  const { grid: cells, southUp, layout } = lead.tile;
  const top = southUp ? cells.top - layout.height * cells.dy : cells.top;
  const grid = { left: cells.left, top, dx: columns * cells.dx, dy: rows * cells.dy };
  const tiles = inputs.flatMap((input) => input.tiles);
  const isShared = tiles.some(({ tile }) => !tile.layout.tiled && (tile.layout !== layout || columns < layout.width));
  const tallest = tiles.reduce((most, { tile, cellHectares }) => {
    return Math.max(most, Math.min(tile.layout.blockHeight, 1024) * Math.sqrt(cellHectares / lead.cellHectares));
  }, 0);
  return {
    grid,
    extent: cellsUnder(grid, boxAround(covered), 0, -LINE_TOLERANCE / Math.max(columns, rows)),
    sharingRows: isShared || !layout.tiled ? Math.max(1, Math.round(Math.min(tallest, 1024) / rows)) : 0,
  };
}

/** The regions that hold some of the boxes, row by row. The endless ones are left out unless `outside` is set. */
export function regionsOf({ grid, extent }: Division, boxes: Float64Array, outside: boolean): RegionParts[] {
  const [firstColumn, firstRow, lastColumn, lastRow] = [extent[0] - 1, extent[1] - 1, extent[2], extent[3]];
  const across = lastColumn - firstColumn + 1;
  const columnOf = (x: number): number =>
    Math.max(firstColumn, Math.min(lastColumn, Math.floor((x - grid.left) / grid.dx)));
  const rowOf = (y: number): number => Math.max(firstRow, Math.min(lastRow, Math.floor((grid.top - y) / grid.dy)));
  const lists = new Map<number, number[]>();
  for (let at = 0; at < boxes.length; at += 4) {
    const west = columnOf(boxes[at]);
    const east = columnOf(boxes[at + 2]);
    for (let row = rowOf(boxes[at + 3]), south = rowOf(boxes[at + 1]); row <= south; row++) {
      for (let column = west; column <= east; column++) {
        const key = (row - firstRow) * across + column - firstColumn;
        const list = lists.get(key);
        if (list) list.push(at / 4);
        else lists.set(key, [at / 4]);
      }
    }
  }
  return [...lists]
    .sort(([a], [b]) => a - b)
    .map(([key, parts]) => {
      const [column, row] = [firstColumn + (key % across), firstRow + Math.floor(key / across)];
      const box = boxOfCells(grid, [
        column === firstColumn ? -Infinity : column,
        row === firstRow ? -Infinity : row,
        column === lastColumn ? Infinity : column + 1,
        row === lastRow ? Infinity : row + 1,
      ]);
      return { box, row, parts };
    })
    .filter(({ box }) => outside || box.every(Number.isFinite));
}
