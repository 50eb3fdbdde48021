import { InvalidArgumentError, Option, type Command } from 'commander';
import { PlotproofError } from '../../core/errors.js';
import type { LocationType, NormalizeOptions } from '../../plots/normalize/types.js';
import { addPlotOptions, plotOptions, type PlotFlags } from './plot-options.js';
import { terminalRun } from './terminal.js';

/** What commander parses from the flags of `addNormalizeOptions`. */
export interface NormalizeFlags extends PlotFlags, Pick<NormalizeOptions, 'country' | 'dateOrder'> {
  type?: LocationType;
  commodity?: string;
  geocoder?: string | false;
  geocoderRate?: number;
  geocoderEmail?: string;
  out?: string;
}

export function numberFlag(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('Expected a number.');
  return Number(text);
}

/** Adds the argument and flags that `normalize`, `validate` and `repair` share. */
export function addNormalizeOptions(command: Command): Command {
  command
    .argument('<file...>', 'the plots, in any supported format')
    .option('--out <file>', 'write to a file; its extension picks the format')
    .addOption(new Option('--type <type>', 'what the locations are (default: detected)').choices(['plot', 'facility']))
    .option('--commodity <name>', 'the commodity; it replaces what the file says')
    .option('--country <name>', 'the country of rows that name none')
    .addOption(new Option('--date-order <order>', 'settles dates such as 01/02/2025').choices(['dmy', 'mdy']))
    .option('--geocoder <url>', 'a Nominatim-compatible service for addresses (default: the offline gazetteer)')
    .option('--no-geocoder', 'do not look addresses up')
    .option('--geocoder-rate <number>', 'requests a second to the service (default: 1)', numberFlag)
    .option('--geocoder-email <address>', 'a contact address to send to the service');
  return addPlotOptions(command);
}

export function normalizeOptions(flags: NormalizeFlags): NormalizeOptions {
  const { geocoder: url, geocoderRate: requestsPerSecond, geocoderEmail: email } = flags;
  if (typeof url !== 'string' && (requestsPerSecond ?? email) !== undefined) {
    throw new PlotproofError('invalid_option', '--geocoder-rate and --geocoder-email need --geocoder');
  }
  return {
    ...plotOptions(flags),
    ...terminalRun(),
    locationType: flags.type,
    commodityType: flags.commodity,
    country: flags.country,
    dateOrder: flags.dateOrder,
    geocoder: typeof url === 'string' ? { url, requestsPerSecond, email } : url,
  };
}
