import type { Command } from 'commander';
import { streamZonal, type ZonalOptions } from '../../../screening/zonal.js';
import { DEFAULT_STATISTICS, STATISTIC_NAMES } from '../../../zonal/statistics/names.js';
import { addEngineOptions, engineOptions, parseList, parseNumber, type EngineFlags } from '../engine-options.js';
import { watchIncomplete } from '../incomplete.js';
import { addPlotOptions, plotOptions, type PlotFlags } from '../plot-options.js';
import { writeResults } from '../results.js';

interface Flags
  extends
    PlotFlags,
    EngineFlags,
    Pick<ZonalOptions, 'stats' | 'band' | 'rasterCrs' | 'weights' | 'weightsBand' | 'bins'> {
  nodata?: number | 'none';
  out?: string;
}

async function run(plots: string, rasters: string[], flags: Flags): Promise<void> {
  const { stats = DEFAULT_STATISTICS, band, rasterCrs, weights, weightsBand, bins, out } = flags;
  const nodata = flags.nodata === 'none' ? null : flags.nodata;
  const options = {
    ...plotOptions(flags),
    ...(await engineOptions(flags)),
    stats,
    band,
    nodata,
    rasterCrs,
    weights,
    weightsBand,
    bins,
  };
  const features = streamZonal(plots, rasters.length === 1 ? rasters[0] : rasters, options);
  await writeResults(watchIncomplete(features), { out, columns: ['plotid', ...stats] });
}

export function register(program: Command): void {
  const command = program
    .command('zonal')
    .description('Statistics of a raster under each plot, weighted by exact cover')
    .argument('<plots>', 'a file of plots')
    .argument('<raster...>', 'a GeoTIFF (path or URL), several tiles, or a tile-name template')
    .option('--band <n>', 'the band, from 1', parseNumber)
    .option('--stats <list>', `${STATISTIC_NAMES} (default: ${DEFAULT_STATISTICS.join(',')})`, parseList)
    .option('--bins <edges>', "the edges of the histogram's bins", (text) => parseList(text).map(parseNumber))
    .option('--weights <raster>', 'a second raster, for weighted_mean and weighted_sum')
    .option('--weights-band <n>', 'its band, from 1', parseNumber)
    .option('--nodata <value>', 'replace the nodata value; "none" for none', (text) =>
      text === 'none' ? text : parseNumber(text),
    )
    .option('--raster-crs <system>', "replace the raster's reference system")
    .option('--out <file>', 'write a file; its extension picks the format');
  addPlotOptions(addEngineOptions(command)).action(run);
}
