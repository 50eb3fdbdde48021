import { memo } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import { boundsOf, epsgOf, isPolygonal, requireEpsg, type Polygonal } from '../../geo/bbox-polygons.js';
import type { Box } from '../../geo/box.js';
import { loadCrs } from '../../geo/epsg.js';
import { loadFrame, LON_LAT, lonLatBounds, type Frame, type Grid } from '../../geo/frame.js';

export interface Size {
  width?: number;
  height?: number;
  /** A pixel's size in the units of the reference system. */
  resx?: number;
  resy?: number;
}

/** What to render. With both, the box frames and the geometry masks. */
export interface Area extends Size {
  bbox?: readonly number[];
  geometry?: Polygonal;
  /** Default: the geometry's `crs` member, else WGS84. */
  crs?: string | number;
}

/** An area that has been checked. */
export interface Place {
  frame: Frame;
  epsg: number | null;
  box: Box;
  geometry?: Polygonal;
  /** Longitudes and latitudes around the box. */
  bounds: Box;
}

/** A place cut into pixels. */
export interface Canvas extends Place {
  grid: Grid;
  width: number;
  height: number;
}

/** The pixels that a result is made of. */
export interface ResultGrid {
  /** `EPSG:` and a code; or the definition of a raster's own system, if it has no code. */
  crs: string;
  bbox: [number, number, number, number];
  width: number;
  height: number;
  resx: number;
  resy: number;
}

const DEFAULT_SIDE = 256;
/** Sentinel Hub's limit. */
export const DEFAULT_MAX_SIZE = 2500;

const frames = new Map<number, Promise<Frame>>();

export function frameOf(epsg: number): Promise<Frame> {
  return memo(frames, epsg, async () => loadFrame({ definition: (await loadCrs(epsg)).definition }));
}

function refuse(message: string): never {
  throw new PlotproofError('invalid_option', message);
}

/** In WGS84, a box whose east is less than its west crosses 180°, and is given back with its east beyond. */
export function checkBox(bbox: readonly number[], epsg: number): Box {
  if (bbox.length !== 4 || !bbox.every(Number.isFinite)) refuse('a bbox is four numbers: west, south, east, north');
  const [west, south, east, north] = bbox;
  const crosses = epsg === 4326 && west > 90 && east < -90;
  if (south > north || (west > east && !crosses)) refuse(`the bbox ${bbox.join(', ')} is not west, south, east, north`);
  return [west, south, crosses ? east + 360 : east, north];
}

export async function placeOf({ bbox, geometry, crs }: Area): Promise<Place> {
  if (!bbox && !geometry) refuse('input.bounds needs a bbox or a geometry');
  if (geometry && !isPolygonal(geometry)) refuse('the geometry is not a Polygon or MultiPolygon');
  const epsg = crs !== undefined ? requireEpsg(crs) : geometry ? epsgOf(geometry) : 4326;
  if (geometry?.crs && epsgOf(geometry) !== epsg) {
    refuse(`the geometry is in EPSG:${epsgOf(geometry)}, but the bounds are in EPSG:${epsg}`);
  }
  const box = bbox ? checkBox(bbox, epsg) : boundsOf(geometry!);
  if (box[0] === box[2] || box[1] === box[3]) refuse(`the bounds ${box.join(', ')} have no area`);
  const frame = await frameOf(epsg);
  if (frame === LON_LAT && (box[1] < -90 || box[3] > 90 || box[0] < -540 || box[2] > 540)) {
    refuse(`the bounds ${box.join(', ')} are not longitudes and latitudes; name their system in properties.crs`);
  }
  return { frame, epsg, box, geometry, bounds: lonLatBounds(frame, box) };
}

/** The place in pixels that fill its box exactly. */
export function canvasOf(place: Place, width: number, height: number, maxSize = DEFAULT_MAX_SIZE): Canvas {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    refuse(`the size is ${width} × ${height}; expected whole numbers above 0`);
  }
  if (Math.max(width, height) > maxSize) {
    const message = `${width} × ${height} pixels is over the limit of ${maxSize} a side; ask for less, or raise --max-size`;
    throw new PlotproofError('too_large', message);
  }
  const [left, south, east, top] = place.box;
  return { ...place, width, height, grid: { left, top, dx: (east - left) / width, dy: (top - south) / height } };
}

/** The width and height that a size stands for. A side that is left out keeps the box's shape. */
export function sidesOf({ box }: Pick<Place, 'box'>, { width, height, resx, resy }: Size): [number, number] {
  const [spanX, spanY] = [box[2] - box[0], box[3] - box[1]];
  const whole = (pixels: number): number => (pixels > 0 ? Math.max(1, Math.round(pixels)) : NaN);
  if (width !== undefined) return [width, height ?? whole((width * spanY) / spanX)];
  if (height !== undefined) return [whole((height * spanX) / spanY), height];
  if (resx === undefined && resy === undefined) return [DEFAULT_SIDE, DEFAULT_SIDE];
  return [whole(spanX / (resx ?? resy!)), whole(spanY / (resy ?? resx!))];
}

export function describeGrid({ frame, epsg, box, width, height, grid }: Canvas): ResultGrid {
  const crs = epsg === null ? frame.spec.definition : `EPSG:${epsg}`;
  return { crs, bbox: box, width, height, resx: grid.dx, resy: grid.dy };
}
