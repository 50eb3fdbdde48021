// A collection's plots with their results for a given window.
import type { Geometry } from 'geojson';
import type { CheckProperties } from '../../../screening/result.js';
import type { Api } from '../api/route.js';
import { HttpError } from '../http-error.js';
import { isUnfinished, type Analysis, type Collection } from './collections.js';
import { storedRows, type PlotRecord, type StoredRow } from './rows.js';
import { unchecked } from './unchecked.js';

export interface Wanted {
  /** Default: the batch's own. */
  from?: string;
  to?: string;
  /** An analysis that the results must have. */
  stat?: string;
  /** No results are wanted, and so none is computed. */
  plotsOnly?: boolean;
  plotids?: string[];
  /** Adds the errors for which the EU would refuse each plot, if the batch asked for validation. */
  issues?: boolean;
}

export interface ResultRow {
  position: number;
  /** JSON. */
  geometry: string;
  properties: CheckProperties & Record<string, unknown>;
}

const CHECKED_AT_ONCE = { plots: 5000, bytes: 8 * 2 ** 20 };

export function expectEnded(collection: Collection): void {
  if (!isUnfinished(collection)) return;
  const state = `${collection.done} of ${collection.total} done`;
  throw new HttpError(409, 'processing', `the batch is still being processed (${state}); see /batch_progress`, 5);
}

/** The options behind the wanted results, and whether those are the stored ones. */
export function analysisFor({ params }: Collection, wanted: Wanted): { analysis: Analysis; stored: boolean } {
  const own = params.analysis;
  const { from = own.from, to = own.to, stat } = wanted;
  const hasStat = stat === undefined || stat === 'eudr_deforestation' || own.stats.includes(stat);
  const stored = wanted.plotsOnly || (from === own.from && to === own.to && hasStat && !params.plotsOnly);
  return { analysis: stored ? own : { ...own, from, to, stats: stat ? [stat] : own.stats }, stored };
}

async function* regrouped(pages: AsyncIterable<StoredRow[]>): AsyncGenerator<StoredRow[]> {
  let held: StoredRow[] = [];
  let bytes = 0;
  for await (const page of pages) {
    held.push(...page);
    bytes += page.reduce((sum, row) => sum + row.geometry.length, 0);
    if (held.length < CHECKED_AT_ONCE.plots && bytes < CHECKED_AT_ONCE.bytes) continue;
    yield held;
    [held, bytes] = [[], 0];
  }
  if (held.length > 0) yield held;
}

function resultRow(collection: Collection, row: StoredRow, result: string | null): ResultRow {
  const state = isUnfinished(collection) ? 'is still being processed' : 'ended before it got to this plot';
  const checked = result
    ? (JSON.parse(result) as CheckProperties)
    : unchecked(row, { code: 'not_checked', message: `Not checked: the batch ${state}.` });
  const known = (collection.params.sheds || !result) && (JSON.parse(row.record) as PlotRecord).known;
  const properties = (known ? { ...checked, ...known } : checked) as ResultRow['properties'];
  return { position: row.position, geometry: row.geometry, properties };
}

/** Issues depend on no map and few fetches show them, so they are found when asked for and not stored. */
async function issueAdder({ params }: Collection): Promise<(result: ResultRow, row: StoredRow) => void> {
  const euErrors = await (await import('../../../plots/validate/eu-rules.js')).loadEuRules();
  return ({ properties }, row) => {
    const geometry = JSON.parse(row.geometry) as Geometry | null;
    const { declaredArea } = JSON.parse(row.record) as PlotRecord;
    properties.issues = geometry && euErrors(geometry, { declaredArea, commodity: params.commodity });
  };
}

/** Results that were stored for another window, or without the wanted analysis, are computed as they are read. */
export async function* resultRows(
  api: Api,
  collection: Collection,
  wanted: Wanted,
  signal: AbortSignal,
): AsyncGenerator<ResultRow[]> {
  const { analysis, stored } = analysisFor(collection, wanted);
  const addIssues = wanted.issues && collection.params.validate ? await issueAdder(collection) : undefined;
  const complete = (row: StoredRow, result: string | null): ResultRow => {
    const made = resultRow(collection, row, result);
    addIssues?.(made, row);
    return made;
  };
  const pages = storedRows(api.database, collection, signal, wanted.plotids);
  if (stored) {
    for await (const rows of pages) yield rows.map((row) => complete(row, row.properties));
  } else {
    const { run } = await import('./check.runner.js');
    const context = { signal, lastTry: true, workers: api.settings.workers, cache: api.settings.cache };
    for await (const plots of regrouped(pages)) {
      const results = await run({ plots, analysis }, context);
      yield plots.map((row, index) => complete(row, results[index].properties));
    }
  }
  // If it expired meanwhile, what was read of it must not pass for all.
  api.collections.get(collection.user, collection.id);
}
