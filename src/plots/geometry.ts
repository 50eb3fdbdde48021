import type { Geometry, Position } from 'geojson';
import type { Crs } from '../geo/crs.js';
import { WGS84 } from '../geo/crs.js';
import { COORDINATE_DEPTH, forEachPosition, mapPositions, swapAxes, type SimpleGeometry } from '../geo/walk.js';
import { LIMITS } from './limits.js';
import type { PlotError } from './plot.js';
import { isObject, quote } from './text/fold.js';
import { parseNumber } from './text/numbers.js';

export const NO_GEOMETRY: PlotError = { code: 'missing_geometry', message: 'The plot has no geometry.' };

const TYPES = new Map(
  Object.keys(COORDINATE_DEPTH).map((type) => [type.toLowerCase(), type as SimpleGeometry['type']]),
);

const invalid = (message: string): PlotError => ({ code: 'invalid_geometry', message });

function isPosition(value: unknown): boolean {
  if (!Array.isArray(value) || !Number.isFinite(value[0]) || !Number.isFinite(value[1])) return false;
  return value.length === 2 || value.every(Number.isFinite);
}

/** The number of positions, or NaN unless they are finite numbers in lists that are `depth` deep and not empty. */
function countPositions(nested: unknown, depth: number): number {
  if (!Array.isArray(nested) || nested.length === 0) return NaN;
  if (depth === 0) return isPosition(nested) ? 1 : NaN;
  if (depth === 1) {
    for (let at = 0; at < nested.length; at++) if (!isPosition(nested[at])) return NaN;
    return nested.length;
  }
  let count = 0;
  for (const inner of nested) count += countPositions(inner, depth - 1);
  return count;
}

/** Reads coordinates that are quoted, or whose altitude is null. Neither changes the shape. */
function withNumbers(nested: unknown, depth: number): unknown {
  if (!Array.isArray(nested)) return null;
  if (depth > 0) return nested.map((inner) => withNumbers(inner, depth - 1));
  const numbers = nested.map((value: unknown) => (typeof value === 'string' ? parseNumber(value.trim(), '.') : value));
  return Number.isFinite(numbers[2]) ? numbers.slice(0, 3) : numbers.slice(0, 2);
}

function isEmpty(nested: unknown, depth: number): boolean {
  return nested == null || (depth >= 0 && Array.isArray(nested) && nested.every((inner) => isEmpty(inner, depth - 1)));
}

/** A geometry with sound structure, or what is wrong. One that is sound already is returned as it is. */
export function checkStructure(given: unknown, level = 0): Geometry | PlotError {
  if (given == null) return NO_GEOMETRY;
  if (!isObject(given) || typeof given.type !== 'string') return invalid('The geometry is not a GeoJSON geometry.');
  const name = given.type.toLowerCase();
  if (name === 'geometrycollection') {
    if (level >= LIMITS.nesting) return invalid(`Collections are nested more than ${LIMITS.nesting} levels deep.`);
    if (!Array.isArray(given.geometries) || given.geometries.length === 0) return NO_GEOMETRY;
    const members = given.geometries.map((member) => checkStructure(member, level + 1));
    return (
      members.find((member) => !('type' in member)) ?? { type: 'GeometryCollection', geometries: members as Geometry[] }
    );
  }
  const type = TYPES.get(name);
  if (!type) return { code: 'unsupported_geometry', message: `${quote(given.type)} is not a supported geometry type.` };
  const depth = COORDINATE_DEPTH[type];
  let { coordinates } = given;
  let count = countPositions(coordinates, depth);
  if (Number.isNaN(count)) {
    if (isEmpty(coordinates, depth)) return NO_GEOMETRY;
    coordinates = withNumbers(coordinates, depth);
    count = countPositions(coordinates, depth);
  }
  if (Number.isNaN(count)) return invalid(`The coordinates are not pairs of numbers, nested as a ${type} needs.`);
  if (count > LIMITS.verticesInPlot) {
    return invalid(`The plot has ${count} vertices, over the limit of ${LIMITS.verticesInPlot}.`);
  }
  const untouched = type === given.type && coordinates === given.coordinates && !('crs' in given);
  return (untouched ? given : { type, coordinates }) as unknown as Geometry;
}

/** Whether a position is too large to be in degrees, in either order. */
export function isProjected([x, y]: Position): boolean {
  return Math.abs(x) > 360 || Math.abs(y) > 360;
}

/** What is wrong if a position is not on the globe. Longitudes may run past 180, as a plot across that line does. */
export function rangeError(geometry: Geometry): PlotError | undefined {
  let stray: Position | undefined;
  forEachPosition(geometry, (position) => {
    if (Math.abs(position[0]) > 360 || Math.abs(position[1]) > 90) stray ??= position;
  });
  if (!stray) return undefined;
  const [x, y] = stray;
  if (Math.abs(x) <= 90 && Math.abs(y) <= 180) {
    return { code: 'swapped_coordinates', message: `The latitude is ${y}: longitude and latitude seem to be swapped.` };
  }
  const advice = isProjected(stray) ? ' If these are metres, give the reference system with --crs.' : '';
  return { code: 'invalid_coordinates', message: `${x}, ${y} is not a longitude and a latitude.${advice}` };
}

/** A record's geometry in WGS84. One that is sound in structure but off the globe is kept, beside its error. */
export function placeGeometry(
  given: unknown,
  crs: Crs,
  swap: boolean,
): { geometry: Geometry | null; error?: PlotError } {
  const checked = checkStructure(given);
  if (!('type' in checked)) return { geometry: null, error: checked };
  let geometry = swap ? swapAxes(checked) : checked;
  if (crs !== WGS84) {
    let outside = false;
    geometry = mapPositions(geometry, ([x, y, ...rest]) => {
      const position = crs.inverse(x, y);
      outside ||= Number.isNaN(position[0]);
      return [...position, ...rest];
    });
    const message = 'The coordinates lie outside their reference system.';
    if (outside) return { geometry: null, error: { code: 'invalid_coordinates', message } };
  }
  return { geometry, error: rangeError(geometry) };
}
