import * as z from 'zod';
import { PlotproofError } from '../../core/errors.js';
import {
  boundsOf,
  boxPolygon,
  epsgOf,
  loadTransform,
  polygonsMeet,
  transformPolygons,
  withCrs,
  type Polygonal,
} from '../../geo/bbox-polygons.js';
import type { Box } from '../../geo/box.js';
import { isoTime, parseTime } from '../../geo/time.js';
import type { Raster } from '../../raster/raster.js';
import { Rasters } from '../../raster/rasters.js';
import { optional, parseWith, percentage, polygonal, time } from '../schema.js';
import { parseBands, type Bands } from './bands.js';
import { fileOfSource, findTileFiles } from './tile-files.js';
import type { CollectionBand, CollectionTile, ImageryOptions, SampleFormat } from './types.js';

export const tileSchema = z.strictObject({
  id: optional(z.string()),
  path: z.string().min(1),
  sensingTime: optional(time),
  cloudCoverage: optional(percentage),
  coverGeometry: optional(polygonal),
  tileGeometry: optional(polygonal),
});

export interface Ingested {
  /** The collection's bands and nodata, completed from this tile. */
  bands: Bands;
  noData?: number;
  tile: CollectionTile & { tileGeometry: Polygonal };
}

/** Pieces that an outline's edges are cut into, so that they bend as they should in another system. */
export const OUTLINE_PIECES = 16;
/** The side beyond which a block is slow to read, and an image needs overviews. */
const LARGE = 2048;

function refuse({ name }: Raster, cause: string): never {
  throw new PlotproofError('invalid_file', `${name}: ${cause}`);
}

export function extentOf({ grid, levels }: Raster): Box {
  const { width, height } = levels[0].image.layout;
  return [grid.left, grid.top - height * grid.dy, grid.left + width * grid.dx, grid.top];
}

function slownessOf({ levels }: Raster): string[] {
  const { width, height, blockWidth, blockHeight, tiled, bands, planar } = levels[0].image.layout;
  return [
    Math.max(blockWidth, blockHeight) > LARGE && `it is stored in ${tiled ? 'very large tiles' : 'strips'}`,
    Math.max(width, height) > LARGE && levels.length === 1 && 'it has no overviews',
    !planar && bands > 10 && width * height > 512 * 512 && `its ${bands} bands are interleaved`,
  ].filter((cause) => cause !== false);
}

function automaticBands(files: Map<string, Raster>, noData?: number): Omit<Ingested, 'tile'> {
  const values = new Set([...files.values()].map(({ nodata }) => (Number.isFinite(nodata) ? nodata! : undefined)));
  const shared = noData ?? (values.size === 1 ? [...values][0] : undefined);
  const bands = [...files].flatMap(([source, { bands, nodata }]) =>
    bands.map((_, index): [string, CollectionBand] => [
      bands.length > 1 ? `${source}_${index + 1}` : source,
      { source, bandIndex: index + 1, ...(shared === undefined && Number.isFinite(nodata) && { noData: nodata }) },
    ]),
  );
  return { bands: parseBands(Object.fromEntries(bands)), noData: shared };
}

function completeBand(name: string, band: CollectionBand, raster: Raster): CollectionBand {
  const { bits, type, bands } = raster.levels[0].image.layout;
  const format = type.replace(/\d+/, '').toUpperCase() as SampleFormat;
  const { bandIndex = 1, bitDepth = bits, sampleFormat = format } = band;
  if (bandIndex > bands) refuse(raster, `band ${name} is its number ${bandIndex}, but it has only ${bands}`);
  if (bitDepth !== bits) refuse(raster, `it has ${bits} bits to a sample, but band ${name} has ${bitDepth}`);
  if (sampleFormat !== format) refuse(raster, `its samples are ${format}, but band ${name} is ${sampleFormat}`);
  return { ...band, bandIndex, bitDepth, sampleFormat };
}

function outlineOf([first, ...others]: Raster[]): Polygonal {
  const extent = extentOf(first);
  for (const other of others) {
    if (other.frame !== first.frame) refuse(other, `its reference system is not that of ${first.name}`);
    const slack = Math.max(first.grid.dx, other.grid.dx) / 2;
    if (extentOf(other).some((side, i) => Math.abs(side - extent[i]) > slack)) {
      refuse(
        other,
        `its bounding box (${extentOf(other).join(', ')}) is not that of ${first.name} (${extent.join(', ')})`,
      );
    }
  }
  if (first.epsg !== null && !first.frame.spec.affine) return withCrs(boxPolygon(extent), first.epsg);
  return withCrs(transformPolygons(boxPolygon(extent), first.frame.inverse, OUTLINE_PIECES), 4326);
}

async function checkCover(cover: Polygonal, outline: Polygonal, raster: Raster): Promise<void> {
  const transform = await loadTransform(epsgOf(outline), epsgOf(cover));
  if (polygonsMeet(cover, transformPolygons(outline, transform, OUTLINE_PIECES))) return;
  const place = `${boundsOf(cover).join(', ')} in EPSG:${epsgOf(cover)}`;
  refuse(raster, `the cover geometry (${place}) lies outside the tile; does it name its system in "crs"?`);
}

/** Reads a tile's headers and checks them against its collection. A refusal names the file and the cause. */
export async function ingestTile(
  collection: Partial<Omit<Ingested, 'tile'>>,
  input: CollectionTile,
  options: ImageryOptions = {},
): Promise<Ingested> {
  const tile = parseWith(tileSchema, input, 'tile');
  const given = collection.bands && parseBands(collection.bands);
  const known = given && [...new Set(Object.values(given).map(({ source }) => source))];
  const { path, sources } = await findTileFiles(tile.path, known, options);
  const rasters = new Rasters(options);
  try {
    const files = new Map<string, Raster>();
    for (const source of sources) files.set(source, await rasters.open(fileOfSource(path, source)));
    const { bands, noData } = given ? { ...collection, bands: given } : automaticBands(files, collection.noData);
    for (const [name, band] of Object.entries(bands)) bands[name] = completeBand(name, band, files.get(band.source)!);
    const tileGeometry = outlineOf([...files.values()]);
    if (tile.coverGeometry) await checkCover(tile.coverGeometry, tileGeometry, files.get(sources[0])!);

    for (const raster of files.values()) {
      const causes = slownessOf(raster).join(', and ');
      if (causes) options.onWarning?.(`${raster.name}: is slow to read, as ${causes}; use gdal_translate -of COG`);
    }
    for (const [name, { source, noData: value = noData }] of Object.entries(bands)) {
      const { name: file, nodata } = files.get(source)!;
      if (value == null || !Number.isFinite(nodata) || nodata === value) continue;
      options.onWarning?.(`${file}: its nodata is ${nodata}, which counts as data, since band ${name} has ${value}`);
    }
    const sensingTime = tile.sensingTime && isoTime(parseTime(tile.sensingTime).getTime());
    return { bands, noData, tile: { ...tile, path, sensingTime, tileGeometry } };
  } finally {
    await rasters.close();
  }
}
