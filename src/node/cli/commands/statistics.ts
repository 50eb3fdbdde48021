import { Option, type Command } from 'commander';
import type { StatisticsRequest } from '../../../imagery/requests/types.js';
import type { StatisticsOptions } from '../../../imagery/statistics/statistics.js';
import { addRequestOptions, readRequest, type RequestFlags } from '../imagery-options.js';
import { writeOutput } from '../output.js';
import { EXIT_INCOMPLETE, say } from '../terminal.js';

async function run(file: string, flags: RequestFlags & Pick<StatisticsOptions, 'weighting'>): Promise<void> {
  const { body, script, options } = await readRequest(file, flags);
  const { statistics } = await import('../../../imagery/statistics/statistics.js');
  const request = script ? { ...body, aggregation: { ...(body.aggregation as object), ...script } } : body;
  const result = await statistics(request as unknown as StatisticsRequest, { ...options, weighting: flags.weighting });
  await writeOutput([`${JSON.stringify(result, null, 2)}\n`], flags.out);
  for (const { interval, error } of result.data) if (error) say(`warning: from ${interval.from}: ${error.message}`);
  if (result.status !== 'OK') process.exitCode = EXIT_INCOMPLETE;
}

export function register(program: Command): void {
  addRequestOptions(program.command('statistics').description("The statistics of an evalscript's outputs over time"))
    .addOption(
      new Option('--weighting <rule>', 'count touched pixels in full, or cells by their covered area').choices([
        'pixel',
        'area',
      ]),
    )
    .option('--out <file>', 'write the JSON to a file')
    .action(run);
}
