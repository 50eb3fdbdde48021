import { PlotproofError } from '../../core/errors.js';
/* eslint-disable */
export function readBundle(..._: unknown[]): never[] {
  throw new PlotproofError('unsupported', 'not built yet');
}
export function openSiblings(..._: unknown[]): Promise<never[]> {
  throw new PlotproofError('unsupported', 'not built yet');
}
