import { inOrder } from '../../../core/collections.js';
import { PlotproofError } from '../../../core/errors.js';
import { revivePlots, type SavedPlot } from '../../../plots/batch/revive.js';
import { toJson } from '../../../reports/tables/json.js';
import { startCheck } from '../../../screening/check.js';
import type { CheckProperties } from '../../../screening/result.js';
import { withEngine } from '../../../zonal/engine.js';
import type { RunContext } from '../../jobs/types.js';
import type { Analysis } from './collections.js';
import { inSlices, slicesOf, type PlotRecord, type StoredPlot, type StoredResult } from './rows.js';

export interface CheckInput {
  plots: StoredPlot[];
  analysis: Analysis;
}

const SLICES_AT_ONCE = 4;

function savedPlot({ plotid, record, geometry }: StoredPlot): SavedPlot {
  const { properties, declaredArea, error } = JSON.parse(record) as PlotRecord;
  return { plotid, geometry, properties, declaredArea, error };
}

/** A layer that could not be read may be back soon, so that is an error for as long as there is another try. */
export function failureOf(result: Partial<CheckProperties>, { lastTry }: RunContext): string | null {
  const unread = result.unread_layers?.length ? `could not read the layers ${result.unread_layers.join(', ')}` : null;
  if (unread && !lastTry) throw new PlotproofError('unreachable', unread);
  return result.error?.message ?? unread;
}

/** Checks stored plots, and gives their results in the same order. */
export function run({ plots, analysis }: CheckInput, context: RunContext): Promise<StoredResult[]> {
  const results: StoredResult[] = [];
  const keep = (result: CheckProperties): void => {
    const { position } = plots[results.length];
    results.push({ position, failure: failureOf(result, context), properties: toJson(result) });
  };
  return withEngine(context, async (engine) => {
    const { signal } = context;
    const revived = inOrder(slicesOf(plots, signal), SLICES_AT_ONCE, (some) =>
      revivePlots(engine, some.map(savedPlot)),
    );
    for await (const batch of (await startCheck(revived, { ...analysis, ...context })).features) {
      await inSlices(batch, (slice) => slice.forEach(({ properties }) => keep(properties)), signal);
    }
    return results;
  });
}
