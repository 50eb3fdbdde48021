import type { Command } from 'commander';
import { readSavedResults } from '../../../reports/pack/saved-results.js';
import { Aggregator } from '../../../screening/analyses/aggregate.js';
import { withFile } from '../pack-options.js';
import { writeResults } from '../results.js';
import { say, terminalRun } from '../terminal.js';

const COLUMNS = ['aggregate_plot_count', 'aggregate_area', 'deforestation_alert', 'noncompliance_area'];
const OF_ANALYSES = ['luc_tco2e', 'luc_tco2eyear', 'diversity_score', 'protected_area', 'permanent_water_area'];

async function run(files: string[], { out }: { out?: string }): Promise<void> {
  const aggregator = new Aggregator();
  let read = 0;
  for (const path of files) {
    const { features } = await withFile(path, (source) => readSavedResults(source, terminalRun()));
    for (const feature of features) aggregator.add(feature);
    read += features.length;
  }
  const total = aggregator.finish();
  const repeats = read - total.properties.aggregate_plot_count;
  if (repeats > 0) say(`note: ${repeats} of ${read} results repeat an earlier plot, and are counted once`);
  await writeResults([[total]], {
    out,
    columns: [...COLUMNS, ...OF_ANALYSES.filter((name) => name in total.properties)],
  });
}

export function register(program: Command): void {
  program
    .command('aggregate')
    .description('Sum and average results into one feature')
    .argument('<results...>', 'GeoJSON or NDJSON that check or shed wrote')
    .option('--out <file>', 'write a file; its extension picks the format')
    .action(run);
}
