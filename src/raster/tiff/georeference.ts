import { hasCode, PlotproofError } from '../../core/errors.js';
import { loadCrs } from '../../geo/epsg.js';
import { loadFrame, type Frame, type Grid } from '../../geo/frame.js';
import type { Directory } from './directory.js';
import { pixelIsPoint, readGeoKeys, referenceSystem } from './geokeys.js';
import { Tag } from './tags.js';

export interface Georeference {
  frame: Frame;
  grid: Grid;
  /** Whether the file's first row is the grid's last. */
  southUp: boolean;
  epsg: number | null;
}

/** x = a + b column + c row, y = d + e column + f row. */
type Affine = [number, number, number, number, number, number];

async function readAffine(directory: Directory): Promise<Affine | undefined> {
  const scale = await directory.numbers(Tag.PixelScale);
  const tiepoint = await directory.numbers(Tag.Tiepoint);
  if (scale?.[0] && scale[1] && tiepoint) {
    const [column, row, , x, y] = tiepoint;
    // GDAL reads a negative y scale as north-up too, and the files that have one were checked with GDAL.
    const dy = Math.abs(scale[1]);
    return [x - column * scale[0], scale[0], 0, y + row * dy, 0, -dy];
  }
  const matrix = await directory.numbers(Tag.Transformation);
  return matrix && [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
}

/** Where an image's cells lie. `crs` replaces the file's own system. */
export async function readGeoreference(
  directory: Directory,
  height: number,
  crs?: string | number,
): Promise<Georeference> {
  const { name } = directory.reader.source;
  const affine = await readAffine(directory);
  if (!affine || !affine.every(Number.isFinite) || affine[1] * affine[5] === affine[2] * affine[4]) {
    const cause = directory.list(Tag.Tiepoint)
      ? 'it has only control points; warp it first'
      : 'it has no position or cell size';
    throw new PlotproofError('invalid_file', `${name}: the raster is not georeferenced (${cause})`);
  }
  const keys = await readGeoKeys(directory);
  const [, b, c, , e, f] = affine;
  const shift = pixelIsPoint(keys) ? 0.5 : 0;
  const a = affine[0] - shift * (b + c);
  const d = affine[3] - shift * (e + f);

  try {
    const system = crs ?? (await referenceSystem(keys));
    if (system === undefined)
      throw new PlotproofError('unsupported', 'the raster has no reference system that can be read');
    const { definition } = await loadCrs(system);
    const epsg = typeof system === 'number' ? system : null;
    if (c === 0 && e === 0 && b > 0) {
      const grid = { left: a, top: f > 0 ? d + f * height : d, dx: b, dy: Math.abs(f) };
      return { frame: await loadFrame({ definition }), grid, southUp: f > 0, epsg };
    }
    // A rotated or mirrored raster is upright in a frame of its own, whose unit is its cell.
    const frame = await loadFrame({ definition, affine: [a, b, -c, d, e, -f] });
    return { frame, grid: { left: 0, top: 0, dx: 1, dy: 1 }, southUp: false, epsg };
  } catch (cause) {
    if (!hasCode(cause, 'unsupported')) throw cause;
    throw new PlotproofError(
      'unsupported',
      `${name}: ${cause.message}; name one with --raster-crs, or with "crs" in a layer`,
      { cause },
    );
  }
}
