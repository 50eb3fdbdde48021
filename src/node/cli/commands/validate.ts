import { Option, type Command } from 'commander';
import { DEFAULT_THRESHOLDS } from '../../../plots/validate/thresholds.js';
import type { ExtraCheck, Thresholds } from '../../../plots/validate/types.js';
import { DiskSpool } from '../../disk-spool.js';
import { writeCollection } from '../collection.js';
import { addLocationOptions, withLayerChecks, type LocationFlags } from '../location-options.js';
import { addNormalizeOptions, normalizeOptions, numberFlag, type NormalizeFlags } from '../normalize-options.js';
import { spoolShelf } from '../spool-shelf.js';
import { say } from '../terminal.js';

type Flags = NormalizeFlags & LocationFlags & Thresholds & { limit?: number };

const THRESHOLD_FLAGS: Record<keyof Thresholds, [flag: string, help: string]> = {
  angle: ['--angle <degrees>', 'report sharper corners'],
  distance: ['--distance <metres>', 'report longer edges'],
  minLength: ['--min-length <metres>', 'report shorter edges'],
  minArea: ['--min-area <hectares>', 'report smaller plots'],
  minPrecision: ['--min-precision <decimals>', 'report coordinates with fewer decimals'],
  overlapThreshold: ['--overlap-threshold <share>', 'report plots that share this much of the smaller one'],
  maxDistance: ['--max-distance <metres>', 'report plots that are farther from every other'],
};
const THRESHOLD_NAMES = Object.keys(THRESHOLD_FLAGS) as (keyof Thresholds)[];

async function run(files: string[], flags: Flags, checks: ExtraCheck[]): Promise<void> {
  const { startValidate } = await import('../../../plots/validate/validate.js');
  const thresholds = Object.fromEntries(THRESHOLD_NAMES.map((name) => [name, flags[name]]));
  const options = { ...normalizeOptions(flags), ...thresholds, limit: flags.limit, checks };
  const spool = new DiskSpool();
  try {
    const validating = startValidate(files, options, spoolShelf(spool));
    const { batches, summary } = validating;
    await writeCollection(batches, () => ({ properties: summary, metadata: validating.metadata() }), flags.out);
    say(`${summary.total} checked: ${summary.with_errors} with errors, ${summary.with_warnings} with warnings`);
    for (const [code, count] of Object.entries(summary.issue_counts)) say(`  ${code}: ${count}`);
  } finally {
    await spool.close();
  }
}

export function register(program: Command): void {
  const command = addNormalizeOptions(program.command('validate').description('List what is wrong with each plot'));
  command.option('--limit <count>', 'print only so many features, the most trustworthy first', numberFlag);
  for (const name of THRESHOLD_NAMES) {
    const option = new Option(...THRESHOLD_FLAGS[name]).argParser(numberFlag).default(DEFAULT_THRESHOLDS[name]);
    command.addOption(option.helpGroup('Thresholds:'));
  }
  addLocationOptions(command).action((files: string[], flags: Flags) =>
    withLayerChecks(flags, (checks) => run(files, flags, checks)),
  );
}
