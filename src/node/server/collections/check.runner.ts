import type { Geometry } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import type { Commodity } from '../../../plots/normalize/types.js';
import type { Plot } from '../../../plots/plot.js';
import { loadEuRules } from '../../../plots/validate/eu-rules.js';
import { toJson } from '../../../reports/tables/json.js';
import { startCheck } from '../../../screening/check.js';
import type { CheckProperties } from '../../../screening/result.js';
import type { RunContext } from '../../jobs/types.js';
import type { Analysis } from './collections.js';
import { inSlices, type PlotRecord, type StoredPlot, type StoredResult } from './rows.js';

export interface CheckInput {
  plots: StoredPlot[];
  analysis: Analysis;
  validate: boolean;
  commodity?: Commodity;
}

function toPlot({ plotid, record, geometry }: StoredPlot): Plot {
  const { properties, declaredArea, error } = JSON.parse(record) as PlotRecord;
  return { plotid, geometry: JSON.parse(geometry) as Geometry | null, properties, declaredArea, error };
}

/** A layer that could not be read may be back soon, so that is an error for as long as there is another try. */
export function failureOf(result: Partial<CheckProperties>, { lastTry }: RunContext): string | null {
  const unread = result.unread_layers?.length ? `could not read the layers ${result.unread_layers.join(', ')}` : null;
  if (unread && !lastTry) throw new PlotproofError('unreachable', unread);
  return result.error?.message ?? unread;
}

/** Checks stored plots, and gives their results in the same order. */
export async function run(input: CheckInput, context: RunContext): Promise<StoredResult[]> {
  const { signal } = context;
  const plots: Plot[] = [];
  await inSlices(input.plots, (slice) => plots.push(...slice.map(toPlot)), signal);
  const euErrors = input.validate ? await loadEuRules() : undefined;
  const results: StoredResult[] = [];
  const keep = (result: CheckProperties): void => {
    const { geometry, declaredArea } = plots[results.length];
    const issues = geometry ? euErrors?.(geometry, { declaredArea, commodity: input.commodity }) : undefined;
    const { position } = input.plots[results.length];
    results.push({ position, failure: failureOf(result, context), properties: toJson({ ...result, issues }) });
  };
  const { features } = await startCheck(plots, { ...input.analysis, ...context });
  for await (const batch of features) {
    await inSlices(batch, (slice) => slice.forEach(({ properties }) => keep(properties)), signal);
  }
  return results;
}
