import { memo } from '../../core/collections.js';
import { Arena, type Kernels } from '../../core/kernels.js';
import { dateOf, dayOf } from '../../geo/days.js';
import type { Batch } from '../../plots/batch/shape.js';
import { OUTSIDE_PROJECTION } from '../../plots/batch/stream.js';
import type { PlotError } from '../../plots/plot.js';
import { areaFactor } from '../../zonal/measure.js';
import type { CheckProperties, LayerResult, Rule } from '../result.js';
import { blankResult } from './blank.js';
import { ruleName } from './rule.js';
import { observes, type Setup } from './setup.js';
import { BACK_FROM, LayerSum, Sum, type LossSums } from './sums.js';
import { judgeBy, reasonFor } from './verdict.js';
import { CUT_OFF } from './window.js';

const CUT_OFF_DAY = dayOf(CUT_OFF);
const CUT_OFF_YEAR = Number(CUT_OFF.slice(0, 4));

/** A plot's sums, scaled so that they add up to its area. Whatever was not measured is unobserved. */
function scaledSums({ figures, width }: LossSums, plot: number, area: number, into: Float64Array): Float64Array {
  const at = plot * width;
  const factor = areaFactor(area, figures[at + Sum.area]);
  const measured = figures[at + Sum.area] * factor;
  for (let i = 0; i < width; i++) {
    const sum = figures[at + i];
    // A sum over the whole plot is its area exactly, not one that differs in the last digit.
    const isWhole = factor !== 1 && Math.abs(sum - figures[at + Sum.area]) < 1e-12 * sum;
    into[i] = i === Sum.firstDayBack || i === Sum.lastDay ? sum : isWhole ? area : Math.min(area, sum * factor);
  }
  if (!(measured > (1 - 1e-9) * area)) into[Sum.unobserved] += area - (measured || 0);
  into[Sum.area] = area;
  return into;
}

/** Gives a function that makes the result of each plot in a batch. */
export function resultsOf(
  batch: Batch,
  setup: Setup,
  found: LossSums,
  rule: Rule,
  kernels: Kernels,
): (plot: number) => CheckProperties {
  const { read, firstYear, years } = setup;
  const judge = judgeBy(rule, read.length, found.width, new Arena(kernels));
  const name = ruleName(rule);
  const scratch = new Float64Array(found.width);
  const dates = new Map<number, string>();
  const date = (day: number): string => memo(dates, day, () => dateOf(day));
  const readIndex = setup.layers.map((layer) => read.findIndex((each) => each.layer === layer));
  const idsOf = (inputs: { has(input: number): boolean } | undefined): string[] =>
    inputs
      ? read.filter(({ input, unless }) => inputs.has(input) || inputs.has(unless)).map(({ layer }) => layer.id)
      : [];

  const layerResults = (sums?: Float64Array): Record<string, LayerResult> => {
    const results: Record<string, LayerResult> = {};
    setup.layers.forEach(({ id, version, credit }, i) => {
      const sum = (which: number): number | null =>
        !sums ? null : readIndex[i] < 0 ? 0 : sums[found.layerAt(readIndex[i]) + which];
      const result: LayerResult = { area: sum(LayerSum.yes), observed_area: sum(LayerSum.observed) };
      if (version !== undefined) result.version = version;
      if (credit !== undefined) result.credit = credit;
      results[id] = result;
    });
    return results;
  };

  const blank = (plot: number, error: PlotError | null, sums?: Float64Array): CheckProperties => {
    const result = blankResult(batch.plots[plot], error, name);
    result.layers = layerResults(sums);
    result.unread_layers = idsOf(found.faults.get(plot));
    result.sampled_layers = idsOf(found.sampled.get(plot));
    return result;
  };

  const addYears = (result: CheckProperties, sums: Float64Array, hasLoss: boolean): void => {
    for (let slot = 0; slot < years + 2; slot++) {
      const hectares = sums[found.slotAt(slot)];
      const isEarlier = slot < years ? firstYear + slot < CUT_OFF_YEAR : slot > years;
      if (hectares === 0 || !(isEarlier || hasLoss)) continue;
      (isEarlier ? result.earlier_loss_by_year : result.loss_by_year)[slot < years ? firstYear + slot : 'undated'] =
        hectares;
    }
  };

  return (plot) => {
    const error = batch.errors.get(plot) ?? (found.unplaced.has(plot) ? OUTSIDE_PROJECTION : undefined);
    if (error) return blank(plot, error);
    const sums = scaledSums(found, plot, batch.areas[plot], scratch);
    const { verdict, alert, confidence } = judge(sums);
    const hasLoss = confidence !== null;
    const result = blank(plot, null, sums);
    result.deforestation_alert = alert;
    result.area = sums[Sum.area];
    result.area_source = batch.circles.get(plot) ?? 'measured';
    result.forest_area = sums[Sum.forest];
    result.noncompliance_area = hasLoss ? sums[Sum.loss] : 0;
    result.unobserved_area = sums[Sum.unobserved];
    result.confidence = confidence;
    result.incomplete = result.unread_layers.length > 0;
    if (hasLoss) {
      result.agreement = Math.min(1, sums[Sum.agreement] / sums[Sum.loss]);
      result.deforestation_start = date(BACK_FROM - sums[Sum.firstDayBack]);
      result.deforestation_end = date(sums[Sum.lastDay]);
    }
    addYears(result, sums, hasLoss);

    let [first, last] = [Infinity, -Infinity];
    read.forEach((each, i) => {
      const isDated = each.layer.role === 'loss' && each.layer.covers && observes(each);
      if (!isDated || sums[found.layerAt(i) + LayerSum.observed] === 0) return;
      [first, last] = [Math.min(first, each.firstDay), Math.max(last, each.lastDay)];
    });
    if (last >= 0) result.last_observed = date(last);
    result.reason = reasonFor(verdict, result, rule, last >= 0 ? date(Math.max(first, CUT_OFF_DAY)) : null);
    return result;
  };
}
