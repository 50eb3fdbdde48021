import { memo } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import { expectOneOf } from '../../plots/options.js';
import { GEOCODED } from '../../plots/own-output.js';
import { isObject, quote } from '../../plots/text/fold.js';
import { isModelled } from '../../screening/analyses/modelled.js';
import { CUT_OFF } from '../../screening/deforestation/window.js';
import type { CheckFeature, CheckProperties, CheckRun } from '../../screening/result.js';
import type { Assessment } from './assess.js';
import { CONCERNS, outcomeOf } from './concerns.js';
import type { Decision, ReviewedPlot, ReviewOptions } from './types.js';

const ACTIONS = ['include', 'exclude'];
const refusal = (message: string): PlotproofError => new PlotproofError('invalid_option', message);

export function concernsOf(
  properties: CheckProperties,
  { faults, geocoded }: Assessment,
  run: CheckRun,
): ReviewedPlot['concerns'] {
  const concerns: ReviewedPlot['concerns'] = [];
  const outcome = outcomeOf(properties);
  if (outcome === 'critical' || outcome === 'non-critical')
    concerns.push({ kind: outcome, message: properties.reason });
  if (properties.unread_layers.length > 0) {
    concerns.push({
      kind: 'unassessed',
      message: `A layer could not be read there: ${properties.unread_layers.join(', ')}.`,
    });
  } else if (outcome === 'unassessed' || properties.incomplete) {
    concerns.push({ kind: 'unassessed', message: properties.reason });
  } else if (run.from > CUT_OFF) {
    concerns.push({ kind: 'unassessed', message: `Loss between the cut-off and ${run.from} was not looked for.` });
  }
  if (faults.length > 0) concerns.push({ kind: 'invalid', message: [...new Set(faults)].join(' ') });
  if (geocoded) concerns.push({ kind: 'geocoded', message: GEOCODED.message });
  if (isModelled(properties)) {
    concerns.push({ kind: 'modelled', message: 'Its outline was drawn from a commodity map, not surveyed.' });
  }
  return concerns;
}

/** Each decision under the position of its plot. One that fits no plot, or several, must not be dropped or spread. */
export function placeDecisions(features: CheckFeature[], decisions: Decision[] = []): Map<number, Decision> {
  if (!Array.isArray(decisions) || !decisions.every(isObject)) throw refusal('decisions: expected a list of objects');
  const positions = new Map<string, number[]>();
  if (decisions.length > 0) {
    features.forEach(({ properties }, index) => memo(positions, properties.plotid, () => []).push(index));
  }
  const placed = new Map<number, Decision>();
  for (const decision of decisions) {
    const name = `the decision on plot ${quote(decision.plotid)}`;
    expectOneOf(`the action of ${name}`, decision.action ?? null, ACTIONS);
    expectOneOf(`"confirmed" in ${name}`, decision.confirmed, [true, false]);
    if (typeof (decision.note ?? '') !== 'string') throw refusal(`the note of ${name} is not text`);
    if (!Array.isArray(decision.concerns ?? [])) throw refusal(`the concerns of ${name} are not a list`);
    const found = (positions.get(decision.plotid) ?? []).filter((index) => index === (decision.index ?? index));
    if (found.length === 0) {
      throw refusal(
        `${name} fits no plot${decision.index === undefined ? '' : ` at index ${decision.index}`} in the results`,
      );
    }
    if (found.length > 1)
      throw refusal(`${name} fits ${found.length} plots; give its index (${found.slice(0, 9).join(', ')})`);
    if (placed.has(found[0])) throw refusal(`${name} is given twice`);
    placed.set(found[0], decision);
  }
  return placed;
}

export function checkDecideAll(decideAll: ReviewOptions['decideAll'] = {}): void {
  for (const [kind, action] of Object.entries(decideAll)) {
    expectOneOf('a concern', kind, CONCERNS);
    expectOneOf(`the action for ${kind} plots`, action, ACTIONS);
  }
  if (decideAll.modelled === 'include') throw refusal('modelled plots go in only one by one, each confirmed');
  if (decideAll.geocoded === 'include') throw refusal('geocoded points are no geolocation, so they cannot go in');
}

/** Undefined for a plot that goes in without a word. A decision that cannot be carried out leaves it undecided. */
export function decide(
  index: number,
  properties: CheckProperties,
  assessment: Assessment,
  concerns: ReviewedPlot['concerns'],
  decision: Decision | undefined,
  decideAll: ReviewOptions['decideAll'] = {},
): ReviewedPlot | undefined {
  if (concerns.length === 0 && !decision) return undefined;
  const canInclude = assessment.shapes.length > 0;
  const changes = canInclude ? assessment.changes : [];
  const plot: ReviewedPlot = { index, plotid: properties.plotid, concerns, canInclude, changes, action: null };
  if (decision) {
    const { action, note, confirmed } = decision;
    const isOutdated = concerns.some(({ kind }) => decision.concerns?.includes(kind) === false);
    const isBarred = action === 'include' && (!canInclude || isOutdated || (isModelled(properties) && !confirmed));
    const remarks = { ...(note && { note }), ...(confirmed && { confirmed }) };
    return { ...plot, ...(!isBarred && { action, decidedFor: 'plot' }), ...remarks };
  }
  const actions = concerns.map(({ kind }) => decideAll[kind]);
  if (actions.includes('exclude')) return { ...plot, action: 'exclude', decidedFor: 'concern' };
  const goesIn = canInclude && actions.every((action) => action === 'include');
  return goesIn ? { ...plot, action: 'include', decidedFor: 'concern' } : plot;
}
