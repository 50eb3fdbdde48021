import { NO_GEOMETRY } from '../geometry.js';
import { unreadable } from '../layer.js';
import { choice, filledValues, rankColumns, shareOf } from '../mapping/choose.js';
import type { Column, ColumnChoice, ColumnChoices } from '../mapping/fields.js';
import { readHeader } from '../mapping/headers.js';
import type { PlotError } from '../plot.js';
import { hemisphereOf, parseCoordinate, type Axis, type Coordinate } from '../text/angles.js';
import { fold, isPlaceholder, quote, textOf } from '../text/fold.js';
import type { CellGeometry } from './cell-geometry.js';

type Properties = Record<string, unknown>;

/** Two columns that together give a point. */
export interface AxisPair {
  longitude: ColumnChoice;
  latitude: ColumnChoice;
}

const MINUTES = /\b(m|mins?|minutes?|minutos?|menit|phut)\b/;
const SECONDS = /\b(s|secs?|seg|seconde?s?|segundos?|detik|giay)\b/;
const words = (name: string): string => fold(name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'));

function isSubdivision(columns: readonly Column[], column: Column): boolean {
  const name = words(column.name);
  const before = words(columns[columns.indexOf(column) - 1]?.name ?? '');
  const after = words(columns[columns.indexOf(column) + 1]?.name ?? '');
  return (
    (MINUTES.test(name) && (SECONDS.test(after) || /\bdeg/.test(before))) ||
    (SECONDS.test(name) && MINUTES.test(before))
  );
}

function rankAxis(columns: readonly Column[], field: 'latitude' | 'longitude'): ColumnChoice[] {
  return rankColumns(columns, field, (column, score) => {
    if (isSubdivision(columns, column)) return 0;
    if (filledValues(column).length === 0) return score * 0.7;
    if (shareOf(column, (text) => parseCoordinate(text) !== undefined) > 0) return score;
    // Under a clear header, values that cannot be read are reported one by one.
    return score > 0.9 ? 0.5 : 0;
  });
}

/** The pairs of columns that headers name, best first. Each latitude goes with the nearest longitude left. */
export function namedPairs(columns: readonly Column[], given: ColumnChoices): AxisPair[] {
  const place = (chosen: ColumnChoice): number => columns.findIndex((column) => column.name === chosen.column);
  const others = (field: 'latitude' | 'longitude', taken?: ColumnChoice): ColumnChoice[] =>
    rankAxis(columns, field).filter((chosen) => chosen.column !== taken?.column);
  const longitudes = given.longitude ? [given.longitude] : others('longitude', given.latitude);
  const latitudes = given.latitude ? [given.latitude] : others('latitude', given.longitude);
  return latitudes.flatMap((latitude) => {
    const cost = (other: ColumnChoice): number =>
      Math.abs(place(other) - place(latitude)) + 20 * Math.abs(other.confidence - latitude.confidence);
    const longitude = longitudes.sort((a, b) => cost(a) - cost(b) || place(a) - place(b)).shift();
    return longitude ? [{ longitude, latitude }] : [];
  });
}

/** Neighbouring columns that hold what can only be degrees, in a table whose headers do not say so. */
export function unnamedPairs(columns: readonly Column[]): AxisPair[] {
  const isDegrees = (text: string): boolean =>
    /[.,]\d{4}|[°º]/.test(text) && Math.abs(parseCoordinate(text)?.value ?? NaN) <= 180;
  const fits = (column: Column): boolean =>
    !readHeader(column.name).concepts.some((concept) => /^(area|areaUnit|quantity|massUnit|other)$/.test(concept)) &&
    shareOf(column, isDegrees) >= 0.6;
  return columns.flatMap((column, at) =>
    at > 0 && fits(column) && fits(columns[at - 1])
      ? [{ longitude: choice(columns[at - 1].name, 0.6, 'values'), latitude: choice(column.name, 0.6, 'values') }]
      : [],
  );
}

interface AxisReader {
  /** The column, with those for its minutes, seconds and hemisphere. */
  names: string[];
  read(properties: Properties): Coordinate | PlotError;
}

function axisReader(columns: readonly Column[], name: string, axis: Axis, metres: boolean): AxisReader {
  const first = columns.findIndex((column) => column.name === name);
  let next = first + 1;
  while (next < Math.min(first + 3, columns.length) && isSubdivision(columns, columns[next])) next++;
  const parts = columns.slice(first, next).map((column) => column.name);
  const letters = [columns[next], columns[first - 1]].find(
    (column) => column && shareOf(column, (text) => hemisphereOf(text)?.axis === axis) === 1,
  )?.name;
  // "Longitude (W)" holds western longitudes without their sign; "Latitude (N/S)" says nothing.
  const stated = words(name).split(' ').map(hemisphereOf).filter((found) => found?.axis === axis); // prettier-ignore
  const isNegative = stated.length > 0 && stated.every((found) => found?.sign === -1);
  return {
    names: letters ? [...parts, letters] : parts,
    read(properties) {
      const cell =
        parts.length === 1
          ? properties[name]
          : parts
              .map((part) => textOf(properties[part]))
              .join(' ')
              .trim();
      const coordinate = parseCoordinate(cell, metres);
      if (!coordinate) {
        return isPlaceholder(textOf(cell)) ? NO_GEOMETRY : unreadable(`${quote(cell)} in ${name} is not a coordinate.`);
      }
      const negative = letters ? hemisphereOf(textOf(properties[letters]))?.sign === -1 : isNegative;
      if (negative && !coordinate.axis && coordinate.value <= 360) coordinate.value = -Math.abs(coordinate.value);
      return coordinate;
    },
  };
}

/** Reads the point in a pair of columns. Hemisphere letters in the values overrule the headers. */
export function pairReader(
  columns: readonly Column[],
  { longitude, latitude }: AxisPair,
  metres: boolean,
): { names: string[]; read: (properties: Properties) => CellGeometry | PlotError } {
  const across = axisReader(columns, longitude.column, 'x', metres);
  const up = axisReader(columns, latitude.column, 'y', metres);
  const order = longitude.source === 'values' ? 'open' : 'named';
  return {
    names: [...across.names, ...up.names],
    read(properties) {
      const [x, y] = [across.read(properties), up.read(properties)];
      if ('code' in x || 'code' in y) {
        if (x === NO_GEOMETRY && y === NO_GEOMETRY) return NO_GEOMETRY;
        const fault = [x, y].find((part): part is PlotError => 'code' in part && part !== NO_GEOMETRY);
        return fault ?? unreadable(`${(x === NO_GEOMETRY ? longitude : latitude).column} is empty.`);
      }
      if (x.axis && x.axis === y.axis) return unreadable('Both coordinates name the same axis.');
      const coordinates = x.axis === 'y' || y.axis === 'x' ? [y.value, x.value] : [x.value, y.value];
      return { geometry: { type: 'Point', coordinates }, order: x.axis || y.axis ? 'named' : order };
    },
  };
}
