import type { Command } from 'commander';
import type { Difference, Verification } from '../../../reports/pack/types.js';
import { verify } from '../../../reports/public.js';
import { addEngineOptions, engineOptions, type EngineFlags } from '../engine-options.js';
import { writeOutput } from '../output.js';
import { EXIT_INCOMPLETE, printable } from '../terminal.js';

interface Flags extends EngineFlags {
  input?: string[];
  layers?: string;
  protectedAreas?: string;
  json?: boolean;
}

const EXIT_CODES = { verified: 0, different: 1, inconclusive: EXIT_INCOMPLETE };
const LISTED = 50;

function differenceText({ file, plotid, field, message }: Difference): string {
  return `${file}${plotid === undefined ? '' : `, plot ${plotid}`}: ${field === undefined ? '' : `${field} `}${message}`;
}

function report({ outcome, compared, differences, notes }: Verification): string {
  const plots = compared === 1 ? '1 plot was' : `${compared} plots were`;
  const verdict = {
    verified: `Verified: every file is as the manifest says, and ${plots} screened again with the same results.`,
    different: `NOT verified: ${differences.length} ${differences.length === 1 ? 'difference' : 'differences'}.`,
    inconclusive: `Inconclusive: no difference was found, but only ${plots} screened again.`,
  };
  const lines = [
    verdict[outcome],
    ...differences.slice(0, LISTED).map((difference) => `  ${differenceText(difference)}`),
    ...(differences.length > LISTED ? ['  --json lists the others.'] : []),
    ...notes.map((note) => `Note: ${note}`),
  ];
  return lines.map(printable).join('\n');
}

export function register(program: Command): void {
  const command = program
    .command('verify')
    .description("Check a statement pack's files, and compute its results again")
    .argument('<pack>', 'the ZIP that "plotproof export" or the application made')
    .option('--input <files...>', 'your own copy of the input, to compare with the one in the pack')
    .option('--layers <stack>', 'the layer stack, if its rasters are not where the manifest says')
    .option('--protected-areas <file>', 'the protected areas, if they are not where the manifest says')
    .option('--json', 'print the outcome as JSON');
  addEngineOptions(command).action(async (pack: string, { json, input, layers, protectedAreas, ...flags }: Flags) => {
    const verification = await verify(pack, { input, layers, protectedAreas, ...(await engineOptions(flags)) });
    await writeOutput([json ? JSON.stringify(verification) : report(verification), '\n']);
    process.exitCode = EXIT_CODES[verification.outcome];
  });
}
