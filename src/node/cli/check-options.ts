import { InvalidArgumentError, Option, type Command } from 'commander';
import type { CheckOptions } from '../../screening/check.js';
import type { StackOptions } from '../../screening/stack/load.js';
import { addAnalysisOptions, analysisOptions, type AnalysisFlags } from './analysis-options.js';
import { addEngineOptions, engineOptions, parseList, parseNumber, type EngineFlags } from './engine-options.js';
import { addPlotOptions, plotOptions, type PlotFlags } from './plot-options.js';

export interface StackFlags {
  layers?: string;
  layersBaseUrl?: string;
  alerts?: boolean;
  stats?: string[];
}

export interface CheckFlags
  extends AnalysisFlags, PlotFlags, EngineFlags, StackFlags, Pick<CheckOptions, 'from' | 'to' | 'rule'> {}

function parseThreshold(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [name, value] = text.split('=');
  if (value === undefined) throw new InvalidArgumentError('Expected NAME=NUMBER, as in criticalArea=0.25.');
  return { ...earlier, [name]: parseNumber(value) };
}

export function addStackOptions(command: Command): Command {
  return command
    .option('--layers <stack.json>', 'the layer stack (default: the public maps)')
    .option('--alerts', 'add the GLAD alerts to the public maps')
    .addOption(new Option('--layers-base-url <url>', 'a mirror of the public maps').env('PLOTPROOF_LAYERS_BASE_URL'));
}

export function stackOptions({ layers, layersBaseUrl, alerts, stats }: StackFlags): StackOptions {
  return { layers, layersBaseUrl, alerts, stats };
}

/** Adds the flags of a check: its layers, window, analyses and rule, and how to read the plots. */
export function addCheckOptions(command: Command): Command {
  addStackOptions(command)
    .option('--from <date>', 'the first day of the window (default: 2021-01-01)')
    .option('--to <date>', 'its last day (default: today)')
    .option('--stats <list>', 'any of eudr_deforestation,luc_emissions,biodiversity,water', parseList)
    .option('--rule <name=number>', 'replace a threshold of the rule; repeatable', parseThreshold);
  return addPlotOptions(addAnalysisOptions(addEngineOptions(command)));
}

export async function checkOptions(flags: CheckFlags): Promise<CheckOptions> {
  const { from, to, rule } = flags;
  return {
    ...plotOptions(flags),
    ...(await engineOptions(flags)),
    ...stackOptions(flags),
    ...(await analysisOptions(flags)),
    from,
    to,
    rule,
  };
}
