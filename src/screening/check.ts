import { PlotproofError } from '../core/errors.js';
import { loadKernels } from '../core/load-kernels.js';
import type { PlotSource } from '../plots/batch/batches.js';
import { analyse, gather } from '../plots/batch/stream.js';
import type { PlotInput, ReadOptions } from '../plots/options.js';
import type { EngineOptions } from '../zonal/engine.js';
import { isModelled } from './analyses/modelled.js';
import type { AnalysisOptions } from './analyses/options.js';
import { checkAnalysisOptions } from './analyses/settings.js';
import { resultsOf } from './deforestation/properties.js';
import { ruleWith } from './deforestation/rule.js';
import { observes, setupOf, type Setup } from './deforestation/setup.js';
import { sumLoss, type LossSums } from './deforestation/sums.js';
import { CUT_OFF, windowOf } from './deforestation/window.js';
import type { CheckFeature, CheckProperties, CheckResult, CheckRun, Rule } from './result.js';
import { loadStack, type StackOptions } from './stack/load.js';
import { namedSources } from './stack/sources.js';

export const STATS = ['eudr_deforestation', 'luc_emissions', 'biodiversity', 'water'] as const;

export interface CheckOptions extends ReadOptions, EngineOptions, StackOptions, AnalysisOptions {
  /** The first day of the window, as YYYY-MM-DD. Default 2021-01-01. */
  from?: string;
  /** Its last day. Default: today. */
  to?: string;
  /** Thresholds that replace the default ones. */
  rule?: Partial<Rule>;
}

export interface RunningCheck {
  run: CheckRun;
  /** One for every input feature, in input order. No plot is read until the first chunk is asked for. */
  features: AsyncGenerator<CheckFeature[]>;
}

function statsOf({ stats = [] }: CheckOptions): string[] {
  for (const name of stats) {
    if ((STATS as readonly string[]).includes(name)) continue;
    throw new PlotproofError('invalid_option', `"${name}" is not an analysis; expected ${STATS.join(', ')}`);
  }
  return STATS.filter((name, i) => i === 0 || stats.includes(name));
}

function warnOfGaps({ layers, read }: Setup, { from, to }: CheckRun, { onWarning }: CheckOptions): void {
  if (from > CUT_OFF)
    onWarning?.(`the window starts on ${from}, so loss between ${CUT_OFF} and then is not looked for`);
  if (!layers.some(({ role }) => role === 'forest'))
    onWarning?.('the stack has no forest layer, so no plot can be cleared');
  if (!read.some((each) => each.layer.role === 'loss' && observes(each))) {
    onWarning?.(
      `no loss layer covers a day from ${from > CUT_OFF ? from : CUT_OFF} to ${to}, so no plot with forest can be cleared`,
    );
  }
}

/** Gives a function that says, once for each layer, why it could not be read. */
function faultReporter({ read }: Setup, { onWarning }: CheckOptions): (found: LossSums) => void {
  const reported = new Set<string>();
  return ({ faults }) => {
    for (const byInput of faults.values()) {
      for (const { layer, input, unless } of read) {
        const fault = byInput.get(input) ?? byInput.get(unless);
        if (fault && !reported.has(layer.id)) onWarning?.(`layer ${layer.id} could not be read: ${fault.message}`);
        if (fault) reported.add(layer.id);
      }
    }
  };
}

/** A plot that was drawn from a map says so in every result, also after a trip through a file. */
function keepingModelled(resultOf: (plot: number) => CheckProperties): (plot: number) => CheckProperties {
  return (plot) => {
    const result = resultOf(plot);
    if (isModelled(result.metadata)) result.modelled = true;
    return result;
  };
}

/** As `check`, a chunk at a time. It refuses bad options and a bad stack at once. */
export async function startCheck(plots: PlotSource, options: CheckOptions = {}): Promise<RunningCheck> {
  const window = windowOf(options);
  const rule = ruleWith(options.rule);
  const stats = statsOf(options);
  const recorded = checkAnalysisOptions(options, stats);
  const stack = await loadStack(options);
  const run: CheckRun = { version: PLOTPROOF_VERSION, ...window, stats, rule, stack: namedSources(stack) };
  if (recorded) run.options = recorded;
  const setup = setupOf(stack, window);
  warnOfGaps(setup, run, options);
  const reportFaults = faultReporter(setup, options);
  const addAnalyses =
    stats.length > 1 &&
    (await (await import('./analyses/analyses.js')).prepareAnalyses(stats, { stack, setup, window }, options));

  const features = analyse<CheckProperties>(plots, options, {
    async measure(engine, batch, onProgress) {
      const found = await sumLoss(engine, batch.shapes, setup, [], onProgress);
      reportFaults(found);
      const resultOf = keepingModelled(resultsOf(batch, setup, found, rule, await loadKernels()));
      return addAnalyses ? addAnalyses(engine, batch, resultOf) : resultOf;
    },
  });
  return { run, features };
}

export async function check(plots: PlotInput, options: CheckOptions = {}): Promise<CheckResult> {
  const { run, features } = await startCheck(plots, options);
  return { type: 'FeatureCollection', features: await gather(features), run };
}
