import { PlotproofError } from '../../core/errors.js';
import { loadKernels } from '../../core/load-kernels.js';
import { pace, type RunOptions } from '../../core/run.js';
import { gather, startNormalize } from '../normalize/normalize.js';
import type { NormalizeMetadata } from '../normalize/types.js';
import type { PlotInput } from '../options.js';
import { Comparison } from './comparison.js';
import { errorsOf, warningsOf } from './plot-issues.js';
import { checkNumber, thresholdsOf } from './thresholds.js';
import type { ExtraCheck, ValidatedFeature, ValidateOptions, ValidateResult, ValidationSummary } from './types.js';

/** What is left of a feature's confidence after each warning. */
const AFTER_WARNING = 0.85;

/** Where features wait until the last has been read, as any two may overlap. Their geometry is not looked at again. */
export interface Shelf {
  put(features: ValidatedFeature[]): Promise<void> | void;
  /** Gives the batches back once, in order. */
  take(): AsyncIterable<ValidatedFeature[]> | Iterable<ValidatedFeature[]>;
}

/** The features, and the account of them, which is complete once they have all been taken. */
export interface Validating {
  batches: AsyncIterable<ValidatedFeature[]>;
  summary: ValidationSummary;
  metadata(): NormalizeMetadata;
}

function memoryShelf(): Shelf {
  const held: ValidatedFeature[][] = [];
  return { put: (features) => void held.push(features), take: () => held };
}

async function runCheck(check: ExtraCheck, features: ValidatedFeature[], run: RunOptions): Promise<void> {
  const findings = await check(features, run);
  if (findings.length !== features.length) {
    throw new PlotproofError(
      'invalid_option',
      `a check gave ${findings.length} answers for ${features.length} features`,
    );
  }
  features.forEach(({ properties }, at) => {
    Object.assign(properties, findings[at]?.properties);
    properties.issues.push(...(findings[at]?.issues ?? []));
  });
}

/** Gives a feature whose issues are all known its verdict, and counts it. */
function conclude({ properties }: ValidatedFeature, summary: ValidationSummary): void {
  const { issues } = properties;
  const warnings = issues.filter(({ severity }) => severity === 'warning').length;
  properties.valid = warnings === issues.length;
  const score = properties.valid ? properties.confidence_score * AFTER_WARNING ** warnings : 0;
  properties.confidence_score = Math.round(score * 1000) / 1000;
  summary.total++;
  summary[properties.valid ? 'valid' : 'with_errors']++;
  if (warnings > 0) summary.with_warnings++;
  issues.forEach(({ code }, at) => {
    const isFirst = issues.findIndex((issue) => issue.code === code) === at;
    if (isFirst) summary.issue_counts[code] = (summary.issue_counts[code] ?? 0) + 1;
  });
}

/** The best features, best first. Equals keep their order. */
async function* ranked(batches: AsyncIterable<ValidatedFeature[]>, limit: number): AsyncGenerator<ValidatedFeature[]> {
  const best: ValidatedFeature[] = [];
  const trim = (): unknown =>
    best.sort((a, b) => b.properties.confidence_score - a.properties.confidence_score).splice(limit);
  for await (const batch of batches) {
    for (const feature of batch) best.push(feature);
    if (best.length > 2 * limit) trim();
  }
  trim();
  while (best.length > 0) yield best.splice(0, 1000);
}

export function startValidate(input: PlotInput, options: ValidateOptions = {}, shelf = memoryShelf()): Validating {
  const { limit, checks = [], signal, onProgress, onWarning } = options;
  const thresholds = thresholdsOf(options);
  if (limit !== undefined) checkNumber('limit', limit, { whole: true });
  const normalizing = startNormalize(input, options);
  const counts = { total: 0, valid: 0, with_errors: 0, with_warnings: 0, returned: 0 };
  const summary: ValidationSummary = { ...counts, issue_counts: {}, thresholds };

  async function* all(): AsyncGenerator<ValidatedFeature[]> {
    const kernels = await loadKernels();
    const comparison = new Comparison(thresholds);
    for await (const batch of normalizing.batches) {
      for (const feature of batch) {
        await pace(signal);
        const issues = errorsOf(feature, kernels).concat(warningsOf(feature, thresholds));
        const valid = issues.every(({ severity }) => severity === 'warning');
        Object.assign(feature.properties, { issues, valid, confidence_score: 1 });
        comparison.add(feature);
      }
      const features = batch as ValidatedFeature[];
      for (const check of checks) await runCheck(check, features, { signal, onProgress, onWarning });
      await shelf.put(features);
    }
    await comparison.search(options);
    for await (const features of shelf.take()) {
      await pace(signal);
      for (const feature of features) {
        feature.properties.issues.push(...comparison.issuesOf(summary.total));
        conclude(feature, summary);
      }
      summary.returned = Math.min(summary.total, limit ?? Infinity);
      yield features;
    }
  }

  const batches = limit === undefined ? all() : ranked(all(), limit);
  return { batches, summary, metadata: () => normalizing.metadata() };
}

export async function validate(input: PlotInput, options: ValidateOptions): Promise<ValidateResult> {
  const run = startValidate(input, options);
  const features = await gather(run.batches);
  return { type: 'FeatureCollection', features, properties: run.summary, metadata: run.metadata() };
}
