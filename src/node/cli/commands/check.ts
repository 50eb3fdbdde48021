import type { Command } from 'commander';
import { startCheck } from '../../../screening/check.js';
import { analysisColumns } from '../analysis-options.js';
import { addCheckOptions, checkOptions, type CheckFlags } from '../check-options.js';
import { watchIncomplete } from '../incomplete.js';
import { writeResults } from '../results.js';
import { say } from '../terminal.js';

const COLUMNS = ['plotid', 'deforestation_alert', 'area', 'forest_area', 'noncompliance_area', 'confidence'];

async function run(plots: string, flags: CheckFlags & { out?: string }): Promise<void> {
  const started = await startCheck(plots, await checkOptions(flags));
  if (started.run.stack.synthetic) say('note: these layers are synthetic, so the results say nothing of real land');
  const columns = [...COLUMNS, ...analysisColumns(started.run.stats), 'reason'];
  await writeResults(watchIncomplete(started.features), { out: flags.out, columns, run: started.run });
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('Find the forest lost since 2020 in each plot, and give it an alert class')
    .argument('<plots>', 'a file of plots')
    .option('--out <file>', 'write a file; its extension picks the format');
  addCheckOptions(command).action(run);
}
