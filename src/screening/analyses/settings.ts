import { PlotproofError } from '../../core/errors.js';
import { platform } from '../../core/platform.js';
import type { RunOptions } from '../../core/run.js';
import { expectOneOf } from '../../plots/options.js';
import { isUrl, type SourceOptions } from '../../raster/sources/open.js';
import type { AnalysisOptions } from './options.js';

export function expectBetween(name: string, value: unknown, least: number, most: number, unit = ''): void {
  if (value === undefined || (typeof value === 'number' && value >= least && value <= most)) return;
  const given = typeof value === 'number' ? value : JSON.stringify(value);
  throw new PlotproofError(
    'invalid_option',
    `${name} is ${given}; expected a number from ${least} to ${most}${unit && ` ${unit}`}`,
  );
}

/** The analysis that each option belongs to. */
const OWNERS: Record<keyof AnalysisOptions, string> = {
  discounting: 'luc_emissions',
  reportingYear: 'luc_emissions',
  nonBiomass: 'luc_emissions',
  inputPayload: 'luc_emissions',
  gwp: 'luc_emissions',
  protectedAreas: 'biodiversity',
  connectivityRadius: 'biodiversity',
  waterRadius: 'water',
};

/** Refuses options that cannot be right, and gives those of `stats` that a run can record. */
export function checkAnalysisOptions(
  options: AnalysisOptions & RunOptions & SourceOptions,
  stats: readonly string[],
): AnalysisOptions | undefined {
  const { reportingYear } = options;
  expectOneOf('the discounting', options.discounting, ['linear', 'equal']);
  expectOneOf('the set of warming potentials', options.gwp, ['AR4', 'AR5', 'AR6']);
  expectOneOf('nonBiomass', options.nonBiomass, [true, false]);
  if (
    reportingYear !== undefined &&
    !(Number.isInteger(reportingYear) && reportingYear > 2020 && reportingYear <= 2100)
  ) {
    throw new PlotproofError(
      'invalid_option',
      `the reporting year is ${reportingYear}; expected a year from 2021 to 2100`,
    );
  }
  expectBetween('the connectivity radius', options.connectivityRadius, 0, 50_000, 'metres');
  expectBetween('the water radius', options.waterRadius, 0, 50_000, 'metres');

  const recorded: Record<string, unknown> = {};
  for (const [name, owner] of Object.entries(OWNERS)) {
    const value = options[name as keyof AnalysisOptions];
    if (value === undefined || value === false) continue;
    if (!stats.includes(owner)) options.onWarning?.(`${name} has no effect, since ${owner} is not among the stats`);
    else if (name !== 'protectedAreas') recorded[name] = value;
    else if (typeof value === 'string')
      recorded[name] = isUrl(value) || options.resolve ? value : platform.absolute(value);
  }
  return Object.keys(recorded).length > 0 ? recorded : undefined;
}

/** How many metres around a plot each analysis looks by default. */
export const DEFAULT_REACH = { biodiversity: 1000, water: 5000 };
