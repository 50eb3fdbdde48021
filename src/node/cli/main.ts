#!/usr/bin/env node
import '../platform.js';
import { Command, CommanderError } from 'commander';
import { PlotproofError } from '../../core/errors.js';
import { EXIT_REFUSED, say } from './terminal.js';

/** Each file in commands/ is named for its command. Only the one that is called is loaded. */
const commands = import.meta.glob<{ register(program: Command): void }>('./commands/*.ts');

const program = new Command('plotproof')
  .description('Exact deforestation checks for the EU Deforestation Regulation, on your own machine.')
  .version(PLOTPROOF_VERSION)
  .exitOverride();

// A reader that stops early, such as `head`, is not a fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
});

try {
  const called = `./commands/${process.argv[2]}.ts`;
  for (const load of called in commands ? [commands[called]] : Object.values(commands))
    (await load()).register(program);
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_REFUSED;
  } else if (error instanceof PlotproofError) {
    say(`plotproof: ${error.message}`);
    process.exitCode = EXIT_REFUSED;
  } else {
    throw error;
  }
}
