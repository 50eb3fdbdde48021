import type { FileInput } from '../core/byte-source.js';
import { PlotproofError } from '../core/errors.js';
import type { CheckResult } from '../screening/result.js';
import type { PackOptions, ReviewOptions, StatementReview, Verification, VerifyOptions } from './pack/types.js';
import type { ExportOptions, Results } from './tables/export.js';

export type * from './pack/types.js';
export type { ExportOptions } from './tables/export.js';
export type { ExportFormat } from './tables/formats.js';

/** Writes the results of any analysis as a file. */
export async function exportResults(results: Results, options: ExportOptions): Promise<Blob> {
  return (await import('./tables/export.js')).exportResults(results, options);
}

const notYet = (): Promise<never> => Promise.reject(new PlotproofError('unsupported', 'not available yet'));

export const reviewStatement: (results: CheckResult, options?: ReviewOptions) => Promise<StatementReview> = notYet;
export const statementPack: (results: CheckResult, options?: PackOptions) => Promise<Blob> = notYet;
export const verify: (pack: FileInput, options?: VerifyOptions) => Promise<Verification> = notYet;
