import type { Band } from '../../raster/mosaic.js';
import type { Recode } from './recode.js';
import type { Tile } from './tile.js';

/** A band as a measure sees it: as float64 values with NaN for no data, or with `recode` as 16-bit codes. */
export interface Input {
  band: Band;
  recode?: Recode;
  /** Makes a no of each 8-connected patch of yes up to this size. Cells where input `unless` says yes are in no patch. */
  patches?: { hectares: number; unless?: number };
}

/** An input as it crosses to a worker. */
export interface PlannedInput {
  /** In order of precedence. */
  tiles: Tile[];
  /** As `packRecode` gives it. */
  recode?: Float64Array;
  patches?: Input['patches'];
  /** Whether a tile that should be there could not be opened. */
  hasGaps: boolean;
}

/** The most cells around a plot that are read to find how large a patch is. One that runs further is kept. */
export const WIDEST_HALO = 1024;

/** The cells around a plot within which every patch is known to be large enough or not. */
export function haloFor(hectares: number, cellHectares: number): number {
  return Math.min(WIDEST_HALO, Math.ceil((1.05 * hectares) / cellHectares) + 1) || WIDEST_HALO;
}

/** Most patches are settled within this many cells, so more are read only where one is not. */
export const FIRST_HALO = 16;
