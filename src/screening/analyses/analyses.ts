// Runs the analyses that `stats` asks for beside the deforestation check.
import { pace } from '../../core/run.js';
import type { Batch } from '../../plots/batch/shape.js';
import type { ReadOptions } from '../../plots/options.js';
import type { Engine } from '../../zonal/engine.js';
import type { CheckProperties } from '../result.js';
import type { Analysis, Screening } from './analysis.js';
import { Missing } from './missing.js';
import type { AnalysisOptions } from './options.js';

type Options = AnalysisOptions & ReadOptions;
type Results = (plot: number) => CheckProperties;
export type AddAnalyses = (engine: Engine, batch: Batch, resultOf: Results) => Promise<Results>;

const ANALYSES: Record<string, (screening: Screening, options: Options) => Promise<Analysis<object>>> = {
  luc_emissions: async (screening, options) => (await import('./emissions/emissions.js')).emissions(screening, options),
  biodiversity: async (screening, options) =>
    (await import('./biodiversity/biodiversity.js')).biodiversity(screening, options),
  water: async (screening, options) => (await import('./water/water.js')).water(screening, options),
};

const NOT_MEASURED = new Missing('The plot could not be measured.');

/** Refuses bad options and unreadable files at once. */
export async function prepareAnalyses(
  stats: readonly string[],
  screening: Screening,
  options: Options,
): Promise<AddAnalyses> {
  const analyses = await Promise.all(
    stats.filter((name) => name in ANALYSES).map((name) => ANALYSES[name](screening, options)),
  );
  const reported = new Set<string>();

  function addFigures(result: CheckProperties, figures: object[]): CheckProperties {
    const properties = result as unknown as Record<string, unknown>;
    const reasons: Record<string, string> = {};
    for (const [name, given] of figures.flatMap((each) => Object.entries<unknown>(each as Record<string, unknown>))) {
      const figure = result.error ? NOT_MEASURED : given;
      properties[name] = figure instanceof Missing ? null : figure;
      if (!(figure instanceof Missing)) continue;
      const { reason, unread } = figure;
      reasons[name] = reason;
      if (unread === undefined || result.unread_layers.includes(unread)) continue;
      result.unread_layers.push(unread);
      result.incomplete = true;
      if (!reported.has(unread)) options.onWarning?.(reason);
      reported.add(unread);
    }
    result.null_reasons = reasons;
    return result;
  }

  return async (engine, batch, resultOf) => {
    const results: CheckProperties[] = [];
    for (let plot = 0; plot < batch.plots.length; plot++) {
      if (plot % 256 === 0) await pace(engine.signal);
      results.push(resultOf(plot));
    }
    const readers: ((plot: number) => object)[] = [];
    for (const analysis of analyses) readers.push(await analysis({ engine, batch, results }));
    // A copy, so that the figures of plots that have been given out do not stay in memory with the batch.
    return (plot) =>
      addFigures(
        { ...results[plot] },
        readers.map((read) => read(plot)),
      );
  };
}
