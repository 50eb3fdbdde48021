import { PlotproofError } from '../../core/errors.js';
/* eslint-disable */
import type { PlotInput } from '../options.js';
import type { RepairOptions, RepairResult } from './types.js';
export function repair(_input: PlotInput, _options: RepairOptions): Promise<RepairResult> {
  throw new PlotproofError('unsupported', 'not built yet');
}
