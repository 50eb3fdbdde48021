import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { PlotproofError } from '../../../core/errors.js';
import { gather } from '../../../plots/batch/stream.js';
import { expectOneOf } from '../../../plots/options.js';
import { outcomeOf, OUTCOMES } from '../../../reports/pack/concerns.js';
import { reviewRows } from '../../../reports/pack/decision-sheet.js';
import { readSavedResults } from '../../../reports/pack/saved-results.js';
import { reviewStatement } from '../../../reports/public.js';
import { FORMAT_NAMES, formatOfPath } from '../../../reports/tables/formats.js';
import { check } from '../../../screening/check.js';
import type { CheckFeature, CheckRun } from '../../../screening/result.js';
import { addCheckOptions, checkOptions, type CheckFlags } from '../check-options.js';
import { watchIncomplete } from '../incomplete.js';
import { writeOutput } from '../output.js';
import { addPackOptions, commaList, packOptions, withFile, type PackFlags } from '../pack-options.js';
import { writeResults } from '../results.js';
import { say, terminalRun } from '../terminal.js';

interface Flags extends CheckFlags, PackFlags {
  out?: string;
  results?: string;
  only?: string[];
  wkt?: boolean;
}

const PACK_FLAGS = ['statement', 'review', 'decisions', 'include', 'exclude', 'country', 'commodity'];
const REMEDY =
  'List them with --review FILE.csv and give that back as --decisions, or decide by kind with --exclude and --include.';
const refusal = (message: string): PlotproofError => new PlotproofError('invalid_option', message);

async function resultsFor(plots: string[], flags: Flags): Promise<{ features: CheckFeature[]; run?: CheckRun }> {
  const results = await (flags.results === undefined
    ? check(plots, await checkOptions(flags))
    : withFile(flags.results, (source) => readSavedResults(source, terminalRun())));
  await gather(watchIncomplete([results.features]));
  return results;
}

async function exportTable(plots: string[], flags: Flags, out: string): Promise<void> {
  const { only, wkt } = flags;
  formatOfPath(out);
  const misplaced = PACK_FLAGS.find((flag) => flag in flags);
  if (misplaced) throw refusal(`--${misplaced} is for a statement pack; give --out a name that ends in .zip`);
  for (const outcome of only ?? []) expectOneOf('a result in --only', outcome, OUTCOMES);
  const { features, run } = await resultsFor(plots, flags);
  const kept = only ? features.filter(({ properties }) => only.includes(outcomeOf(properties))) : features;
  await writeResults([kept], { out, run, geometry: wkt, columns: [] });
  say(`${out}: ${kept.length} of ${features.length} plots`);
}

async function exportPack(plots: string[], flags: Flags): Promise<void> {
  const { out, review } = flags;
  if (flags.only || flags.wkt)
    throw refusal('--only and --wkt are for tables; a statement pack accounts for every plot');
  if (review !== undefined && formatOfPath(review) !== 'csv') throw refusal(`${review}: the review is written as .csv`);
  if (review !== undefined && existsSync(review))
    throw refusal(`${review}: exists and may hold your decisions; choose another name`);
  const optionsFor = await packOptions(flags);
  const { features, run } = await resultsFor(plots, flags);
  if (!run)
    throw refusal(
      `${flags.results}: does not say how it was screened; save it with "plotproof check --out results.geojson"`,
    );
  const results = { type: 'FeatureCollection' as const, features, run };
  const options = { ...(await checkOptions(flags)), ...optionsFor(features), input: plots };
  if (review !== undefined) {
    const { plots: reviewed, undecided } = await reviewStatement(results, options);
    await writeResults([reviewRows(reviewed)], { out: review, columns: [] });
    say(`${review}: ${undecided} of ${features.length} plots still need an action, include or exclude`);
  }
  if (out === undefined) return;
  const { writePack } = await import('../../../reports/pack/write.js');
  await writeOutput(writePack(results, options, REMEDY), out);
}

export function register(program: Command): void {
  const screening = 'from to stats rule discounting reportingYear nonBiomass inputPayload gwp protectedAreas'.split(
    ' ',
  );
  const command = program
    .command('export')
    .description('Screen plots and write a table, a map file or the statement pack for the EU')
    .argument('[plots...]', "the supplier's file; with --results it is only recorded in the pack")
    .option('--out <file>', `.zip for the statement pack, or ${FORMAT_NAMES.map((name) => `.${name}`).join(', ')}`)
    .addOption(
      new Option('--results <file>', 'GeoJSON from "plotproof check", in place of screening again').conflicts(
        screening,
      ),
    )
    .option('--only <results>', `in a table, only these: ${OUTCOMES.join(', ')}`, commaList)
    .option('--wkt', 'add the geometry to CSV and XLSX');
  addCheckOptions(addPackOptions(command)).action((plots: string[], flags: Flags) => {
    if (plots.length === 0 && flags.results === undefined) throw refusal('give a file of plots, or --results');
    if (flags.out === undefined && flags.review === undefined) throw refusal('give --out, such as --out pack.zip');
    return flags.out === undefined || /\.zip$/i.test(flags.out)
      ? exportPack(plots, flags)
      : exportTable(plots, flags, flags.out);
  });
}
