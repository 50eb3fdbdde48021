import { PlotproofError } from '../../core/errors.js';
/* eslint-disable */
export function suggestColumns(..._: unknown[]): Promise<object> {
  throw new PlotproofError('unsupported', 'not built yet');
}
