import { PlotproofError } from '../../core/errors.js';
import { quote } from '../../plots/text/fold.js';
import type { CheckResult } from '../../screening/result.js';
import { toBlob } from '../bytes.js';
import { auditTrail } from '../pdf/report.js';
import { writeFeatures } from '../tables/write.js';
import { zipped, type ZipEntry } from '../zip.js';
import { closeAll, describeMismatch, inputPaths, matchInput, openInput, slicesOf } from './input.js';
import { MANIFEST, recorded, RESULTS, type Manifest } from './manifest.js';
import { readingOf } from './reading.js';
import { draftPack } from './review.js';
import { statementFiles } from './statement-files.js';
import type { PackOptions, ReviewedPlot, StatementReview } from './types.js';

const LISTED = 10;

function whatIsOpen({ plotid, concerns, canInclude }: ReviewedPlot): string {
  const kinds = concerns.map(({ kind }) => kind);
  const bar = kinds.includes('modelled') ? '; it can go in only confirmed' : '';
  return `  ${quote(plotid)}: ${kinds.join(', ')}${canInclude ? bar : '; it cannot go in as it is'}`;
}

/** Throws unless a pack can be made. `remedy` says how decisions are given. */
export function assertSettled({ plots, undecided, refused }: StatementReview, remedy: string): void {
  if (undecided > 0) {
    const open = plots.filter(({ action }) => action === null).slice(0, LISTED);
    const lines = [
      `${undecided === 1 ? '1 plot needs' : `${undecided} plots need`} your decision to include or exclude:`,
      ...open.map(whatIsOpen),
      ...(undecided > LISTED ? [`  and ${undecided - LISTED} more`] : []),
    ];
    throw new PlotproofError('invalid_option', [...lines, remedy].join('\n'));
  }
  if (refused.length > 0) {
    const lines = refused.map(({ message }) => `  ${message}`);
    throw new PlotproofError('invalid_option', ['the statement cannot be used as it is:', ...lines].join('\n'));
  }
}

/** The statement pack, a piece at a time. Whatever is refused, is refused before the first piece. */
export async function* writePack(
  results: CheckResult,
  options: PackOptions = {},
  remedy = 'Give `decisions` or `decideAll`.',
): AsyncGenerator<Uint8Array> {
  const { signal, onWarning } = options;
  const draft = await draftPack(results, options);
  assertSettled(draft.review, remedy);
  const { features, run } = results;
  const reading = readingOf(options);
  const sources = await openInput(options.input, options);
  try {
    const paths = inputPaths(sources);
    const input = sources.length > 0 ? { paths, ...(await matchInput(sources, features, reading, options)) } : null;
    if (input && describeMismatch(input)) onWarning?.(describeMismatch(input));
    if (run.stack.synthetic) onWarning?.('the layers are synthetic, so this pack is no evidence about any real place');
    if (draft.review.included === 0) onWarning?.('every plot is left out, so the pack has no file for the EU');
    if (draft.consignments.some(({ isSummed }) => isSummed)) {
      onWarning?.("the net weight is the sum of the plots' quantities; check it against the shipment");
    }
    for (const { message } of draft.review.missing) onWarning?.(`missing from the statement: ${message}`);

    const manifest: Manifest = {
      format: 1,
      created: new Date().toISOString(),
      version: PLOTPROOF_VERSION,
      run,
      input,
      reading,
      statement: draft.statement,
      decideAll: options.decideAll ?? {},
      decisions: draft.review.plots,
      files: [],
    };
    // Each file is made only when its turn comes, so the report can list the hashes of those before it.
    const files: ZipEntry[] = [
      ...statementFiles(draft, run),
      { name: RESULTS, content: writeFeatures('geojson', [features], { run, signal }) },
      ...sources.map((source, index) => ({ name: paths[index], content: slicesOf(source, signal) })),
      { name: 'audit-trail.pdf', content: auditTrail({ ...draft, results, manifest, options }) },
    ];
    function* entries(): Generator<ZipEntry> {
      for (const { name, content } of files) yield { name, content: recorded(name, content, manifest.files) };
      yield { name: MANIFEST, content: [`${JSON.stringify(manifest, null, 2)}\n`] };
    }
    yield* zipped(entries(), signal);
  } finally {
    await closeAll(sources);
  }
}

export function statementPack(results: CheckResult, options: PackOptions): Promise<Blob> {
  return toBlob(writePack(results, options), 'application/zip');
}
