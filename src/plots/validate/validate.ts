import { PlotproofError } from '../../core/errors.js';
/* eslint-disable */
import type { PlotInput } from '../options.js';
import type { ValidateOptions, ValidateResult } from './types.js';
export function validate(_input: PlotInput, _options: ValidateOptions): Promise<ValidateResult> {
  throw new PlotproofError('unsupported', 'not built yet');
}
