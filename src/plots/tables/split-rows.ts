import { PlotproofError } from '../../core/errors.js';
import { choice, filledValues, rankColumns } from '../mapping/choose.js';
import type { Column, ColumnChoices } from '../mapping/fields.js';
import { headerScore, LEAST_SCORE } from '../mapping/rules.js';
import type { ReadOptions } from '../options.js';
import { isPlaceholder, textOf } from '../text/fold.js';
import { columnNames, holdsCoordinates } from './header.js';
import { cellsOf, type PlotColumns } from './numbered-columns.js';
import type { TableRecord } from './records.js';
import { findSources, type Source } from './sources.js';

export interface RowSplitter {
  choices: ColumnChoices;
  /** The columns with a location of the whole row, such as the farmer's house, which is that of no plot. */
  elsewhere: string[];
  /** A record for each plot of a row. */
  split: (record: TableRecord) => TableRecord[];
}

/** Forms write 0 where nothing was entered. */
const isFilled = (cell: unknown): boolean =>
  typeof cell === 'object' ? cell !== null : !isPlaceholder(textOf(cell)) && !/^[0.,\s]+$/.test(textOf(cell));

/** A row's total must not count once for each of its plots, and no header with "per" is taken for a plot's figure. */
function sharedName(name: string): string {
  const isTotal = headerScore(name, 'area') >= LEAST_SCORE || headerScore(name, 'quantity') >= LEAST_SCORE;
  return isTotal ? `${name} per row` : name;
}

function rowLocations(table: string, { numbers }: PlotColumns, shared: Column[], options: ReadOptions): string[] {
  const isFilledIn = ({ names }: Source): boolean =>
    shared.some((column) => names.includes(column.name) && column.values.some(isFilled));
  const names = findSources(shared, {}, false, options)
    .filter(isFilledIn)
    .flatMap((source) => source.names);
  if (names.length === 0) return names;
  const listed = names.slice(0, 2).join(' and ');
  if (numbers[0] > 1) {
    const message = `${table}: the numbered plots start with ${numbers[0]}, so ${listed} may hold the first`;
    throw new PlotproofError('ambiguous', `${message}; give its headers a number like the others`);
  }
  options.onWarning?.(`${table}: the locations in ${listed} were not read as plots`);
  return names;
}

/** Makes rows with several plots into records with one. Each has its own cells and those of the whole row. */
export function rowSplitter(table: string, plots: PlotColumns, columns: Column[], options: ReadOptions): RowSplitter {
  const numbered = new Set(plots.series.flatMap(({ names }) => [...names.values()]));
  const shared = columns.filter(({ name }) => !numbered.has(name));
  const [vertex] = rankColumns(shared, 'vertex');
  if (vertex?.confidence >= 0.8 && options.mapping?.vertex !== null) {
    throw new PlotproofError(
      'ambiguous',
      `${table}: has several plots in a row, and vertex numbers in ${vertex.column}; ` +
        'put the outlines under each other, or give --column vertex= to read every point as a plot',
    );
  }
  const sharedNames = new Map(shared.map(({ name }) => [name, sharedName(name)]));
  const names = columnNames([...sharedNames.values(), ...plots.series.map(({ stem }) => stem), 'plotid']);
  const series = plots.series.map((each, at) => ({ ...each, stem: names[shared.length + at] }));

  const codes = series.flatMap((each, at): Column[] => {
    const values = columns.filter(({ name }) => [...each.names.values()].includes(name)).flatMap(filledValues);
    const isDistinct = new Set(values).size > 0.9 * values.length;
    return isDistinct && !plots.locations.includes(plots.series[at]) ? [{ name: each.stem, values }] : [];
  });
  const ownId = rankColumns(codes, 'plotid').find(({ confidence }) => confidence >= 0.68);
  const [rowId] = rankColumns(shared, 'plotid');
  const madeId = ownId ? undefined : names[names.length - 1];

  function split(record: TableRecord): TableRecord[] {
    const { properties: row, ...rest } = record;
    const isLocated = (number: number): boolean => holdsCoordinates(Object.values(cellsOf(row, plots.locations, number))); // prettier-ignore
    if (record.aside && !plots.numbers.some(isLocated)) return [record];
    const common = Object.entries(row)
      .filter(([name]) => !numbered.has(name))
      .map(([name, cell]): [string, unknown] => [sharedNames.get(name) ?? name, cell]);
    const filled = plots.numbers.filter((number) => Object.values(cellsOf(row, series, number)).some(isFilled));
    const rowName = (rowId && textOf(row[rowId.column])) || record.row;
    return (filled.length > 0 ? filled : plots.numbers.slice(0, 1)).map((number, at) => {
      const properties = { ...Object.fromEntries(common), ...cellsOf(row, series, number) };
      if (madeId) properties[madeId] = rowName === undefined ? null : `${rowName}-${number}`;
      return { ...rest, properties, aside: undefined, rowCount: at === 0 ? record.rowCount : 0 };
    });
  }

  const elsewhere = rowLocations(table, plots, shared, options);
  if (!options.numberedColumns) options.onWarning?.(`${table}: has several plots in a row, which were read one by one`);
  const plotid = madeId ? choice(madeId, 0.9, 'values') : ownId;
  return { split, elsewhere, choices: plotid && options.mapping?.plotid === undefined ? { plotid } : {} };
}
