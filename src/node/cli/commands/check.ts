import type { Command } from 'commander';
import { outcomeOf, type Outcome } from '../../../reports/pack/concerns.js';
import { startCheck } from '../../../screening/check.js';
import type { CheckFeature } from '../../../screening/result.js';
import { analysisColumns } from '../analysis-options.js';
import { addCheckOptions, checkOptions, type CheckFlags } from '../check-options.js';
import { watchIncomplete } from '../incomplete.js';
import { writeResults } from '../results.js';
import { say } from '../terminal.js';

type Counts = Record<Outcome, number>;

const COLUMNS = ['plotid', 'deforestation_alert', 'area', 'forest_area', 'noncompliance_area', 'confidence'];

async function* counting(chunks: AsyncIterable<CheckFeature[]>, counts: Counts): AsyncGenerator<CheckFeature[]> {
  for await (const chunk of chunks) {
    for (const { properties } of chunk) counts[outcomeOf(properties)]++;
    yield chunk;
  }
}

async function run(plots: string, flags: CheckFlags & { out?: string }): Promise<void> {
  const started = await startCheck(plots, await checkOptions(flags));
  if (started.run.stack.synthetic) say('note: these layers are synthetic, so the results say nothing of real land');
  const columns = [...COLUMNS, ...analysisColumns(started.run.stats), 'reason'];
  const counts: Counts = { critical: 0, 'non-critical': 0, unassessed: 0, 'no deforestation': 0 };
  const features = watchIncomplete(counting(started.features, counts));
  await writeResults(features, { out: flags.out, columns, run: started.run });
  // The flagged plots of a long table have scrolled out of sight by now.
  const tally = Object.entries(counts).map(
    ([outcome, count]) => `${count} ${outcome.replace('unassessed', 'not assessed')}`,
  );
  if (process.stderr.isTTY) say(tally.join(', '));
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('Find the forest lost since 2020 in each plot, and give it an alert class')
    .argument('<plots>', 'a file of plots')
    .option('--out <file>', 'write a file; its extension picks the format');
  addCheckOptions(command).action(run);
}
