import type { Position } from 'geojson';
import { hasCode, PlotproofError } from '../core/errors.js';
import { pace } from '../core/run.js';
import { WGS84, type Crs } from '../geo/crs.js';
import { loadCrs } from '../geo/epsg.js';
import { firstPosition } from '../geo/walk.js';
import { openLayers } from './formats/open.js';
import { checkStructure, isProjected } from './geometry.js';
import { PlotIdentifier, SAMPLE_SIZE } from './identify.js';
import { peek, type Layer, type PlotRecord } from './layer.js';
import { LIMITS, refuseAbove } from './limits.js';
import { mapColumns } from './mapping/map-columns.js';
import { overridesFor } from './mapping/overrides.js';
import type { Column, ColumnChoices, Field } from './mapping/fields.js';
import { checkReadOptions, type PlotInput, type ReadOptions } from './options.js';
import { isFlatOutput, nestedAgain } from './own-output.js';
import type { Plot, PlotError } from './plot.js';
import { toPlot } from './to-plot.js';

export type { PlotInput, ReadOptions } from './options.js';

/** Plots with the records that they were made from. A layer without records gives one empty batch. */
export interface PlotBatch {
  plots: Plot[];
  records: PlotRecord[];
  layer: Layer;
  identifier: PlotIdentifier;
  /** The column for each field. A plot's value for a field is among its `properties`, under that name. */
  mapping: ColumnChoices;
  /** Every column of the layer, with its first values. */
  columns: Column[];
}

/** Results that were saved in a format without nesting are read as the plots that they were made from. */
async function* withOutputNested(batches: Layer['records']): AsyncGenerator<PlotRecord[]> {
  for await (const records of batches) {
    for (const record of records)
      if (isFlatOutput(record.properties)) record.properties = nestedAgain(record.properties);
    yield records;
  }
}

/** Refuses metres without a projection, and degrees with one. */
function refuseWrongUnits(layer: Layer, sample: PlotRecord[], crs: Crs): void {
  const positions = sample
    .filter((record) => record.crs === undefined)
    .map((record) => checkStructure(record.geometry))
    .flatMap((geometry) => ('type' in geometry ? [firstPosition(geometry)] : []));
  const isDegrees = ([x, y]: Position): boolean => !isProjected([x, y]) && (x * 100) % 1 !== 0 && (y * 100) % 1 !== 0;
  if (positions.length === 0 || !positions.every(crs.geographic ? isProjected : isDegrees)) return;
  const missing = layer.format === 'shapefile' ? 'there is no .prj file for them' : 'no projection is named';
  const fault = crs.geographic
    ? `are not degrees, and ${missing}`
    : 'seem to be degrees, but their system is a projection';
  throw new PlotproofError(
    'ambiguous',
    `${layer.name}: the coordinates (${positions[0].slice(0, 2).join(', ')}) ${fault}; ` +
      `give the coordinate system with --crs, such as --crs EPSG:${crs.geographic ? 32630 : 4326}` +
      (layer.table && positions.flat().every(Number.isInteger)
        ? ', unless a spreadsheet has dropped their decimal marks'
        : ''),
  );
}

async function statedSystem(name: string, layer: Layer): Promise<Crs> {
  try {
    return await loadCrs(name);
  } catch (cause) {
    if (layer.table || !hasCode(cause, 'unsupported')) throw cause;
    throw new PlotproofError('unsupported', `${layer.name}: ${cause.message}; --crs replaces what the file says`, {
      cause,
    });
  }
}

/** In a table each row names its own system, so one that is not known costs only its rows. */
async function systemOf(name: string, layer: Layer): Promise<Crs | PlotError> {
  try {
    return await statedSystem(name, layer);
  } catch (error) {
    if (!layer.table || !hasCode(error, 'unsupported')) throw error;
    return { code: 'invalid_coordinates', message: `${error.message}.` };
  }
}

async function identifierFor(layer: Layer, sample: PlotRecord[], options: ReadOptions): Promise<PlotIdentifier> {
  const identifier = new PlotIdentifier(sample, options, layer);
  if (!options.languageModel || layer.table) return identifier;
  const { suggestColumns } = await import('./model/columns.js');
  const choices = await suggestColumns(identifier.columns, false, options);
  return new PlotIdentifier(sample, options, { ...layer, choices: { ...choices, ...layer.choices } });
}

/** A mapping may name a column that only some layers have, but one that none has is a mistake. */
function refuseUnknownColumns(names: Set<string>, options: ReadOptions): void {
  const found = overridesFor([...names], options.mapping);
  for (const [field, column] of Object.entries(options.mapping ?? {})) {
    if (typeof column !== 'string' || found[field as Field]) continue;
    const known = [...names].slice(0, 40).join(', ') || 'none';
    throw new PlotproofError(
      'invalid_option',
      `there is no column "${column}" for ${field}; the columns are: ${known}`,
    );
  }
}

/** As `readPlots`, with what is known of where the plots came from. */
export async function* readBatches(input: PlotInput, options: ReadOptions = {}): AsyncGenerator<PlotBatch> {
  checkReadOptions(options);
  const forced = options.crs === undefined ? undefined : await loadCrs(options.crs);
  const systems = new Map<string, Crs | PlotError>();
  const columnNames = new Set<string>();
  let position = 0;
  for await (const layer of openLayers(input, options)) {
    const crs = forced ?? (layer.crs === undefined ? WGS84 : await statedSystem(layer.crs, layer));
    const swap = options.axisOrder === 'lat-lon' && !layer.table;
    const { head, all } = await peek(withOutputNested(layer.records), SAMPLE_SIZE);
    refuseWrongUnits(layer, head, crs);
    const identifier = await identifierFor(layer, head, options);
    const columns = layer.table?.columns ?? identifier.columns;
    const source = { layer, identifier, mapping: mapColumns(identifier.columns, identifier.choices, options), columns };
    for (const column of [...columns, ...identifier.columns]) columnNames.add(column.name);
    for (const { column } of Object.values(layer.choices ?? {})) columnNames.add(column);
    if (head.length === 0) yield { plots: [], records: [], ...source };
    for await (const records of all) {
      await pace(options.signal);
      refuseAbove(LIMITS.plots, position + records.length, layer.name, 'plots');
      const plots: Plot[] = [];
      for (const record of records) {
        const named = forced ? undefined : record.crs;
        if (named !== undefined && !systems.has(named)) systems.set(named, await systemOf(named, layer));
        const own = named === undefined ? crs : (systems.get(named) as Crs | PlotError);
        if ('code' in own) plots.push(toPlot({ ...record, geometry: null, error: own }, identifier, ++position));
        else plots.push(toPlot(record, identifier, ++position, own, swap));
        if (position % 100 === 0) await pace(options.signal);
      }
      yield { plots, records, ...source };
    }
  }
  if (position > 0) refuseUnknownColumns(columnNames, options);
}

/**
 * Reads plots from any supported input, a chunk at a time and in file order.
 * Every feature or row gives one plot; one that cannot be read has an `error`.
 */
export async function* readPlots(input: PlotInput, options: ReadOptions = {}): AsyncGenerator<Plot[]> {
  for await (const { plots } of readBatches(input, options)) if (plots.length > 0) yield plots;
}
