import type { Command } from 'commander';
import { PlotproofError } from '../../../core/errors.js';
import type { NdviDate, NdviFeature, NdviProperties } from '../../../imagery/ndvi/types.js';
import { addCollectionOptions, collectionsOf, type CollectionFlags } from '../imagery-options.js';
import { addPlotOptions, plotOptions, type PlotFlags } from '../plot-options.js';
import { writeResults } from '../results.js';
import { EXIT_INCOMPLETE, terminalRun } from '../terminal.js';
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

const list = (text: string): string[] => text.split(',').map((item) => item.trim());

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
  const { from, to, before, after, bands, workers, out } = flags;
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
    ...terminalRun(),
    ...{ collection, from, to, before, after, bands, workers },
    maxCloudCoverage: flags.maxCloud,
    mask: flags.mask && { band: flags.maskBand, classes: flags.maskClasses?.map((item) => Number(item || NaN)) },
  });
  async function* watched(): AsyncGenerator<NdviFeature[]> {
    for await (const chunk of features) {
      if (chunk.some(({ properties }) => properties.incomplete)) process.exitCode = EXIT_INCOMPLETE;
      yield chunk;
    }
  }
  await writeResults(watched(), { out, columns: columnsFor(flags) });
}

export function register(program: Command): void {
  const command = program
    .command('ndvi')
    .description("each plot's NDVI over time, with the share of it that is clear of cloud")
    .argument('<plots...>', 'the files of plots');
  addCollectionOptions(command, 'a collection of your own tiles')
    .option('--from <date>', 'the first day')
    .option('--to <date>', 'the last day')
    .option('--before <from/to>', 'a period to compare with --after, such as 2020-01-01/2020-12-31')
    .option('--after <from/to>', 'the later period')
    .option('--max-cloud <percent>', 'leave out scenes with more cloud overall', Number)
    .option('--bands <a,b>', 'the bands of (a - b) / (a + b) (default: near infrared and red)', list)
    .option('--mask-band <name>', 'the band that marks clouds (default: SCL)')
    .option('--mask-classes <list>', 'its values that are not clear (default: 0,1,3,8,9,10)', list)
    .option('--no-mask', 'count every cell that has data')
    .option('--out <file>', 'write to a file, in the format of its extension');
  addPlotOptions(command).action(run);
}
