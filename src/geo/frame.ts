import { memo } from '../core/collections.js';
import { bandArea, metresPerDegree } from './area.js';
import { emptyBox, extendBox, padBox, type Box } from './box.js';
import { crsFromDefinition, WGS84, type Crs } from './crs.js';
import { nearestTurn } from './turn.js';

/** A frame as it crosses to a worker. */
export interface FrameSpec {
  definition: string;
  /** For a rotated raster: x = a + b u + c v and y = d + e u + f v, where u and v are the frame's coordinates. */
  affine?: [number, number, number, number, number, number];
}

/** A plane in which some raster's cells are upright rectangles: its reference system, turned if the raster is rotated. */
export interface Frame extends Pick<Crs, 'forward' | 'inverse'> {
  readonly spec: FrameSpec;
  /** The step in x that goes once round the world, or 0 if there is none. */
  readonly period: number;
}

/** Upright cells in a frame. Rows run southwards from `top`; `dx` and `dy` are positive. */
export interface Grid {
  left: number;
  top: number;
  dx: number;
  dy: number;
}

export const LON_LAT: Frame = { ...WGS84, spec: { definition: WGS84.definition }, period: 360 };

const CYLINDRICAL = /\+proj=(longlat|merc|eqc|cea|mill) /;
const frames = new Map([[JSON.stringify(LON_LAT.spec), Promise.resolve(LON_LAT)]]);

async function makeFrame(spec: FrameSpec): Promise<Frame> {
  const crs = await crsFromDefinition(spec.definition);
  if (!spec.affine) {
    // Of two steps in longitude, at most one crosses the map's edge.
    const step = (lon: number): number => Math.abs(crs.forward(lon + 90, 0)[0] - crs.forward(lon, 0)[0]);
    const period = !CYLINDRICAL.test(spec.definition) ? 0 : crs.geographic ? 360 : 4 * Math.min(step(-100), step(10));
    return { ...crs, spec, period };
  }
  const [a, b, c, d, e, f] = spec.affine;
  const determinant = b * f - c * e;
  return {
    spec,
    period: 0,
    forward(lon, lat) {
      const [x, y] = crs.forward(lon, lat);
      return [((x - a) * f - (y - d) * c) / determinant, ((y - d) * b - (x - a) * e) / determinant];
    },
    inverse: (u, v) => crs.inverse(a + b * u + c * v, d + e * u + f * v),
  };
}

/** Equal specifications give the same object, so frames compare by identity. */
export function loadFrame(spec: FrameSpec): Promise<Frame> {
  return memo(frames, JSON.stringify(spec), () => makeFrame(spec));
}

/** Hectares on the ellipsoid in one square unit of the frame, measured over `step` units. NaN outside its domain. */
export function areaScale(frame: Frame, x: number, y: number, step: number): number {
  const [lon, lat] = frame.inverse(x, y);
  const difference = (dx: number, dy: number): [number, number] => {
    const before = frame.inverse(x - dx / 2, y - dy / 2);
    const after = frame.inverse(x + dx / 2, y + dy / 2);
    return [nearestTurn(after[0], lon) - nearestTurn(before[0], lon), after[1] - before[1]];
  };
  const along = difference(step, 0);
  const across = difference(0, step);
  const [perLon, perLat] = metresPerDegree(lat);
  return (Math.abs(along[0] * across[1] - along[1] * across[0]) * perLon * perLat) / (step * step * 10_000);
}

/** Samples a smooth function every `spacing` or so from `from` to `to`, and interpolates between the samples. */
function interpolated(
  at: (position: number) => number,
  from: number,
  to: number,
  spacing: number,
): (position: number) => number {
  const intervals = Math.min(128, Math.ceil(Math.abs(to - from) / spacing)) || 1;
  const samples = Array.from({ length: intervals + 1 }, (_, i) => at(from + ((to - from) * i) / intervals));
  return (position) => {
    const place = ((position - from) / (to - from)) * intervals;
    const i = Math.min(intervals - 1, Math.floor(place));
    return samples[i] + (samples[i + 1] - samples[i]) * (place - i);
  };
}

/**
 * Weights whose product is the hectares of each cell between lines `xs` (ascending) and `ys` (descending). Exact in
 * longitude and latitude. In a projection the scale is taken along the middle row and column, about every 5 km.
 */
export function cellAreas(
  frame: Frame,
  xs: Float64Array,
  ys: Float64Array,
): { columns: Float64Array; rows: Float64Array } {
  const columns = xs.subarray(1).map((x, i) => x - xs[i]);
  if (frame === LON_LAT) return { columns, rows: ys.subarray(1).map((y, i) => bandArea(y, ys[i])) };

  const [left, right, top, bottom] = [xs[0], xs[xs.length - 1], ys[0], ys[ys.length - 1]];
  const middleX = (left + right) / 2;
  const middleY = (top + bottom) / 2;
  const metresPerUnit = 100 * Math.sqrt(areaScale(frame, middleX, middleY, Math.max(right - left, top - bottom) / 100));
  const step = 100 / metresPerUnit;
  const central = areaScale(frame, middleX, middleY, step);
  const byX = interpolated((x) => areaScale(frame, x, middleY, step) || central, left, right, 50 * step);
  const byY = interpolated((y) => areaScale(frame, middleX, y, step) || central, top, bottom, 50 * step);
  return {
    columns: columns.map((width, i) => (width * byX(xs[i] + width / 2)) / central),
    rows: ys.subarray(1).map((y, i) => (ys[i] - y) * byY((ys[i] + y) / 2)),
  };
}

/** A box of longitude and latitude that holds all of a box in the frame. Its east may pass 180. */
export function lonLatBounds(frame: Frame, box: Box): Box {
  if (frame === LON_LAT) return box;
  const STEPS = 8;
  const [middleLon] = frame.inverse((box[0] + box[2]) / 2, (box[1] + box[3]) / 2);
  const bounds = emptyBox();
  for (let i = 0; i <= STEPS; i++) {
    for (let j = 0; j <= STEPS; j++) {
      const [lon, lat] = frame.inverse(
        box[0] + ((box[2] - box[0]) * i) / STEPS,
        box[1] + ((box[3] - box[1]) * j) / STEPS,
      );
      if (Number.isNaN(lon + lat + middleLon)) return [-180, -90, 180, 90];
      extendBox(bounds, nearestTurn(lon, middleLon), lat);
    }
  }
  // A box this wide may hold a pole or the whole world.
  if (bounds[2] - bounds[0] > 170) return [-180, -90, 180, 90];
  return padBox(bounds, (bounds[2] - bounds[0]) / 50, (bounds[3] - bounds[1]) / 50);
}
