import type { CheckResult } from '../../screening/result.js';
import type { Manifest } from '../pack/manifest.js';
import type { Draft } from '../pack/review.js';
import type { PackOptions } from '../pack/types.js';

/** All that the audit trail tells. */
export interface Audit extends Draft {
  results: CheckResult;
  /** With the files that come before the report. */
  manifest: Manifest;
  options: PackOptions;
}
