import { Option, type Command } from 'commander';
import { PlotproofError } from '../../core/errors.js';
import { FIELDS, type ColumnMapping, type Field } from '../../plots/mapping/fields.js';
import { AREA_UNITS } from '../../plots/mapping/units.js';
import type { LanguageModel, ReadOptions } from '../../plots/options.js';

/** What commander parses from the flags of `addPlotOptions`. */
export interface PlotFlags extends Pick<
  ReadOptions,
  'crs' | 'axisOrder' | 'numberedColumns' | 'encoding' | 'separator' | 'decimal' | 'sheet' | 'areaUnit'
> {
  column?: string[];
  model?: string;
  modelUrl?: string;
}

/** Adds the flags that say how to read a file of plots. */
export function addPlotOptions(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  const options = [
    new Option('--column <field=name>', `the column for a field; repeatable (${FIELDS.join(', ')})`).argParser(collect),
    new Option('--crs <system>', 'the reference system of the plots, such as EPSG:32630'),
    new Option('--axis-order <order>', 'the order of coordinate pairs').choices(['lon-lat', 'lat-lon']),
    new Option('--numbered-columns <meaning>', 'what Lat1, Lon1, Lat2, … hold').choices(['corners', 'plots']),
    new Option('--encoding <name>', 'the text encoding, such as windows-1252'),
    new Option('--separator <character>', 'the column separator; "tab" for a tab'),
    new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']),
    new Option('--sheet <name>', 'the one sheet, table or archive member to read'),
    new Option('--area-unit <unit>', 'the unit of declared areas').choices(Object.keys(AREA_UNITS)),
    new Option('--model <provider:name>', 'a gemini: or openai: model to map columns; key in PLOTPROOF_MODEL_KEY'),
    new Option('--model-url <url>', "the base URL of the model's API"),
  ];
  for (const option of options) command.addOption(option.helpGroup('Reading plots:'));
  return command;
}

function parseMapping(pairs: string[]): ColumnMapping {
  const mapping: ColumnMapping = {};
  for (const pair of pairs) {
    const match = /^(\w+)=(.*)$/s.exec(pair);
    if (!match)
      throw new PlotproofError('invalid_option', `--column is "${pair}"; expected FIELD=NAME, as in plotid=Code`);
    mapping[match[1] as Field] = match[2] || null;
  }
  return mapping;
}

function parseModel(model: string, url: string | undefined): LanguageModel {
  const match = /^(gemini|openai):(.+)$/.exec(model);
  if (!match) throw new PlotproofError('invalid_option', `--model is "${model}"; expected gemini:NAME or openai:NAME`);
  return {
    provider: match[1] as LanguageModel['provider'],
    model: match[2],
    url,
    apiKey: process.env.PLOTPROOF_MODEL_KEY,
  };
}

/** The options that the flags stand for. Flags that were not given leave no key. */
export function plotOptions(flags: PlotFlags): ReadOptions {
  const { crs, axisOrder, numberedColumns, encoding, decimal, sheet, areaUnit } = flags;
  const options: ReadOptions = {
    crs,
    axisOrder,
    numberedColumns,
    encoding,
    decimal,
    sheet,
    areaUnit,
    separator: flags.separator?.replace(/^(tab|\\t)$/, '\t'),
    mapping: flags.column && parseMapping(flags.column),
    languageModel: flags.model === undefined ? undefined : parseModel(flags.model, flags.modelUrl),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
