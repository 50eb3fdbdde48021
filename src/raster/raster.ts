import { PlotproofError } from '../core/errors.js';
import type { RangeReader } from './sources/range-reader.js';
import { withDirectories, type Directory } from './tiff/directory.js';
import { readGeoreference, type Georeference } from './tiff/georeference.js';
import { readImage, type Image } from './tiff/image.js';
import { Tag } from './tiff/tags.js';

/** The raster at one resolution. */
export interface Level {
  image: Image;
  /** A band, from 0, whose zero cells are not valid: of an internal mask, or the image's own alpha band. */
  mask?: { image: Image; band: number };
}

/** An open GeoTIFF. */
export interface Raster extends Georeference {
  name: string;
  /** The full resolution, then the overviews from fine to coarse. */
  levels: Level[];
  nodata: number | null;
  /** A value is its raw sample × `scale` + `offset`. */
  bands: { scale: number; offset: number; description?: string }[];
}

const IS_OVERVIEW = 1;
const IS_MASK = 4;

function parseNodata(text: string | undefined): number | null {
  if (!text?.trim()) return null;
  return /inf/i.test(text) ? (text.includes('-') ? -Infinity : Infinity) : Number(text.replace(',', '.'));
}

function parseBands(metadata: string, count: number): Raster['bands'] {
  const bands: Raster['bands'] = Array.from({ length: count }, () => ({ scale: 1, offset: 0 }));
  for (const [, attributes, value] of metadata.matchAll(/<Item\b([^<>]*)>([^<]*)/g)) {
    const band = bands[Number(/\bsample="(\d+)"/.exec(attributes)?.[1])];
    const role = /\brole="(\w+)"/.exec(attributes)?.[1];
    if (band && role === 'description') band.description = value;
    else if (band && (role === 'scale' || role === 'offset')) band[role] = Number(value);
  }
  return bands;
}

async function readLevels(directories: Directory[], nodata: number | null): Promise<Level[]> {
  const kinds = await Promise.all(directories.map(async (directory) => (await directory.number(Tag.SubfileType)) ?? 0));
  // A directory that is neither an overview nor a mask begins another page, which is not part of this raster.
  const nextPage = kinds.findIndex((kind, i) => i > 0 && !(kind & (IS_OVERVIEW | IS_MASK)));
  const levels: Level[] = [];
  const masks: Image[] = [];
  for (const [i, directory] of directories.slice(0, nextPage < 0 ? undefined : nextPage).entries()) {
    try {
      if (i > 0 && kinds[i] & IS_MASK) masks.push(await readImage(directory, 0));
      else levels.push({ image: await readImage(directory, nodata ?? 0) });
    } catch (error) {
      // Analysis reads no overview, so one in a lossy codec is no reason to refuse the file.
      if (i === 0 || !(kinds[i] & IS_OVERVIEW) || !(error instanceof PlotproofError) || error.code !== 'unsupported')
        throw error;
    }
  }

  const { bands, bits } = levels[0].image.layout;
  const lastExtra = (await directories[0].numbers(Tag.ExtraSamples))?.at(-1);
  const hasAlpha =
    (lastExtra === 1 || lastExtra === 2) && (bands === 2 || bands === 4) && bits <= 16 && nodata === null;
  for (const level of levels) {
    const { width, height } = level.image.layout;
    const mask = masks.find(({ layout }) => layout.width === width && layout.height === height);
    if (mask) level.mask = { image: mask, band: 0 };
    else if (hasAlpha) level.mask = { image: level.image, band: bands - 1 };
  }
  return levels.sort((a, b) => b.image.layout.width - a.image.layout.width);
}

/** Reads a GeoTIFF's header. `crs` replaces its reference system. */
export function readRaster(reader: RangeReader, crs?: string | number): Promise<Raster> {
  return withDirectories(reader, async (directories) => {
    const [first] = directories;
    const nodata = parseNodata(await first.text(Tag.GdalNodata));
    const levels = await readLevels(directories, nodata);
    const { height, bands } = levels[0].image.layout;
    return {
      ...(await readGeoreference(first, height, crs)),
      name: reader.source.name,
      levels,
      nodata,
      bands: parseBands((await first.text(Tag.GdalMetadata)) ?? '', bands),
    };
  });
}
