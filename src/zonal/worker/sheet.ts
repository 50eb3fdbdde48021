import { alignedAt, isEmptyBox } from '../../geo/cells.js';
import type { FrameSpec, Grid } from '../../geo/frame.js';
import { adjustNeeds, windowAround, type Needs } from '../overlay/needs.js';
import { allCells, sameFrame, type Tile } from '../overlay/tile.js';
import { loadTile, type Loading } from './load-tile.js';
import { Plane } from './plane.js';

/** Tiles that share one grid, so that they can be read as one raster. */
export interface Sheet {
  frame: FrameSpec;
  grid: Grid;
  /** Each with the sheet's column and row of its first cell. */
  members: { tile: Tile; origin: [number, number] }[];
}

/** Only neighbours in the list are joined, which keeps the order of precedence. */
export function sheetsOf(tiles: readonly Tile[]): Sheet[] {
  const sheets: Sheet[] = [];
  for (const tile of tiles) {
    const last = sheets.at(-1);
    const { width, height } = tile.layout;
    const origin = last && sameFrame(last.frame, tile.frame) && alignedAt(last.grid, tile.grid, width, height);
    if (origin) last.members.push({ tile, origin });
    else sheets.push({ frame: tile.frame, grid: tile.grid, members: [{ tile, origin: [0, 0] }] });
  }
  return sheets;
}

/** The cells from the sheet's first tile to its last. */
export function sheetCells({ members }: Sheet): ReturnType<typeof windowAround> {
  const boxes = members.flatMap(({ tile, origin: [x, y] }) => [x, y, x + tile.layout.width, y + tile.layout.height]);
  return windowAround(Float64Array.from(boxes));
}

/** The needed cells of a sheet, of which there must be some. Where tiles overlap, the first with data wins. */
export async function loadSheet(sheet: Sheet, needs: Needs, loading: Loading): Promise<Plane> {
  const parts = sheet.members
    .map(({ tile, origin }) => ({ tile, origin, own: adjustNeeds(needs, [-origin[0], -origin[1]], 0, allCells(tile)) }))
    .filter(({ own }) => !isEmptyBox(windowAround(own)));
  const planes = await Promise.all(parts.map(({ tile, own }) => loadTile(tile, own, loading)));
  const window = windowAround(needs);
  const isWhole = planes.length === 1 && planes[0].grid === sheet.grid && String(planes[0].window) === String(window);
  if (isWhole) return planes[0];
  const joined = new Plane(loading.arena, loading.kind, sheet.grid, window).clear();
  planes.forEach((plane, i) => joined.fillFrom(plane, parts[i].origin));
  return joined;
}
