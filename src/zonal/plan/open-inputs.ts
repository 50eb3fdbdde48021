import type { Box } from '../../geo/box.js';
import { areaScale, lonLatBounds, type Frame } from '../../geo/frame.js';
import { openMosaic, type MissingTile } from '../../raster/mosaic.js';
import type { Raster } from '../../raster/raster.js';
import type { Rasters } from '../../raster/rasters.js';
import type { Input, PlannedInput } from '../overlay/input.js';
import { packRecode } from '../overlay/recode.js';
import { tileBox, tileOf, type Tile } from '../overlay/tile.js';

/** A tile with what the planner asks of it. */
export interface OpenTile {
  tile: Tile;
  raster: Raster;
  frame: Frame;
  /** Longitudes and latitudes that hold all of it. */
  bounds: Box;
  /** The hectares of a cell at its middle. */
  cellHectares: number;
}

export interface OpenInput extends Omit<PlannedInput, 'tiles'> {
  tiles: OpenTile[];
  missing: MissingTile[];
}

function describe(raster: Raster, tile: Tile): OpenTile {
  const { frame } = raster;
  const box = tileBox(tile);
  const { dx, dy } = tile.grid;
  const scale = areaScale(frame, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, Math.min(dx, dy));
  return { tile, raster, frame, bounds: lonLatBounds(frame, box), cellHectares: scale * dx * dy || 1 };
}

/**
 * Opens the files of each input that can matter to these boxes of longitude and latitude.
 * `levelOf` picks an overview for pictures; analysis reads the full resolution.
 */
export function openInputs(
  inputs: readonly Input[],
  boxes: ArrayLike<number>,
  rasters: Rasters,
  levelOf?: (full: OpenTile) => number,
): Promise<OpenInput[]> {
  return Promise.all(
    inputs.map(async ({ band, recode, patches }) => {
      const { rasters: opened, missing } = await openMosaic(band, boxes, rasters);
      const tiles = opened.map((raster) => {
        const full = describe(raster, tileOf(raster, band));
        return levelOf ? describe(raster, tileOf(raster, band, levelOf(full))) : full;
      });
      return { tiles, missing, recode: recode && packRecode(recode), patches, hasGaps: missing.length > 0 };
    }),
  );
}

/** The input for a worker, with these of its tiles. */
export function plannedInput({ recode, patches, hasGaps }: OpenInput, tiles: Tile[]): PlannedInput {
  return { tiles, recode, patches, hasGaps };
}
