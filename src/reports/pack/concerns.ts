import type { CheckProperties } from '../../screening/result.js';
import type { Concern } from './types.js';

export const CONCERNS: readonly Concern[] = [
  'critical',
  'non-critical',
  'unassessed',
  'invalid',
  'geocoded',
  'modelled',
];

export const OUTCOMES = ['critical', 'non-critical', 'unassessed', 'no deforestation'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** The alert, except that a plot is clear only if it says so and every layer was read there. */
export function outcomeOf({ deforestation_alert: alert, incomplete }: Partial<CheckProperties>): Outcome {
  if (alert === 'critical' || alert === 'non-critical') return alert;
  return alert === 'no deforestation' && !incomplete ? alert : 'unassessed';
}
