import type { FileInput } from '../core/byte-source.js';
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

/** Lists the plots that need a decision before a statement pack can be made, and the fields that are missing. */
export async function reviewStatement(results: CheckResult, options: ReviewOptions = {}): Promise<StatementReview> {
  return (await import('./pack/review.js')).reviewStatement(results, options);
}

/** A ZIP with the files for a due diligence statement and their audit trail. It is refused while a plot is undecided. */
export async function statementPack(results: CheckResult, options: PackOptions = {}): Promise<Blob> {
  return (await import('./pack/write.js')).statementPack(results, options);
}

/** Checks a statement pack's files against their hashes, computes its results again, and compares. */
export async function verify(pack: FileInput, options: VerifyOptions = {}): Promise<Verification> {
  return (await import('./pack/verify.js')).verify(pack, options);
}
