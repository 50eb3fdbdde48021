import type { Position } from 'geojson';
import { firstPosition } from '../../geo/walk.js';
import { isProjected, NO_GEOMETRY } from '../geometry.js';
import { unreadable } from '../layer.js';
import { choice } from '../mapping/choose.js';
import type { Column, ColumnChoice, ColumnChoices } from '../mapping/fields.js';
import { headerScore, LEAST_SCORE } from '../mapping/rules.js';
import type { ReadOptions } from '../options.js';
import type { PlotError } from '../plot.js';
import { outlineOf } from '../text/coordinate-lists.js';
import { fold, isPlaceholder, textOf } from '../text/fold.js';
import { namedPairs, pairReader, unnamedPairs, type AxisPair } from './axis-columns.js';
import { cellGeometry, type CellGeometry } from './cell-geometry.js';
import { mayListPlots, withoutLists } from './point-lists.js';

/** A place in a table where a location may be: a column, a pair of columns, or a run of them with a vertex each. */
export interface Source {
  names: string[];
  choices: ColumnChoices;
  confidence: number;
  /** Whether it gives outlines, which go before points. */
  outlines: boolean;
  read: (properties: Record<string, unknown>) => CellGeometry | PlotError;
}

/** This many filled cells of a column are tried as geometries. */
const TRIED = 25;

export const isRead = (found: CellGeometry | PlotError): found is CellGeometry => 'geometry' in found;

export const describe = (source: Source): string => source.names.slice(0, 2).join(' and ');

/** The flags with which a user names a source of this kind. */
export const optionFor = ({ choices }: Source): string =>
  choices.geometry ? '--column geometry=NAME' : '--column latitude=NAME --column longitude=NAME';

export function cellSource(chosen: ColumnChoice, outlines = true): Source {
  const { column, confidence } = chosen;
  return {
    names: [column],
    choices: { geometry: chosen },
    confidence,
    outlines,
    read: (row) => cellGeometry(row[column]),
  };
}

/** A date, a phone number or "2,5" may parse as a pair too, so an unnamed column needs numbers like a GPS's. */
function isTelling(found: CellGeometry, cell: unknown): boolean {
  if (found.order === 'standard' || found.zone) return true;
  const text = typeof cell === 'string' ? cell : JSON.stringify(cell);
  return !isProjected(firstPosition(found.geometry)) && (text.match(/\d[.,]\d{3}|\d ?[°º]/g)?.length ?? 0) >= 2;
}

function columnSource(column: Column): Source[] {
  const named = Math.max(headerScore(column.name, 'geometry'), headerScore(column.name, 'vertex') * 0.7);
  const cells = column.values
    .filter((cell) => (typeof cell === 'object' ? cell : !isPlaceholder(textOf(cell))))
    .slice(0, TRIED);
  // Outlines may start further down than the sample goes.
  if (cells.length === 0) return named >= 0.8 ? [cellSource(choice(column.name, 0.5, 'header'), named > 0.9)] : [];
  const read = cells.flatMap((cell) => {
    const found = cellGeometry(cell);
    return isRead(found) && (named >= 0.6 || isTelling(found, cell)) ? [found] : [];
  });
  if (read.length === 0) {
    const looksMeant = named > 0.9 && cells.some((cell) => /\d[.,]\d+\D+\d|\(/.test(textOf(cell).slice(0, 200)));
    return looksMeant ? [cellSource(choice(column.name, 0.5, 'header'))] : [];
  }
  if (named < LEAST_SCORE && read.length < cells.length / 2) return [];
  const chosen =
    named >= LEAST_SCORE ? choice(column.name, Math.max(named, 0.85), 'header') : choice(column.name, 0.75, 'values');
  const outlines = read.some(({ geometry }) => geometry.type !== 'Point');
  const source = cellSource(chosen, outlines);
  return [mayListPlots(column) ? { ...source, read: (row) => withoutLists(source.read(row)) } : source];
}

/** Columns such as Lat1, Lon1, Lat2, Lon2 and so on, as one outline. `plotColumns` has ruled out separate plots. */
function joinNumbered(points: Source[]): Source[] {
  const numberOf = (source: Source): number => Number(/\d+(?=\D*$)/.exec(source.names[0])?.[0]);
  const stemOf = (source: Source): string => fold(source.names[0]).replace(/ ?\d+/g, '');
  const numbered = points.filter((source) => numberOf(source) >= 0);
  const run = numbered
    .filter((source) => stemOf(source) === stemOf(numbered[0]))
    .sort((a, b) => numberOf(a) - numberOf(b));
  if (run.length < 3) return points;
  const read: Source['read'] = (properties) => {
    const found = run.map((source) => source.read(properties)).filter((vertex) => vertex !== NO_GEOMETRY);
    if (!found.every(isRead)) return found.find((vertex) => !isRead(vertex)) as PlotError;
    if (found.length === 0) return NO_GEOMETRY;
    if (found.some(({ geometry, order }) => geometry.type !== 'Point' || order !== found[0].order)) {
      return unreadable('The vertices are not all single points, written in the same way.');
    }
    return { ...found[0], geometry: outlineOf(found.map(({ geometry }): Position => firstPosition(geometry))) };
  };
  const joined = { ...run[0], names: run.flatMap((source) => source.names), outlines: true, read };
  return [joined, ...points.filter((source) => !run.includes(source))];
}

/** Every source of locations in a table. Columns that the user named are the only ones. */
export function findSources(columns: Column[], given: ColumnChoices, metres: boolean, options: ReadOptions): Source[] {
  const pairSource = (pair: AxisPair): Source => ({
    ...pairReader(columns, pair, metres),
    choices: { ...pair },
    confidence: Math.min(pair.latitude.confidence, pair.longitude.confidence),
    outlines: false,
  });
  const { geometry, latitude, longitude } = options.mapping ?? {};
  const pairsAllowed = latitude !== null && longitude !== null;
  const pairs = pairsAllowed ? namedPairs(columns, given).map(pairSource) : [];
  const byUser = (chosen?: ColumnChoice): boolean => chosen?.source === 'user';
  const userPair = byUser(given.latitude) || byUser(given.longitude) ? pairs.slice(0, 1) : [];
  if (byUser(given.geometry)) return [cellSource(given.geometry as ColumnChoice), ...userPair];
  if (userPair.length > 0) return userPair;

  const paired = new Set(pairs.flatMap((source) => source.names));
  const cells = geometry === null ? [] : columns.filter((column) => !paired.has(column.name)).flatMap(columnSource);
  if (given.geometry && !cells.some((source) => source.names[0] === given.geometry?.column)) {
    cells.push(cellSource(given.geometry));
  }
  const all = [...pairs, ...cells];
  if (pairsAllowed && all.every((source) => source.confidence <= 0.5))
    all.push(...unnamedPairs(columns).map(pairSource));
  return [...all.filter((source) => source.outlines), ...joinNumbered(all.filter((source) => !source.outlines))];
}
