import type { FileInput } from '../core/byte-source.js';
import { mapLimited } from '../core/collections.js';
import { hasCode, messageOf, PlotproofError } from '../core/errors.js';
import type { Box } from '../geo/box.js';
import type { RasterSource, TileSet } from './mosaic-source.js';
import type { Raster } from './raster.js';
import type { Rasters } from './rasters.js';
import { isFileInput } from './sources/open.js';
import { hasPlaceholders, tileBounds, tileName } from './tile-names.js';

/** One band of a raster or mosaic. */
export interface Band<File = FileInput> {
  source: RasterSource<File>;
  /** From 1. Default 1. */
  band?: number;
  /** Replaces the file's nodata value; null means that it has none. */
  nodata?: number | null;
  /** Replace the file's own: a value is its raw sample × `scale` + `offset`. */
  scale?: number;
  offset?: number;
  /** Replaces the file's reference system: an EPSG code, a proj string or WKT. */
  crs?: string | number;
}

/** A file that should be there and could not be opened. */
export interface MissingTile {
  /** Its longitudes and latitudes, as far as its name tells. */
  bounds: Box;
  error: PlotproofError;
}

export interface Mosaic {
  /** In order of precedence. */
  rasters: Raster[];
  missing: MissingTile[];
}

const WORLD: Box = [-180, -90, 180, 90];
const OPENED_AT_ONCE = 12;
/** Degrees around a plot in which tiles are opened too, since a patch of forest may run on into them. */
const MARGIN = 0.01;

/** A source as a tile set, if it is one. */
export function asTileSet(source: RasterSource): TileSet | undefined {
  if (typeof source === 'string') return /\{\w+:[NE0]+\}/.test(source) ? { template: source } : undefined;
  return Array.isArray(source) || isFileInput(source) ? undefined : source;
}

async function openBand(file: FileInput, { band = 1, crs }: Band, rasters: Rasters): Promise<Raster> {
  const raster = await rasters.open(file, crs);
  const count = raster.bands.length;
  if (!Number.isInteger(band) || band < 1 || band > count) {
    throw new PlotproofError(
      'invalid_option',
      `${raster.name}: there is no band ${band}; it has ${count === 1 ? '1 band' : `bands 1 to ${count}`}`,
    );
  }
  return raster;
}

/** The tile from the first mirror that has it, or null if the publisher does not issue it. */
async function openTile(set: TileSet, bounds: Box, band: Band, rasters: Rasters): Promise<Raster | null> {
  const open = (template: string, tile: Box): Promise<Raster> =>
    openBand(tileName(template, tile, set.corner ?? 'nw'), band, rasters);
  const errors: unknown[] = [];
  let unconfirmedAbsences = 0;
  let absent = false;
  for (const template of [set.template].flat()) {
    try {
      return await open(template, bounds);
    } catch (error) {
      const isAbsence = hasCode(error, 'not_found') && hasPlaceholders(template);
      if (!isAbsence) errors.push(error);
      else if (!set.probe) unconfirmedAbsences++;
      else {
        const [probe] = tileBounds([...set.probe, ...set.probe], set.tileSize ?? 10, 0);
        await open(template, probe).then(
          () => (absent = true),
          (cause) =>
            errors.push(
              new PlotproofError(
                'not_found',
                `${messageOf(cause)}, though that tile should exist: the set may have moved`,
              ),
            ),
        );
      }
    }
  }
  if (absent || (unconfirmedAbsences > 0 && errors.length === 0)) return null;
  const [first] = errors;
  throw first instanceof PlotproofError ? new PlotproofError(first.code, errors.map(messageOf).join('; ')) : first;
}

/** Opens the files of a band that can matter to these boxes of longitude and latitude (a flat list). */
export async function openMosaic(band: Band, boxes: ArrayLike<number>, rasters: Rasters): Promise<Mosaic> {
  const set = asTileSet(band.source);
  const wanted: { bounds: Box; open: () => Promise<Raster | null> }[] = [];
  if (set) {
    const isTiled = [set.template].flat().some(hasPlaceholders);
    for (const bounds of isTiled ? tileBounds(boxes, set.tileSize ?? 10, MARGIN) : [WORLD]) {
      wanted.push({ bounds, open: () => openTile(set, bounds, band, rasters) });
    }
  } else {
    for (const file of [band.source].flat() as FileInput[])
      wanted.push({ bounds: WORLD, open: () => openBand(file, band, rasters) });
  }

  const results = await mapLimited(wanted, OPENED_AT_ONCE, ({ bounds, open }) =>
    open().catch((error: unknown): MissingTile => {
      rasters.options.signal?.throwIfAborted();
      return {
        bounds,
        error:
          error instanceof PlotproofError
            ? error
            : new PlotproofError('unreachable', messageOf(error), { cause: error }),
      };
    }),
  );
  const mosaic: Mosaic = { rasters: [], missing: [] };
  for (const result of new Set(results)) {
    if (result && 'error' in result) mosaic.missing.push(result);
    else if (result) mosaic.rasters.push(result);
  }
  return mosaic;
}
