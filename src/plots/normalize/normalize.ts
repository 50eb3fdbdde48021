import { PlotproofError } from '../../core/errors.js';
/* eslint-disable */
import type { PlotInput } from '../options.js';
import type { NormalizeOptions, NormalizeResult } from './types.js';
export function normalize(_input: PlotInput, _options: NormalizeOptions): Promise<NormalizeResult> {
  throw new PlotproofError('unsupported', 'not built yet');
}
