import type { Geometry } from 'geojson';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { firstPosition, swapAxes } from '../../geo/walk.js';
import { isProjected, NO_GEOMETRY } from '../geometry.js';
import { unreadable } from '../layer.js';
import { choice } from '../mapping/choose.js';
import type { Column, ColumnChoices } from '../mapping/fields.js';
import type { ReadOptions } from '../options.js';
import type { PlotError } from '../plot.js';
import { settleAxisOrder } from './axis-order.js';
import { cellGeometry, type CellGeometry } from './cell-geometry.js';
import { findSeries } from './column-series.js';
import { otherPlaces } from './other-places.js';
import { systemFinder } from './reference-system.js';
import type { TableSource } from './records.js';
import { liesFarFrom, samePlace } from './same-place.js';
import { describe, findSources, isRead, optionFor, type Source } from './sources.js';

type Properties = Record<string, unknown>;

export interface Locator {
  choices: ColumnChoices;
  /** A row's geometry, and its properties without the cells that the geometry was read from. */
  locate(row: Properties): { geometry?: Geometry; crs?: string; properties?: Properties; error?: PlotError };
}

const COMPARED_ROWS = 50;

function without(row: Properties, names: readonly string[]): Properties {
  const rest: Properties = {};
  for (const name in row) if (!names.includes(name)) rest[name] = row[name];
  return rest;
}

const isAt = (found: CellGeometry | PlotError, place: CellGeometry): boolean =>
  isRead(found) && samePlace(found, place);
const isPoint = (found: CellGeometry): boolean => found.geometry.type === 'Point';

function rivalry(a: Source, b: Source): string {
  const areNumbered = findSeries([a.names[0], b.names[0]]).some(({ names }) => names.size === 2);
  const both = areNumbered ? ', or read each as a plot with --numbered-columns plots' : '';
  return `${describe(a)} and also ${describe(b)} hold locations, which differ; choose with ${optionFor(a)}${both}`;
}

/** Chooses where a table keeps its locations. Undefined if it has none. */
export async function chooseLocator(
  table: TableSource,
  columns: Column[],
  sample: Properties[],
  given: ColumnChoices,
  options: ReadOptions,
): Promise<Locator | undefined> {
  const system = systemFinder(table, columns, given, options);
  const tried = sample.slice(0, COMPARED_ROWS);
  const inMetres = (source: Source): boolean =>
    tried.map(source.read).some((found) => isRead(found) && isProjected(firstPosition(found.geometry)));
  let sources = findSources(columns, given, false, options);
  if (sources.length === 0) return undefined;
  if (sources.every(inMetres)) sources = findSources(columns, given, true, options);
  await pace(options.signal);
  // Degrees need no reference system, but a user who gives one means the metres.
  const rank = (source: Source): number =>
    4 * Number(source.outlines) + source.confidence + Number(inMetres(source) === (options.crs !== undefined));
  sources = sources
    .map((source) => ({ source, rank: rank(source) }))
    .sort((a, b) => b.rank - a.rank)
    .map(({ source }) => source);
  const { ignored, doubtful } = otherPlaces(table.name, columns, sources, options);
  sources = [...sources.filter((source) => !ignored.has(source) && !doubtful.has(source)), ...doubtful.keys()];
  const rivalOf = (row: Properties, source: Source, found: CellGeometry): Source | undefined =>
    sources.find((other) => {
      if (other === source || other.outlines !== source.outlines) return false;
      const second = other.read(row);
      return isRead(second) && isPoint(second) === isPoint(found) && !samePlace(found, second);
    });
  for (const source of sources) {
    for (const row of tried) {
      const found = source.read(row);
      const rival = isRead(found) && rivalOf(row, source, found);
      const matters = source.outlines || !sources.some((other) => other.outlines && isRead(other.read(row)));
      if (rival && matters) throw new PlotproofError('ambiguous', `${table.name}: ${rivalry(source, rival)}`);
    }
  }
  const latitudeFirst = new Map<Source, boolean | undefined>();
  for (const source of sources)
    latitudeFirst.set(source, await settleAxisOrder(table.name, source, columns, sample, options));

  const choices: ColumnChoices = {};
  for (const source of sources.toReversed()) {
    const { latitude, longitude } = source.choices;
    const turned = longitude?.source === 'values' && latitudeFirst.get(source);
    Object.assign(choices, turned ? { latitude: longitude, longitude: latitude } : source.choices);
  }
  if (system.chosen && sources.some(inMetres)) choices.utm_zone = system.chosen;

  const unwarned = new Set(sources.filter((source) => !source.outlines));
  function warnOfFarPoints(row: Properties, outline: CellGeometry): void {
    for (const source of unwarned) {
      const found = source.read(row);
      if (!isRead(found) || !isPoint(found) || !liesFarFrom(firstPosition(found.geometry), outline.geometry)) continue;
      options.onWarning?.(
        `${table.name}: points in ${describe(source)} such as ${firstPosition(found.geometry).join(', ')} ` +
          "lie far from their row's outline; only the outlines were read",
      );
      unwarned.delete(source);
    }
  }

  function locate(row: Properties): ReturnType<Locator['locate']> {
    for (const source of ignored) {
      const found = source.read(row);
      if (!isRead(found) || sources.some((own) => isAt(own.read(row), found))) continue;
      options.onWarning?.(`${table.name}: the locations in ${describe(source)} were not read as plots`);
      ignored.delete(source);
    }
    for (const source of sources) {
      const found = source.read(row);
      if (found === NO_GEOMETRY) continue;
      if (!isRead(found)) return { error: found };
      if (doubtful.has(source)) return { error: doubtful.get(source) };
      // A column whose first cells are points may hold outlines further down.
      const later = isPoint(found) ? sources.slice(sources.indexOf(source) + 1).map((other) => other.read(row)) : [];
      if (later.some((other) => isRead(other) && !isPoint(other))) continue;
      const rival = sources.length > 1 && rivalOf(row, source, found);
      if (rival) return { error: unreadable(`${rivalry(source, rival)}.`) };
      const swap =
        found.order === 'open'
          ? latitudeFirst.get(source)
          : found.order === 'standard' && options.axisOrder === 'lat-lon';
      if (swap === undefined)
        return { error: unreadable('Nothing tells which number is the latitude; give the order with --axis-order.') };
      if (!isPoint(found)) warnOfFarPoints(row, found);
      if (swap) found.geometry = swapAxes(found.geometry);
      const crs = options.crs === undefined ? (found.crs ?? system.find(row, found)) : undefined;
      if (typeof crs === 'object') return { error: crs };
      return { geometry: found.geometry, crs, properties: without(row, source.names) };
    }
    return { error: NO_GEOMETRY };
  }
  return { choices, locate };
}

/** Plotproof's own tables end with the geometry, which a workbook continues in further columns if it is long. */
export function outputLocator(columns: Column[], name: string): Locator {
  const names = columns.map((column) => column.name).filter((column) => /^wkt( \(\d+\))?$/i.test(column));
  if (names.length === 0) {
    throw new PlotproofError('no_location', `${name}: these results were saved without their geometry`);
  }
  return {
    choices: { geometry: choice(names[0], 1, 'header') },
    locate(row) {
      const found = cellGeometry(names.map((part) => (row[part] as string | null) ?? '').join(''));
      return isRead(found) ? { geometry: found.geometry, properties: without(row, names) } : { error: found };
    },
  };
}
