// Numbered location columns are the corners of one plot, or several plots. Taking either for the other screens the wrong land.
import { PlotproofError } from '../../core/errors.js';
import { firstPosition } from '../../geo/walk.js';
import { NO_GEOMETRY } from '../geometry.js';
import type { Column } from '../mapping/fields.js';
import { readHeader } from '../mapping/headers.js';
import { overridesFor } from '../mapping/overrides.js';
import { headerScore, LEAST_SCORE } from '../mapping/rules.js';
import type { NumberedColumns, ReadOptions } from '../options.js';
import { findSeries, type Series } from './column-series.js';
import { findSources, isRead, type Source } from './sources.js';
import { areClose } from './vertex-rows.js';

type Properties = Record<string, unknown>;

/** The columns of a table that has several plots in a row. */
export interface PlotColumns {
  numbers: number[];
  /** What each plot has for itself, its location included. Every other column is about the whole row. */
  series: Series[];
  locations: Series[];
}

const OF_A_PLOT = /^(plot|farm|latitude|longitude|geometry|position|zone|area|areaUnit|quantity|massUnit|commodity)$/;

/** The cells of one number in a row, under the headers without it. */
export function cellsOf(row: Properties, series: readonly Series[], number: number): Properties {
  return Object.fromEntries(
    series.map(({ stem, names }) => [stem, names.has(number) ? (row[names.get(number) as string] ?? null) : null]),
  );
}

const numbersOf = (series: readonly Series[]): number[] =>
  [...new Set(series.flatMap(({ names }) => [...names.keys()]))].sort((a, b) => a - b);

/** Undefined where the columns cannot be corners and nothing says that they are plots: they are then rivals. */
function meaningOf(
  table: string,
  { numbers, series, locations }: PlotColumns,
  source: Source,
  sample: Properties[],
  options: ReadOptions,
): NumberedColumns | undefined {
  // A corner has no area, code or producer of its own.
  const isOfPlots = ({ stem, names }: Series): boolean =>
    names.size >= numbers.length &&
    (headerScore(stem, 'area') >= LEAST_SCORE ||
      Math.max(headerScore(stem, 'plotid'), headerScore(stem, 'supplier_name')) >= 0.85);
  if (locations.some((each) => each.countsPlaces) || series.some(isOfPlots)) return 'plots';
  if (numbers.length < 3 || source.outlines) return undefined;
  // The letter of "P1" or "V1" says nothing either way.
  const { concepts, unknown } = readHeader(source.names[0].replace(/(?<!\p{L})[a-wz](?!\p{L})/giu, ''));
  if (concepts.includes('vertex') || concepts.includes('geometry')) return 'corners';

  const mayBeOutline = (row: Properties): boolean => {
    const filled = numbers
      .map((number) => source.read(cellsOf(row, series, number)))
      .filter((found) => found !== NO_GEOMETRY);
    return filled.length !== 2 && areClose(filled.filter(isRead).map(({ geometry }) => firstPosition(geometry)));
  };
  const isBare = unknown === 0 && concepts.every((concept) => /^(latitude|longitude|x|y|position|utm)$/.test(concept));
  const columns = `${table}: the columns ${[...locations[0].names.values()].slice(0, 3).join(', ')}`;
  if (!isBare || sample.filter(mayBeOutline).length < 0.9 * sample.length) {
    throw new PlotproofError(
      'ambiguous',
      `${columns} may be the corners of one plot or separate plots; ` +
        'give --numbered-columns corners or --numbered-columns plots',
    );
  }
  options.onWarning?.(`${columns} were joined as each plot's corners; --numbered-columns plots keeps them apart`);
  return 'corners';
}

/** The series that describe a plot, as "Area 2" does and "Phone 2" does not. */
function ownSeries(names: readonly string[], { numbers, series, locations }: PlotColumns): Series[] {
  const placeOf = new Map(names.map((name, at) => [name, at]));
  const placesOf = (each: Series): number[] => [...each.names.values()].map((name) => placeOf.get(name) as number);
  const span = locations.flatMap(placesOf).sort((a, b) => a - b);
  return series.filter((each) => {
    if (each.countsPlaces || locations.includes(each)) return true;
    if (![...each.names.keys()].every((number) => numbers.includes(number))) return false;
    const liesAmongLocations = placesOf(each).some((at) => at > span[0] && at < span[span.length - 1]);
    return liesAmongLocations || readHeader(each.stem).concepts.some((concept) => OF_A_PLOT.test(concept));
  });
}

/** The columns of each plot, if a table has several plots in a row. */
export function plotColumns(
  table: string,
  columns: Column[],
  sample: Properties[],
  options: ReadOptions,
): PlotColumns | undefined {
  if (options.numberedColumns === 'corners') return undefined;
  const names = columns.map((column) => column.name);
  const series = findSeries(names);
  const stacked = series.map(({ stem, names }): Column => {
    return { name: stem, values: sample.flatMap((row) => [...names.values()].map((name) => row[name] ?? null)) };
  });
  const { geometry, latitude, longitude } = options.mapping ?? {};
  const given = overridesFor(
    stacked.map((column) => column.name),
    { geometry, latitude, longitude },
  );
  // A user who names a column as the file has it means that one alone.
  if (Object.keys(given).length < [geometry, latitude, longitude].filter(Boolean).length) return undefined;
  const sources = findSources(stacked, given, false, options);
  const locations = series.filter(({ stem }) => sources.some((source) => source.names.includes(stem)));
  const found = { numbers: numbersOf(locations), series, locations };
  const hasLaterPlot = locations.some((each) => each.countsPlaces) && found.numbers[0] === 2;
  if (found.numbers.length < 2 && !hasLaterPlot) return undefined;
  const [surest] = sources.sort((a, b) => b.confidence - a.confidence);
  if ((options.numberedColumns ?? meaningOf(table, found, surest, sample, options)) !== 'plots') return undefined;
  const own = ownSeries(names, found);
  return { numbers: numbersOf(own), series: own, locations };
}
