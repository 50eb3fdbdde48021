import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { NO_GEOMETRY } from '../geometry.js';
import { SAMPLE_SIZE } from '../identify.js';
import { peek, type Layer, type PlotRecord, type SkippedRow } from '../layer.js';
import { choice, columnsOf, filledValues, freeColumns, rankColumns } from '../mapping/choose.js';
import type { Column, ColumnChoices } from '../mapping/fields.js';
import { readHeader } from '../mapping/headers.js';
import { mapColumns } from '../mapping/map-columns.js';
import { overridesFor } from '../mapping/overrides.js';
import type { ReadOptions } from '../options.js';
import { isFlatOutput } from '../own-output.js';
import { isObject } from '../text/fold.js';
import { decimalMarkOf } from '../text/numbers.js';
import { filledCells } from './header.js';
import { chooseLocator, outputLocator, type Locator } from './locator.js';
import { plotColumns } from './numbered-columns.js';
import { rowSplitter, type RowSplitter } from './split-rows.js';
import { groupVertices, vertexLayout } from './vertex-rows.js';

/** The location columns are chosen from this many rows. */
export const TABLE_SAMPLE = 1000;

/** A row by its column names, before its location is read. */
export interface TableRecord extends PlotRecord {
  properties: Record<string, unknown>;
  /** What the row is if it turns out to have no location. */
  aside?: SkippedRow['reason'];
}

export interface TableSource {
  name: string;
  format: string;
  /** The text above the header. */
  title?: string;
  /** The only column that may hold the location. */
  location?: string;
  skipped?: SkippedRow[];
}

function noLocation(name: string, columns: readonly Column[]): PlotproofError {
  const names = columns.slice(0, 20).map((column) => column.name.slice(0, 40));
  return new PlotproofError(
    'no_location',
    `${name}: no column holds coordinates, a geometry or an address (the columns are: ${names.join(', ')}); ` +
      'if one does, name it with --column, as in --column geometry=NAME',
  );
}

async function givenChoices(columns: Column[], options: ReadOptions): Promise<ColumnChoices> {
  const names = columns.map((column) => column.name);
  const overrides = overridesFor(names, options.mapping);
  if (!options.languageModel) return overrides;
  return { ...(await (await import('../model/columns.js')).suggestColumns(columns, true, options)), ...overrides };
}

/** Where no header names an identifier, a first column of distinct codes is one. */
function unnamedIdentifier(columns: Column[], choices: ColumnChoices, options: ReadOptions): ColumnChoices {
  const [first] = freeColumns(columns.slice(0, 1), choices);
  if (!first || options.mapping?.plotid === null || rankColumns(columns, 'plotid').length > 0) return {};
  const codes = new Set(filledValues(first).filter((text) => /^[^\s.,]{1,40}$/.test(text)));
  const isCodes = codes.size === first.values.length && readHeader(first.name).concepts.length === 0;
  return isCodes ? { plotid: choice(first.name, 0.5, 'values') } : {};
}

async function* withProperties(batches: Layer['records']): AsyncGenerator<TableRecord[]> {
  for await (const batch of batches) {
    for (const record of batch) if (!isObject(record.properties)) record.properties = {};
    yield batch as TableRecord[];
  }
}

interface Rows {
  all: AsyncIterable<TableRecord[]>;
  sample: TableRecord['properties'][];
  columns: Column[];
}

async function sampled(batches: AsyncIterable<TableRecord[]>): Promise<Rows> {
  const { head, all } = await peek(batches, TABLE_SAMPLE);
  const sound = head.filter((record) => !record.aside && !record.error);
  const sample = (sound.length > 0 ? sound : head).map((record) => record.properties);
  return { all, sample, columns: columnsOf(sample) };
}

/** A table's rows with one plot in each, and what split them if they had several. */
async function onePlotEach(name: string, rows: Rows, options: ReadOptions): Promise<Rows & { splitter?: RowSplitter }> {
  const plots = !isFlatOutput(rows.sample[0]) && plotColumns(name, rows.columns, rows.sample, options);
  if (!plots) return rows;
  const splitter = rowSplitter(name, plots, rows.columns, options);
  async function* split(): AsyncGenerator<TableRecord[]> {
    for await (const batch of rows.all) yield batch.flatMap(splitter.split);
  }
  return { ...(await sampled(split())), splitter };
}

/** The plots in records that hold their location in ordinary columns. */
export async function recordTable(
  source: TableSource,
  batches: Layer['records'],
  options: ReadOptions,
): Promise<Layer> {
  const { name, format, skipped = [] } = source;
  const known = skipped.length;
  const rows = await sampled(withProperties(batches));
  if (rows.sample.length === 0) throw new PlotproofError('no_location', `${name}: has no rows with a location`);
  const { all, sample, columns, splitter } = await onePlotEach(name, rows, options);
  const own = isFlatOutput(sample[0]);
  const given = own ? {} : await givenChoices(columns, options);
  const locator = own
    ? outputLocator(columns, name)
    : await chooseLocator(
        source,
        columns.filter(({ name }) => name === (source.location ?? name) && !splitter?.elsewhere.includes(name)),
        sample,
        given,
        options,
      );
  const choices = { ...given, ...splitter?.choices, ...locator?.choices };
  const { address, town } = locator ? choices : mapColumns(columns, choices, options);
  if (!locator && !address && !town) throw noLocation(name, columns);
  const layout = locator && !own && !splitter ? vertexLayout(columns, sample, locator, choices, options) : undefined;
  if (layout?.guessed) {
    options.onWarning?.(`${name}: the rows of each plot were joined as its outline; give --column vertex= for points`);
  }

  function place(record: TableRecord): boolean {
    const found: ReturnType<Locator['locate']> = locator?.locate(record.properties) ?? { error: NO_GEOMETRY };
    const hasAddress = !locator && [address, town].some((chosen) => chosen && record.properties[chosen.column] != null);
    if (record.aside && !own && !found.geometry && !hasAddress) {
      const text = filledCells(Object.values(record.properties)).join(' | ').slice(0, 200);
      skipped.push({ row: record.row ?? 0, reason: record.aside, text });
      return false;
    }
    // The cells of a row that cannot be read stay among its properties.
    if (record.error) return true;
    if (found.error !== NO_GEOMETRY) Object.assign(record, found);
    return true;
  }

  async function* placed(): AsyncGenerator<TableRecord[]> {
    for await (const batch of all) {
      await pace(options.signal);
      yield batch.filter(place);
    }
    const asides = skipped
      .slice(known)
      .filter(({ reason }) => reason === 'note' || reason === 'total')
      .map(({ row }) => row)
      .sort((a, b) => a - b);
    skipped.sort((a, b) => a.row - b.row);
    const listed = `${asides.slice(0, 10).join(', ')}${asides.length > 10 ? ` and ${asides.length - 10} more` : ''}`;
    if (asides.length > 0) options.onWarning?.(`${name}: taken as totals or notes, not as plots: row ${listed}`);
  }

  const axes = columns.filter((column) => [choices.latitude?.column, choices.longitude?.column].includes(column.name));
  return {
    name,
    format,
    records: layout ? groupVertices(placed(), layout, options) : placed(),
    choices: { ...(own ? {} : unnamedIdentifier(columns, choices, options)), ...choices, ...layout?.choices },
    decimal: decimalMarkOf(axes.flatMap((column) => column.values)),
    table: {
      columns: columns.map((column) => ({ ...column, values: column.values.slice(0, SAMPLE_SIZE) })),
      skipped,
      addressesOnly: !locator,
    },
  };
}
