// Saves the cells of a band that lie under some boxes. Every other cell is written as no data, never as 0: a plot that
// was not pulled must come out unobserved, not cleared.
import { mapLimited, memo } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import { boxAround, clipBox, type Box } from '../../geo/box.js';
import { boxOfCells } from '../../geo/cells.js';
import { LON_LAT } from '../../geo/frame.js';
import type { Band } from '../../raster/mosaic.js';
import { sampleBytes } from '../../raster/sample-types.js';
import { CELL_ARRAYS, type Cells, type CellType } from '../../raster/write/cells.js';
import { writeGeoTiff } from '../../raster/write/geotiff.js';
import type { Engine } from '../../zonal/engine.js';
import { haloFor } from '../../zonal/overlay/input.js';
import { adjustNeeds, blocksNeeded, type Needs } from '../../zonal/overlay/needs.js';
import { allCells, type Tile } from '../../zonal/overlay/tile.js';
import { openInputs, type OpenTile } from '../../zonal/plan/open-inputs.js';
import { cellTransform, sourceNeeds } from '../../zonal/worker/warp.js';
import type readWindows from '../../zonal/worker/window.job.js';

const BLOCK = 128;
/** The side of a file, in cells. One file is in memory at a time. */
const FILE = 64 * BLOCK;
/** The grid on which the boxes are laid before they are moved to a tile's. */
const DEGREES = { frame: LON_LAT, grid: { left: 0, top: 0, dx: 1e-4, dy: 1e-4 } };

function needsIn({ tile, frame, cellHectares }: OpenTile, boxes: Float64Array, patchHectares: number): Needs {
  const { dx } = DEGREES.grid;
  const cells = boxes.map((_, i) => (i % 2 === 0 ? boxes[i] / dx : -boxes[i ^ 2] / dx));
  const [west, , east] = boxOfCells(tile.grid, allCells(tile));
  const transform = cellTransform(DEGREES, { frame, grid: tile.grid }, (west + east) / 2);
  const halo = patchHectares > 0 ? haloFor(patchHectares, cellHectares / 2) : 0;
  return adjustNeeds(sourceNeeds(cells, transform, [-halo, -halo, Infinity, Infinity]), [0, 0], halo, allCells(tile));
}

/** The smallest type that holds every value of the tile, and no data besides. */
function storageFor({ layout, reading: [, , , scale, offset] }: Tile): { type: CellType; nodata: number } {
  if (scale !== 1 || offset !== 0) return { type: 'float64', nodata: NaN };
  if (layout.type === 'uint8') return { type: 'uint16', nodata: 65_535 };
  return { type: layout.type === 'float32' || sampleBytes(layout.type) <= 2 ? 'float32' : 'float64', nodata: NaN };
}

async function writeFile(
  engine: Engine,
  { tile, raster }: OpenTile,
  epsg: number,
  windows: Box[],
): Promise<Uint8Array> {
  const { type, nodata } = storageFor(tile);
  const around = boxAround(windows.flat());
  const [left, top] = [around[0] - (around[0] % BLOCK), around[1] - (around[1] % BLOCK)];
  const keyOf = (column: number, row: number): number => row * FILE + column;
  const rows = new Map<number, Box[]>();
  for (const cells of windows) memo(rows, Math.floor(cells[1] / BLOCK), () => []).push(cells);

  const blocks = new Map<number, Cells[]>();
  await mapLimited([...rows.values()], 4 * engine.workers, async (row) => {
    const read = await engine.run<typeof readWindows>('window', () => row.map((cells) => ({ tile, cells })), 4);
    row.forEach(([column, line, end], i) => {
      const block = new CELL_ARRAYS[type](BLOCK * BLOCK).fill(nodata);
      const width = end - column;
      read[i].forEach((value, at) => {
        if (!Number.isNaN(value))
          block[((line % BLOCK) + Math.floor(at / width)) * BLOCK + (column % BLOCK) + (at % width)] = value;
      });
      blocks.set(keyOf(Math.floor((column - left) / BLOCK), Math.floor((line - top) / BLOCK)), [block]);
    });
  });
  const [west, , , north] = boxOfCells(tile.grid, [left, top, left, top]);
  return writeGeoTiff({
    width: around[2] - left,
    height: around[3] - top,
    origin: [west, north],
    cellSize: [tile.grid.dx, tile.grid.dy],
    epsg,
    geographic: raster.frame.period === 360,
    type,
    nodata,
    tileSize: BLOCK,
    block: (column, row) => blocks.get(keyOf(column, row)) ?? null,
  });
}

export interface PulledFile {
  bytes: Uint8Array;
  /** The reference system, where it has no EPSG code and the file therefore names a wrong one. */
  crs?: string;
}

/** GeoTIFFs with a band's values under boxes of longitude and latitude, and as far around as patches need. At least one. */
export async function* pullBand(
  engine: Engine,
  band: Band,
  boxes: Float64Array,
  patchHectares = 0,
): AsyncGenerator<PulledFile> {
  const [{ tiles, missing }] = await openInputs([{ band }], boxes, engine.rasters);
  if (missing.length > 0) throw missing[0].error;
  let isEmpty = true;
  for (const open of tiles) {
    const { tile, raster, frame } = open;
    if (frame.spec.affine)
      throw new PlotproofError('unsupported', `${raster.name}: a rotated raster cannot be pulled; copy the file`);
    const epsg = frame === LON_LAT ? 4326 : raster.epsg;
    const layout = { ...tile.layout, blockWidth: BLOCK, blockHeight: BLOCK, planar: false };
    const files = new Map<string, Box[]>();
    for (const cells of blocksNeeded({ layout, band: 0 }, false, needsIn(open, boxes, patchHectares)).values()) {
      memo(files, `${Math.floor(cells[0] / FILE)} ${Math.floor(cells[1] / FILE)}`, () => []).push(
        clipBox(cells, allCells(tile)),
      );
    }
    for (const windows of files.values()) {
      isEmpty = false;
      yield {
        bytes: await writeFile(engine, open, epsg ?? 3857, windows),
        crs: epsg ? undefined : frame.spec.definition,
      };
    }
  }
  const nothing = { width: 1, height: 1, origin: [0, 0] as [number, number], cellSize: 0.001, epsg: 4326, nodata: 0 };
  if (isEmpty) yield { bytes: writeGeoTiff({ ...nothing, bands: [new Uint8Array(1)] }) };
}
