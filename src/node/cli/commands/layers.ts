import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { messageOf, PlotproofError } from '../../../core/errors.js';
import { expectOneOf } from '../../../plots/options.js';
import { STATS } from '../../../screening/check.js';
import { loadStack } from '../../../screening/stack/load.js';
import { probeLayers } from '../../../screening/stack/probe.js';
import { pullLayers } from '../../../screening/stack/pull.js';
import { addStackOptions, stackOptions, type StackFlags } from '../check-options.js';
import { addEngineOptions, engineOptions, parseList, parseNumber, type EngineFlags } from '../engine-options.js';
import { writeOutput } from '../output.js';
import { addPlotOptions, plotOptions, type PlotFlags } from '../plot-options.js';
import { EXIT_INCOMPLETE, printable, say } from '../terminal.js';

const asJson = (value: unknown): string[] => [`${JSON.stringify(value, null, 2)}\n`];

async function test(flags: StackFlags): Promise<void> {
  const layers = await probeLayers(stackOptions(flags));
  const lines = layers.flatMap(({ id, works, probes }) => [
    `${id}: ${works ? 'works' : 'FAILS'}`,
    ...probes.map(
      ({ file, answers, detail }) =>
        `  ${answers ? 'ok' : answers === null ? 'not tried' : 'failed'}  ${file} (${detail})`,
    ),
  ]);
  await writeOutput(lines.map((line) => `${printable(line)}\n`));
  if (layers.some(({ works }) => !works)) process.exitCode = EXIT_INCOMPLETE;
}

async function pull(
  plots: string,
  folder: string,
  flags: StackFlags & PlotFlags & EngineFlags & { margin?: number },
): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((cause: unknown) => {
    throw new PlotproofError('invalid_option', `${folder}: the folder cannot be made (${messageOf(cause)})`, { cause });
  });
  const options = {
    ...plotOptions(flags),
    ...(await engineOptions(flags)),
    ...stackOptions(flags),
    margin: flags.margin,
  };
  const stack = await pullLayers(plots, (name, bytes) => writeOutput([bytes], join(folder, name)), options);
  const path = join(folder, 'stack.json');
  await writeOutput(asJson(stack), path);
  say(`saved ${stack.layers.length} layers; use them with --layers ${path}`);
}

function parseStats(text: string): string[] {
  const stats = parseList(text);
  for (const name of stats) expectOneOf('an analysis', name, STATS);
  return stats;
}

export function register(program: Command): void {
  const layers = program.command('layers').description('Show, test or save the layers of a stack');
  addStackOptions(layers.command('show').description('Print the stack as JSON')).action(async (flags: StackFlags) =>
    writeOutput(asJson(await loadStack(stackOptions(flags)))),
  );
  addStackOptions(layers.command('test').description('Tell which layers answer')).action(test);
  const pulling = layers
    .command('pull')
    .description('Save just the part of each layer that the plots need, as a stack for offline use')
    .argument('<plots>', 'a file of plots')
    .argument('<folder>', 'where to save the stack')
    .option(
      '--margin <metres>',
      'how much to keep around each plot (default: 250, or what --stats needs)',
      parseNumber,
    );
  addPlotOptions(addEngineOptions(addStackOptions(pulling))).action(pull);
  for (const command of layers.commands) {
    command.option('--stats <list>', 'add the public maps of luc_emissions, biodiversity or water', parseStats);
  }
}
