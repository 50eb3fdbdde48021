import { PlotproofError } from '../../core/errors.js';
import { quote } from '../text/fold.js';
import type { Thresholds } from './types.js';

export const DEFAULT_THRESHOLDS: Thresholds = {
  angle: 30,
  distance: 1000,
  overlapThreshold: 0.5,
  maxDistance: 250_000,
  minArea: 0.1,
  minLength: 10,
  minPrecision: 6,
};

const HIGHEST: Partial<Thresholds> = { angle: 180, overlapThreshold: 1, minPrecision: 12 };

export function checkNumber(name: string, value: unknown, { most = Infinity, whole = false } = {}): void {
  if (typeof value === 'number' && value >= 0 && value <= most && Number.isFinite(value)) {
    if (!whole || Number.isInteger(value)) return;
  }
  const expected = `a ${whole ? 'whole ' : ''}number ${most === Infinity ? 'of 0 or more' : `from 0 to ${most}`}`;
  throw new PlotproofError('invalid_option', `${name} is ${quote(value)}; expected ${expected}`);
}

export function thresholdsOf(options: Partial<Thresholds>): Thresholds {
  const thresholds = { ...DEFAULT_THRESHOLDS };
  for (const name of Object.keys(thresholds) as (keyof Thresholds)[]) {
    thresholds[name] = options[name] ?? thresholds[name];
    checkNumber(name, thresholds[name], { most: HIGHEST[name], whole: name === 'minPrecision' });
  }
  return thresholds;
}
