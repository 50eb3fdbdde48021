import { InvalidArgumentError, Option, type Command } from 'commander';
import { formatOfPath } from '../../../reports/tables/formats.js';
import type { RunningSheds, ShedOptions } from '../../../screening/analyses/sheds/sheds.js';
import type { ShedFeature, ShedSettings } from '../../../screening/analyses/sheds/types.js';
import { addCheckOptions, checkOptions, type CheckFlags } from '../check-options.js';
import { parseList, parseNumber } from '../engine-options.js';
import { watchIncomplete } from '../incomplete.js';
import { writeResults } from '../results.js';
import { EXIT_INCOMPLETE, say } from '../terminal.js';
import { textTable } from '../text-table.js';

type SameAsOptions =
  'radii' | 'travelTimes' | 'offRoadDistance' | 'threshold' | 'minArea' | 'plotsOnly' | 'shedsOnly' | 'country';

interface Flags extends CheckFlags, Pick<ShedSettings, SameAsOptions> {
  commodity?: string;
  roads?: string;
  waterways?: string;
  routing?: string;
  costing?: string;
  speed?: Record<string, number>;
  geocoder?: string | false;
  out?: string;
  sheds?: string;
}

const SHED_COLUMNS = ['shed_id', 'area'];
const FOUND_COLUMNS = [...SHED_COLUMNS, 'plot_count', 'plot_area'];
const CRITICAL = {
  heading: 'critical',
  value: (shed: object) => (shed as ShedFeature['properties']).results?.alert_counts?.critical,
};
const RANKED_COLUMNS = ['rank', ...FOUND_COLUMNS, 'exposure', CRITICAL];

const parseNumbers = (text: string, earlier: number[] = []): number[] => [
  ...earlier,
  ...parseList(text).map(parseNumber),
];
const parseThreshold = (text: string): number | 'local' => (text === 'local' ? text : parseNumber(text));

function parseSpeed(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [name, speed] = text.split('=');
  if (speed === undefined) throw new InvalidArgumentError('Expected CLASS=KMH, as in track=10.');
  return { ...earlier, [name]: parseNumber(speed) };
}

async function shedOptions(flags: Flags): Promise<ShedOptions> {
  const { radii, travelTimes, offRoadDistance, threshold, minArea, plotsOnly, shedsOnly, country, roads, waterways } =
    flags;
  return {
    ...(await checkOptions(flags)),
    ...{ radii, travelTimes, offRoadDistance, threshold, minArea, plotsOnly, shedsOnly, country, roads, waterways },
    commodityType: flags.commodity,
    speeds: flags.speed,
    routing: flags.routing === undefined ? undefined : { url: flags.routing, costing: flags.costing },
    geocoder: typeof flags.geocoder === 'string' ? { url: flags.geocoder } : flags.geocoder,
  };
}

/** A terminal shows the sheds in place of their plots, which may be thousands. */
async function writePlots({ run, features }: RunningSheds, { out, shedsOnly }: Flags): Promise<void> {
  const chunks = run ? watchIncomplete(features as Parameters<typeof watchIncomplete>[0]) : features;
  if (!shedsOnly && (out !== undefined || !process.stdout.isTTY)) {
    return writeResults(chunks as typeof features, { out, columns: [], run: run ?? undefined });
  }
  while (!(await chunks.next()).done);
}

function reportSheds(sheds: ShedFeature[]): void {
  for (const { shed_id: name, notes, error } of sheds.map(({ properties }) => properties)) {
    for (const note of notes) say(`note: ${name}: ${note}`);
    if (error) say(`warning: ${name}: ${error.message}`);
  }
  const failed = sheds.filter(({ properties }) => properties.error).length;
  if (failed === 0) return;
  say(`${failed} of ${sheds.length} sheds failed`);
  process.exitCode = EXIT_INCOMPLETE;
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { startSheds } = await import('../../../screening/analyses/sheds/sheds.js');
  for (const path of [flags.out, flags.sheds]) if (path !== undefined) formatOfPath(path);
  const started = await startSheds(files, await shedOptions(flags));
  const { sheds } = started;
  if (started.run?.stack.synthetic) say('note: these layers are synthetic, so the results say nothing of real land');
  await writePlots(started, flags);
  if (flags.sheds !== undefined) await writeResults([sheds], { out: flags.sheds, columns: [], geometry: true });
  if (flags.shedsOnly) await writeResults([sheds], { out: flags.out, columns: SHED_COLUMNS, geometry: true });
  else {
    for await (const text of textTable([sheds], flags.plotsOnly ? FOUND_COLUMNS : RANKED_COLUMNS)) say(text.trimEnd());
    say(
      'note: the plots are modelled from a commodity map; confirm each with the supplier before it goes in a statement',
    );
  }
  reportSheds(sheds);
}

export function register(program: Command): void {
  const command = program
    .command('shed')
    .description('Draw the supply shed of each facility, find and screen its likely plots, and rank the facilities')
    .argument('<facilities...>', 'points of facilities, or polygons of their sheds')
    .option('--out <file>', 'write the plots to a file; its extension picks the format')
    .option('--sheds <file>', 'write the sheds, with their figures and ranks, to a file');
  const options = [
    new Option('--commodity <name>', 'the commodity; it replaces what the file says'),
    new Option('--radii <metres>', 'radii from 1000, separated by commas').argParser(parseNumbers),
    new Option(
      '--travel-times <minutes>',
      "travel times, separated by commas (default: the commodity's usual one)",
    ).argParser(parseNumbers),
    new Option('--roads <file>', 'an .osm.pbf, or a file of lines'),
    new Option('--speed <class=kmh>', 'replace the speed of a road class; repeatable').argParser(parseSpeed),
    new Option('--waterways <file>', 'rivers and shores that only a road can cross'),
    new Option(
      '--off-road-distance <metres>',
      'how far from a road a facility or field may be (default: 2000)',
    ).argParser(parseNumber),
    new Option('--routing <url>', 'a Valhalla-compatible service, in place of --roads'),
    new Option('--costing <name>', "the service's kind of vehicle (default: truck)"),
    new Option('--threshold <probability>', 'from 0 to 1, or "local" to find it in each shed').argParser(
      parseThreshold,
    ),
    new Option('--min-area <hectares>', 'leave out smaller patches (default: 0)').argParser(parseNumber),
    new Option('--plots-only', 'stop before the plots are screened'),
    new Option('--sheds-only', 'stop once the sheds are drawn, and write them in place of the plots'),
    new Option('--country <name>', 'the country of addresses that name none'),
    new Option('--geocoder <url>', 'a Nominatim-compatible service for addresses (default: the offline gazetteer)'),
    new Option('--no-geocoder', 'do not look addresses up'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Sheds:'));
  addCheckOptions(command).action(run);
}
