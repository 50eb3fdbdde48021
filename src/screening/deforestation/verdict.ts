import type { Arena } from '../../core/kernels.js';
import type { CheckProperties, Confidence, DeforestationAlert, Rule } from '../result.js';
import { packRule } from './rule.js';

/** In the order of `Verdict` in assembly/alert.ts. */
const VERDICTS = ['unobserved', 'clear', 'non-critical', 'by area', 'by share', 'by confidence'] as const;
const CONFIDENCES: Confidence[] = ['very low', 'low', 'medium', 'high', 'very high'];

export type Verdict = (typeof VERDICTS)[number];

export interface Judgement {
  verdict: Verdict;
  alert: DeforestationAlert | null;
  confidence: Confidence | null;
}

/** Gives a function that applies the rule to one plot's sums. */
export function judgeBy(rule: Rule, layers: number, width: number, arena: Arena): (sums: Float64Array) => Judgement {
  const { kernels } = arena;
  const thresholds = arena.put(packRule(rule));
  const address = arena.allocate(8 * width);
  const copy = kernels.float64(address, width);
  return (sums) => {
    copy.set(sums);
    const points = kernels.call.confidencePoints(address, layers, thresholds);
    const verdict = VERDICTS[kernels.call.verdict(address, points, thresholds)];
    if (verdict === 'unobserved') return { verdict, alert: null, confidence: null };
    if (verdict === 'clear') return { verdict, alert: 'no deforestation', confidence: null };
    return { verdict, alert: verdict === 'non-critical' ? verdict : 'critical', confidence: CONFIDENCES[points] };
  };
}

function figure(value: number): string {
  return value >= 100 ? value.toFixed(0) : String(Number(value.toPrecision(value < 0.1 ? 2 : 3)));
}

const percent = (share: number): string => `${figure(100 * share)}%`;

function lossReason(verdict: Verdict, plot: CheckProperties, rule: Rule): string {
  const lost = plot.noncompliance_area as number;
  const [first, last] = [plot.deforestation_start, plot.deforestation_end].map((date) => date?.slice(0, 4));
  const when = first === last ? `in ${first}` : `between ${first} and ${last}`;
  const what = `${figure(lost)} ha of forest (${percent(lost / (plot.area as number))} of the plot) was lost ${when}`;
  if (verdict === 'by area') return `${what}, which is ${rule.criticalArea} ha or more`;
  if (verdict === 'by share')
    return `${what}, which is at least ${rule.significantArea} ha and ${percent(rule.criticalShare)} of the plot`;
  if (verdict === 'by confidence')
    return `${what}, which is at least ${rule.significantArea} ha, with ${plot.confidence} confidence`;
  return `${what}, which is below the critical thresholds but still needs a look`;
}

/** One sentence that says why a plot has its alert. `since` is the first day that a loss layer with data there saw. */
export function reasonFor(verdict: Verdict, plot: CheckProperties, rule: Rule, since: string | null): string {
  const unobserved = (plot.unobserved_area as number) / (plot.area as number);
  const notes: string[] = [];
  if (verdict === 'unobserved') {
    notes.push(`The layers have no data for ${percent(unobserved)} of the plot, so it cannot be cleared`);
  } else if (verdict !== 'clear') {
    notes.push(lossReason(verdict, plot, rule));
    if (unobserved > rule.unobservedShare) notes.push(`${percent(unobserved)} of the plot was not observed`);
  } else if (plot.forest_area === 0) {
    notes.push('No forest is mapped in the plot at the end of 2020');
  } else {
    const period = plot.last_observed ? ` from ${since} to ${plot.last_observed}` : '';
    notes.push(`No loss is mapped${period} on the plot's ${figure(plot.forest_area as number)} ha of forest`);
  }
  if (plot.unread_layers.length > 0) notes.push(`${plot.unread_layers.join(' and ')} could not be read`);
  return `${notes.join('; ')}.`;
}
