import { PlotproofError } from '../../core/errors.js';
/* eslint-disable */
export function recordTable(..._: unknown[]): never[] {
  throw new PlotproofError('unsupported', 'not built yet');
}
