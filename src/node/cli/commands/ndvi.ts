import type { Command } from 'commander';
import { PlotproofError } from '../../../core/errors.js';
import type { NdviDate, NdviProperties } from '../../../imagery/ndvi/types.js';
import { engineOptions, parseList, parseNumber } from '../engine-options.js';
import { addCollectionOptions, collectionsOf, type CollectionFlags } from '../imagery-options.js';
import { watchIncomplete } from '../incomplete.js';
import { addPlotOptions, plotOptions, type PlotFlags } from '../plot-options.js';
import { writeResults } from '../results.js';
import type { TableColumn } from '../text-table.js';

interface Flags extends PlotFlags, CollectionFlags {
  from?: string;
  to?: string;
  before?: string;
  after?: string;
  maxCloud?: number;
  bands?: [string, string];
  mask: boolean;
  maskBand?: string;
  maskClasses?: string[];
  out?: string;
}

function columnsFor(flags: Flags): TableColumn[] {
  const seen = (properties: object): NdviDate[] =>
    (properties as NdviProperties).ndvi.filter(({ mean }) => mean !== null);
  const change = (
    heading: string,
    pick: (found: NonNullable<NdviProperties['ndvi_change']>) => unknown,
  ): TableColumn => ({
    heading,
    value: (properties) => pick((properties as NdviProperties).ndvi_change!),
  });
  const ends = [0, -1].flatMap((at): TableColumn[] => [
    { heading: at === 0 ? 'first' : 'last', value: (properties) => seen(properties).at(at)?.date },
    { heading: 'ndvi', value: (properties) => seen(properties).at(at)?.mean },
    { heading: 'clear', value: (properties) => seen(properties).at(at)?.clear },
  ]);
  const changes = [
    change('before', ({ before }) => before.mean),
    change('after', ({ after }) => after.mean),
    change('change', ({ difference }) => difference),
  ];
  const dates: TableColumn = { heading: 'clear dates', value: (properties) => seen(properties).length };
  return ['plotid', dates, ...(flags.before === undefined ? ends : changes), 'reason'];
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { from, to, before, after, bands, out } = flags;
  const { collection } = collectionsOf(flags);
  if (collection === undefined) {
    throw new PlotproofError(
      'invalid_option',
      'name the imagery with --stac (such as --stac earth-search) or --collection',
    );
  }
  const { startNdvi } = await import('../../../imagery/ndvi/ndvi.js');
  const { features } = await startNdvi(files.length === 1 ? files[0] : files, {
    ...plotOptions(flags),
    ...(await engineOptions(flags)),
    ...{ collection, from, to, before, after, bands },
    maxCloudCoverage: flags.maxCloud,
    mask: flags.mask && { band: flags.maskBand, classes: flags.maskClasses?.map((item) => Number(item || NaN)) },
  });
  await writeResults(watchIncomplete(features), { out, columns: columnsFor(flags) });
}

export function register(program: Command): void {
  const command = program
    .command('ndvi')
    .description("Each plot's NDVI over time, with the share of it that is clear of cloud")
    .argument('<plots...>', 'the files of plots');
  addCollectionOptions(command, 'a collection of your own tiles')
    .option('--from <date>', 'the first day')
    .option('--to <date>', 'the last day')
    .option('--before <from/to>', 'a period to compare with --after, such as 2020-01-01/2020-12-31')
    .option('--after <from/to>', 'the later period')
    .option('--max-cloud <percent>', 'leave out scenes with more cloud overall', parseNumber)
    .option('--bands <a,b>', 'the bands of (a - b) / (a + b) (default: near infrared and red)', parseList)
    .option('--mask-band <name>', 'the band that marks clouds (default: SCL)')
    .option('--mask-classes <list>', 'its values that are not clear (default: 0,1,3,8,9,10)', parseList)
    .option('--no-mask', 'count every cell that has data')
    .option('--out <file>', 'write to a file, in the format of its extension');
  addPlotOptions(command).action(run);
}
