import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import type { CheckFeature, CheckResult } from '../../screening/result.js';
import { assess, type Assessment } from './assess.js';
import { checkDecideAll, concernsOf, decide, placeDecisions } from './decide.js';
import { readStatement } from './fields.js';
import { consignmentsOf, type Consignment } from './goods.js';
import { missingFields } from './missing.js';
import { readingOf } from './reading.js';
import { isCheckFeature } from './saved-results.js';
import { split, type StatementPart } from './split.js';
import type { ReviewedPlot, ReviewOptions, Statement, StatementReview } from './types.js';

/** A plot with all that is known and decided of it. */
export interface Entry extends Assessment {
  feature: CheckFeature;
  reviewed?: ReviewedPlot;
  included: boolean;
}

/** What a pack would hold. */
export interface Draft {
  /** One for each result, in order. */
  entries: Entry[];
  review: StatementReview;
  statement: Statement;
  consignments: Consignment[];
  parts: StatementPart[];
}

/** A page reviews again after every decision. A pack never uses this: the plots may have been changed in place. */
const remembered = new WeakMap<CheckFeature[], { reading: string; assessments: Assessment[] }>();

function checkResults(results: CheckResult): void {
  const { features, run } = { ...results };
  if (!Array.isArray(features) || !features.every(isCheckFeature) || !Array.isArray(run?.stack?.layers)) {
    throw new PlotproofError('invalid_option', 'results: expected what `check` returns, with its features and its run');
  }
  if (features.length === 0) throw new PlotproofError('invalid_option', 'the results hold no plots');
}

export async function draftPack(results: CheckResult, options: ReviewOptions, reuse = false): Promise<Draft> {
  checkResults(results);
  checkDecideAll(options.decideAll);
  const { features } = results;
  const { signal, onProgress, onWarning } = options;
  const decisions = placeDecisions(features, options.decisions);
  const { statement, refused } = readStatement(options.statement);

  const reading = readingOf(options);
  const earlier = reuse ? remembered.get(features) : undefined;
  const isCurrent = earlier?.reading === JSON.stringify(reading) && earlier.assessments.length === features.length;
  const assessments = isCurrent
    ? earlier.assessments
    : await assess(features, reading, { signal, onProgress, onWarning });
  if (reuse) remembered.set(features, { reading: JSON.stringify(reading), assessments });

  const entries: Entry[] = [];
  for (const [index, feature] of features.entries()) {
    if (index % 1000 === 0) await pace(signal);
    const assessment = assessments[index];
    const concerns = concernsOf(feature.properties, assessment, results.run);
    const reviewed = decide(index, feature.properties, assessment, concerns, decisions.get(index), options.decideAll);
    const producerName = assessment.producerName ?? statement.producerName ?? null;
    entries.push({
      ...assessment,
      producerName,
      feature,
      reviewed,
      included: !reviewed || reviewed.action === 'include',
    });
  }

  const consignments = consignmentsOf(statement.commodities, entries, refused);
  await pace(signal);
  const parts = await split(consignments, signal);
  const plots = entries.flatMap(({ reviewed }) => reviewed ?? []);
  const excluded = plots.filter(({ action }) => action === 'exclude').length;
  const undecided = plots.filter(({ action }) => action === null).length;
  const missing = missingFields(statement, consignments, parts);
  const review = { plots, included: entries.length - excluded - undecided, excluded, undecided, missing, refused };
  return { entries, review, statement, consignments, parts };
}

export async function reviewStatement(results: CheckResult, options: ReviewOptions): Promise<StatementReview> {
  return (await draftPack(results, options, true)).review;
}
