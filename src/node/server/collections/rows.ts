// The stored plots and results. Every pass over them goes in slices, between which the server answers requests.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ScannedPlot } from '../../../plots/batch/lazy-geometry.js';
import type { Plot } from '../../../plots/plot.js';
import { toJson } from '../../../reports/tables/json.js';
import type { CandidateProperties } from '../../../screening/analyses/sheds/types.js';
import type { CheckProperties } from '../../../screening/result.js';
import type { Database } from '../database.js';
import type { Collection } from './collections.js';

/** A plot with its geometry as JSON text, which most of the server has no need to parse. */
export interface StoredPlot {
  position: number;
  plotid: string;
  /** The JSON of a `PlotRecord`. */
  record: string;
  geometry: string;
}

export interface PlotRecord extends Omit<Plot, 'plotid' | 'geometry'> {
  /** Properties that need no check: its area, and where it comes from if it was drawn in a supply shed. */
  known: Partial<Omit<CandidateProperties, 'area'>> & Partial<Pick<CheckProperties, 'area' | 'area_source'>>;
}

export interface StoredResult {
  position: number;
  /** Why the plot was not fully checked. */
  failure: string | null;
  /** JSON. */
  properties: string;
}

export type NewPlot = StoredPlot & { latitude: number | null };
export type StoredRow = StoredPlot & { properties: string | null };

const SLICE_ROWS = 400;
const PAGE_BYTES = 2 ** 20;

export function newPlot(plot: Plot, position: number, known: PlotRecord['known'], latitude: number | null): NewPlot {
  const { plotid, properties, declaredArea, error } = plot;
  const record: PlotRecord = { properties, declaredArea, error, known };
  const geometry = plot instanceof ScannedPlot ? plot.geometryJson() : JSON.stringify(plot.geometry);
  return { position, plotid, latitude, record: toJson(record), geometry };
}

export async function* slicesOf<Item>(items: Item[], signal?: AbortSignal): AsyncGenerator<Item[]> {
  for (let at = 0; at < items.length; at += SLICE_ROWS) {
    await nextTurn(undefined, { signal });
    yield items.slice(at, at + SLICE_ROWS);
  }
}

export async function inSlices<Item>(
  items: Item[],
  work: (slice: Item[]) => void,
  signal?: AbortSignal,
): Promise<void> {
  for await (const slice of slicesOf(items, signal)) work(slice);
}

export function addPlots(database: Database, { key }: Collection, plots: NewPlot[]): void {
  database.unflushed(() => {
    for (const { position, plotid, latitude, record, geometry } of plots) {
      database.run('INSERT INTO plots VALUES (?, ?, ?, ?, ?, ?)', key, position, plotid, latitude, record, geometry);
    }
  });
}

/** A result replaces any that an interrupted try left, so each plot has exactly one. */
export function putResults(database: Database, { key }: Collection, results: StoredResult[]): void {
  database.unflushed(() => {
    for (const { position, failure, properties } of results) {
      database.run('INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)', key, position, failure, properties);
    }
  });
}

export function plotsAt(database: Database, { key }: Collection, positions: number[]): StoredPlot[] {
  const sql = `SELECT position, plotid, record, geometry FROM plots
    WHERE job = ? AND position IN (SELECT value FROM json_each(?)) ORDER BY position`;
  const rows = database.lists<[number, string, string, string]>(sql, key, JSON.stringify(positions));
  return rows.map(([position, plotid, record, geometry]) => ({ position, plotid, record, geometry }));
}

export function countPlots(database: Database, collection: Collection): number {
  if (!collection.params.sheds && collection.total > 0) return collection.total;
  return database.get<{ count: number }>('SELECT count(*) AS count FROM plots WHERE job = ?', collection.key)!.count;
}

const ROWS_AFTER = `SELECT position, plotid, record, geometry, properties
  FROM plots LEFT JOIN results USING (job, position) WHERE job = ? AND position > ?`;
const AMONG = 'AND position <= ? AND plotid IN (SELECT value FROM json_each(?))';
/** A search for ids reads only the index, and so can take far longer strides than a page does. */
const END_OF_STRIDE = `SELECT max(position) AS last
  FROM (SELECT position FROM plots WHERE job = ? AND position > ? ORDER BY position LIMIT 50000)`;

/** The plots in file order with their results, or only those with one of these ids. */
export async function* storedRows(
  database: Database,
  { key }: Collection,
  signal: AbortSignal,
  plotids?: string[],
): AsyncGenerator<StoredRow[]> {
  for (let after = -1; ;) {
    await nextTurn(undefined, { signal });
    const last = plotids ? database.get<{ last: number | null }>(END_OF_STRIDE, key, after)!.last : null;
    if (plotids && last === null) return;
    let bytes = 0;
    const enough = (row: StoredRow): boolean => (bytes += row.geometry.length + row.record.length) > PAGE_BYTES;
    const sql = `${ROWS_AFTER} ${plotids ? AMONG : ''} ORDER BY position LIMIT 64`;
    const rows = database.until(enough, sql, key, after, ...(plotids ? [last, JSON.stringify(plotids)] : []));
    const next = rows.at(-1)?.position ?? last;
    if (next === null) return;
    if (rows.length > 0) yield rows;
    after = next;
  }
}

/** Deletes the rows from position `from` up to, but not including, `to`. */
export async function deleteRows(
  database: Database,
  { key }: Collection,
  tables: ('plots' | 'results' | 'facilities')[],
  signal: AbortSignal,
  [from, to] = [0, Number.MAX_SAFE_INTEGER],
): Promise<void> {
  for (const table of tables) {
    const some = `SELECT rowid FROM ${table} WHERE job = ? AND position >= ? AND position < ? LIMIT 250`;
    while (database.run(`DELETE FROM ${table} WHERE rowid IN (${some})`, key, from, to).changes > 0) {
      await nextTurn(undefined, { signal });
    }
  }
}
