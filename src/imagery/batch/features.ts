// The features of a batch: the tiles of a grid, or the polygons of a GeoPackage.
import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import {
  boundsOf,
  boxPolygon,
  isPolygonal,
  loadTransform,
  polygonsMeet,
  transformPolygons,
  type Polygonal,
} from '../../geo/bbox-polygons.js';
import { boxesMeet, type Box } from '../../geo/box.js';
import { epsgCode } from '../../geo/epsg.js';
import { readGeoPackage } from '../../plots/formats/geopackage.js';
import type { Layer, PlotRecord } from '../../plots/layer.js';
import { textOf } from '../../plots/text/fold.js';
import { placeOf, sidesOf, type Area, type Size } from '../sampling/area.js';
import { tilesOf, type GridChoice } from './tiling-grids.js';

export interface FeatureArea {
  crs: number;
  bbox: Box;
  /** Not for a tile. */
  geometry?: Polygonal;
  width: number;
  height: number;
}

/** It has either an area, or the fault that keeps it from having one. */
export interface BatchFeature {
  id: number;
  /** Its id, if its table has no such column. Empty if the column is. */
  identifier: string;
  area?: FeatureArea;
  fault?: string;
}

export interface FeatureChoice {
  /** Features that do not meet it are left out. */
  within?: Area;
  /** A feature's size, from what its own columns say. Without one it is faulty. */
  size: (own: Size | undefined) => Size | undefined;
  maxSize: number;
  signal?: AbortSignal;
}

export async function* gridFeatures(choice: GridChoice, area: Area): AsyncGenerator<BatchFeature[]> {
  let id = 0;
  for await (const { name, ...tile } of tilesOf(choice, area)) yield [{ id: ++id, identifier: name, area: tile }];
}

/** Tells whether a shape in a system meets an area. The shape is what moves, as the area may be too large for its system. */
async function meeting(within: Area, crs: number): Promise<(shape: Polygonal) => boolean> {
  const { epsg, box, geometry } = await placeOf(within);
  const transform = await loadTransform(crs, epsg!);
  return (shape) => {
    try {
      const moved = crs === epsg ? shape : transformPolygons(shape, transform);
      return (
        boxesMeet(box, boundsOf(moved)) &&
        polygonsMeet(moved, boxPolygon(box)) &&
        (!geometry || polygonsMeet(moved, geometry))
      );
    } catch {
      // It has no place in the area's system, and so is far from the area.
      return false;
    }
  };
}

function ownSize({ width, height, resolution }: Record<string, unknown>): Size | undefined {
  if (width != null && height != null) return { width: Number(width), height: Number(height) };
  return resolution == null ? undefined : { resx: Number(resolution), resy: Number(resolution) };
}

function areaOf(
  geometry: Polygonal,
  crs: number,
  size: Size | undefined,
  most: number,
): Pick<BatchFeature, 'area' | 'fault'> {
  const bbox = boundsOf(geometry);
  if (bbox[0] === bbox[2] || bbox[1] === bbox[3]) return { fault: 'its geometry has no area' };
  if (!size) return { fault: 'it has neither a width and a height nor a resolution' };
  const [width, height] = sidesOf({ box: bbox }, size);
  const fits = [width, height].every((side) => Number.isInteger(side) && side > 0 && side <= most);
  return fits
    ? { area: { crs, bbox, geometry, width, height } }
    : { fault: `its size is ${width} × ${height} pixels; expected 1 to ${most} a side` };
}

async function* featuresOfLayer({ name, crs, records }: Layer, choice: FeatureChoice): AsyncGenerator<BatchFeature[]> {
  const epsg = epsgCode(crs ?? '');
  if (epsg === null) throw new PlotproofError('invalid_file', `${name}: its reference system has no EPSG code`);
  const meets = choice.within && (await meeting(choice.within, epsg));
  let idColumn: string | undefined;
  const featuresOf = ({ properties, geometry, error }: PlotRecord): BatchFeature[] => {
    const columns = Object.fromEntries(
      Object.entries(properties as object).map(([key, value]) => [key.toLowerCase(), value as unknown]),
    );
    // Without an `id`, the primary key serves, which writers put first.
    idColumn ??= Number.isInteger(columns.id)
      ? 'id'
      : Object.keys(columns).find((key) => Number.isInteger(columns[key]));
    const id = columns[idColumn ?? 'id'] as number;
    if (!Number.isInteger(id))
      throw new PlotproofError('invalid_file', `${name}: a feature has no whole number as its id`);
    const identifier =
      typeof columns.identifier === 'string'
        ? columns.identifier
        : textOf('identifier' in columns ? columns.identifier : id);
    if (!isPolygonal(geometry))
      return [{ id, identifier, fault: error?.message ?? 'its geometry is not a polygon or a multipolygon' }];
    if (meets && !meets(geometry)) return [];
    return [{ id, identifier, ...areaOf(geometry, epsg, choice.size(ownSize(columns)), choice.maxSize) }];
  };
  for await (const batch of records) {
    await pace(choice.signal);
    yield batch.flatMap(featuresOf);
  }
}

/** The features of every table, each in its table's system. One that cannot be used is kept, with its fault. */
export async function* geoPackageFeatures(source: ByteSource, choice: FeatureChoice): AsyncGenerator<BatchFeature[]> {
  const { signal } = choice;
  if (new TextDecoder().decode(await source.read(0, 15, signal)) !== 'SQLite format 3') {
    throw new PlotproofError('invalid_file', `${source.name}: is not a GeoPackage`);
  }
  const onWarning = (message: string): never => {
    throw new PlotproofError('invalid_file', `features would be ${message}`);
  };
  try {
    for await (const layer of readGeoPackage(source, { signal, onWarning })) yield* featuresOfLayer(layer, choice);
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof PlotproofError) throw cause;
    throw new PlotproofError('invalid_file', `${source.name}: is cut short or damaged (${messageOf(cause)})`, {
      cause,
    });
  }
}

/** A number that is close for features that are close, so that working in its order reads each block of a raster once. */
export function localityOf({ crs, bbox }: FeatureArea): number {
  const isDegrees = bbox.every((side) => Math.abs(side) <= 360);
  const [column, row] = [bbox[0], bbox[1]].map((side) => Math.floor(side / (isDegrees ? 0.01 : 1000)) + 2 ** 15);
  let order = crs;
  for (let bit = 15; bit >= 0; bit--) order = 4 * order + 2 * ((row >> bit) & 1) + ((column >> bit) & 1);
  return order;
}
