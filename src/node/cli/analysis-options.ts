import { Option, type Command } from 'commander';
import { PlotproofError } from '../../core/errors.js';
import type { AnalysisOptions } from '../../screening/analyses/options.js';
import { parseNumber } from './engine-options.js';

export interface AnalysisFlags extends Omit<AnalysisOptions, 'inputPayload' | 'protectedAreas'> {
  inputPayload?: string;
  protectedAreas?: string;
}

const LARGEST_PAYLOAD = 1024 * 1024;

/** What a terminal shows of each analysis. */
const COLUMNS: Record<string, string[]> = {
  luc_emissions: ['luc_tco2e', 'luc_tco2eyear'],
  biodiversity: ['diversity_score', 'protected_area'],
  water: ['permanent_water_area', 'water_distance'],
};

export function analysisColumns(stats: readonly string[]): string[] {
  return stats.flatMap((name) => COLUMNS[name] ?? []);
}

export function addAnalysisOptions(command: Command): Command {
  const options = [
    new Option('--discounting <kind>', 'how emissions are spread over 20 years (default: linear)').choices([
      'linear',
      'equal',
    ]),
    new Option('--reporting-year <year>', "the year of the yearly emissions (default: the window's last)").argParser(
      parseNumber,
    ),
    new Option('--input-payload <file>', 'farm data: a JSON file, or the JSON itself'),
    new Option('--non-biomass', 'add the emissions of its fertiliser, urea and fuel'),
    new Option('--gwp <report>', 'the warming potentials (default: AR6)').choices(['AR4', 'AR5', 'AR6']),
    new Option('--protected-areas <file>', 'polygons of protected areas'),
    new Option('--connectivity-radius <metres>', 'how far around a plot forest counts (default: 1000)').argParser(
      parseNumber,
    ),
    new Option('--water-radius <metres>', 'how far water is looked for (default: 5000)').argParser(parseNumber),
  ];
  for (const option of options) command.addOption(option.helpGroup('Emissions, biodiversity and water:'));
  return command;
}

async function payloadOf(given: string | undefined): Promise<string | undefined> {
  if (given === undefined || given.trimStart().startsWith('{')) return given;
  const { readSmallText } = await import('../../plots/text/small-file.js');
  const { name, text } = await readSmallText(given, LARGEST_PAYLOAD);
  if (text.trim() === '') throw new PlotproofError('invalid_file', `${name}: is empty, so it holds no farm data`);
  return text;
}

export async function analysisOptions(flags: AnalysisFlags): Promise<AnalysisOptions> {
  const { discounting, reportingYear, nonBiomass, gwp, protectedAreas, connectivityRadius, waterRadius } = flags;
  const inputPayload = await payloadOf(flags.inputPayload);
  return { discounting, reportingYear, nonBiomass, inputPayload, gwp, protectedAreas, connectivityRadius, waterRadius };
}
