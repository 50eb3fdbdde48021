import { PlotproofError } from '../../core/errors.js';
import type { Rule } from '../result.js';

/** In the order of `Rule` in assembly/alert.ts. */
export const DEFAULT_RULE: Readonly<Rule> = Object.freeze({
  negligibleArea: 0.000001,
  criticalArea: 0.5,
  significantArea: 0.1,
  criticalShare: 0.1,
  interiorShare: 0.5,
  agreement: 0.6,
  corroboratedShare: 0.5,
  unobservedShare: 0.01,
});

const DEFAULT_NAME = 'plotproof-1';
const THRESHOLDS = Object.keys(DEFAULT_RULE) as (keyof Rule)[];

/** The default thresholds with some replaced. */
export function ruleWith(changes: Partial<Rule> = {}): Rule {
  const rule = { ...DEFAULT_RULE };
  for (const [key, value] of Object.entries(changes) as [keyof Rule, unknown][]) {
    if (!THRESHOLDS.includes(key)) {
      throw new PlotproofError('invalid_option', `the rule has no "${key}"; expected ${THRESHOLDS.join(', ')}`);
    }
    if (value === undefined) continue;
    const isArea = key.endsWith('Area');
    // A plot that may be wholly unobserved would be cleared unseen.
    const fits =
      typeof value === 'number' &&
      value >= 0 &&
      (isArea ? value < Infinity : key === 'unobservedShare' ? value < 1 : value <= 1);
    if (!fits) {
      const expected = isArea
        ? 'hectares, 0 or more'
        : `a share from 0 to ${key === 'unobservedShare' ? 'under ' : ''}1`;
      throw new PlotproofError('invalid_option', `the rule's ${key} is ${JSON.stringify(value)}; expected ${expected}`);
    }
    rule[key] = value;
  }
  return rule;
}

/** Names the default thresholds, and each that differs from them. */
export function ruleName(rule: Rule): string {
  const changed = THRESHOLDS.filter((key) => rule[key] !== DEFAULT_RULE[key]);
  return [DEFAULT_NAME, ...changed.map((key) => `${key}=${rule[key]}`)].join(' ');
}

export function packRule(rule: Rule): Float64Array {
  return Float64Array.from(THRESHOLDS, (key) => rule[key]);
}
