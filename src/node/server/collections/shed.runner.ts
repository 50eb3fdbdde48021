import { PlotproofError } from '../../../core/errors.js';
import type { Commodity, NormalizedFeature } from '../../../plots/normalize/types.js';
import { toJson } from '../../../reports/tables/json.js';
import { startSheds } from '../../../screening/analyses/sheds/sheds.js';
import type { CandidateFeature, ShedFeature } from '../../../screening/analyses/sheds/types.js';
import type { RunContext } from '../../jobs/types.js';
import { failureOf } from './check.runner.js';
import type { Batch } from './collections.js';
import { inSlices, newPlot, type NewPlot, type StoredResult } from './rows.js';

export interface ShedInput extends Pick<Batch, 'analysis' | 'sheds' | 'plotsOnly'> {
  facility: NormalizedFeature;
  commodity?: Commodity;
  /** The position of the facility's first plot. */
  first: number;
}

export interface ShedOutput {
  sheds: ShedFeature[];
  plots: NewPlot[];
  results: StoredResult[];
}

/** Errors of a facility that another try may not meet. */
const PASSING = ['unread_layer', 'unreachable', 'changed', 'worker_failed'];

/** Draws one facility's sheds, finds the candidate plots in them, and screens those. */
export async function run(input: ShedInput, context: RunContext): Promise<ShedOutput> {
  const { signal } = context;
  const { analysis, plotsOnly, commodity: commodityType } = input;
  const options = { ...analysis, ...input.sheds, plotsOnly, commodityType, ...context };
  const started = await startSheds([input.facility], { ...options, geocoder: false });
  const plots: NewPlot[] = [];
  const results: StoredResult[] = [];
  const keep = ({ geometry, properties: result }: CandidateFeature): void => {
    const position = input.first + plots.length;
    const { plotid, modelled, facility_id, shed_id, commodity_type, area } = result;
    const known = { modelled, facility_id, shed_id, commodity_type, area };
    plots.push(
      newPlot({ plotid, geometry, properties: result.metadata ?? {}, declaredArea: null }, position, known, null),
    );
    if (!plotsOnly) results.push({ position, failure: failureOf(result, context), properties: toJson(result) });
  };
  for await (const batch of started.features) await inSlices(batch, (slice) => slice.forEach(keep), signal);
  const passing = started.sheds.find(({ properties }) => PASSING.includes(properties.error?.code ?? ''));
  if (passing && !context.lastTry) throw new PlotproofError('unreachable', passing.properties.error!.message);
  return { sheds: started.sheds, plots, results };
}
