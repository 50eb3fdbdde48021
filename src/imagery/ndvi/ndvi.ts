import { PlotproofError } from '../../core/errors.js';
import type { Box } from '../../geo/box.js';
import { timeSpan, type TimeSpan } from '../../geo/time.js';
import type { PlotSource } from '../../plots/batch/batches.js';
import { analyse, gather } from '../../plots/batch/stream.js';
import type { PlotError } from '../../plots/plot.js';
import { noSceneMessage, summarize, type Scene } from '../collections/catalog.js';
import { openCatalog } from '../collections/open.js';
import { BandReader } from '../sampling/band-reader.js';
import { chooseBands } from './bands.js';
import { changeOf, periodsOf } from './change.js';
import { measureSeries, type Series } from './series.js';
import type { NdviChange, NdviFeature, NdviOptions, NdviProperties, NdviResult, NdviRun } from './types.js';

function reasonOf({ dates, faults }: Series, change: NdviChange | undefined, noScene: string): string | null {
  if (faults.length > 0) return `Imagery could not be read on ${faults.length} of ${dates.length} dates: ${faults[0]}.`;
  if (dates.length === 0) return `${noScene}.`;
  if (dates.every(({ mean }) => mean === null)) return 'No date has a clear view of the plot.';
  const unseen = change && [change.before, change.after].find(({ mean }) => mean === null);
  return unseen ? `No date from ${unseen.from} to ${unseen.to} has a clear view of the plot.` : null;
}

/** As `ndvi`, a chunk at a time. `run` knows the scenes that have been read so far. */
export async function startNdvi(
  plots: PlotSource,
  options: NdviOptions,
): Promise<{ run(): NdviRun; features: AsyncIterable<NdviFeature[]> }> {
  const { from, to, maxCloudCoverage, onWarning } = options ?? {};
  if (maxCloudCoverage !== undefined && !(maxCloudCoverage >= 0 && maxCloudCoverage <= 100)) {
    throw new PlotproofError(
      'invalid_option',
      `the cloud coverage is ${maxCloudCoverage}; expected a percentage, 0 to 100`,
    );
  }
  const periods = periodsOf(options ?? {});
  const spans: TimeSpan[] = Object.values(periods ?? {}).map((period) => timeSpan(period.from, period.to));
  if (!periods || from !== undefined || to !== undefined) spans.push(timeSpan(from, to));
  const catalog = await openCatalog(options?.collection, options);
  const choice = chooseBands(catalog, options);
  const noScene = spans.map((span) => noSceneMessage(catalog, { ...span, maxCloudCoverage }, 'the plot')).join('; ');

  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (warned.size < warned.add(message).size) onWarning?.(message);
  };
  const used = new Map<string, Scene>();
  async function search(bounds: Box): Promise<Scene[]> {
    const found = await Promise.all(spans.map((span) => catalog.search({ ...span, bounds, maxCloudCoverage })));
    const scenes = new Map(found.flat().map((scene) => [`${scene.id} ${scene.time} ${scene.dataPath}`, scene]));
    for (const [key, scene] of scenes) {
      if (scene.time !== null) used.set(key, scene);
      else if (scenes.delete(key)) warn(`tile ${scene.id} has no sensingTime, and is left out`);
    }
    return [...scenes.values()];
  }

  function propertiesOf(plotid: string, series: Series, error: PlotError | undefined): NdviProperties {
    const change = periods && changeOf(series.dates, periods);
    series.faults.forEach(warn);
    if (!error && series.dates.length === 0) warn(noScene.replaceAll(' of the plot', ' of some plots'));
    return {
      plotid,
      ndvi: series.dates,
      ...(change && { ndvi_change: change }),
      incomplete: error !== undefined || series.faults.length > 0,
      reason: error?.message ?? reasonOf(series, change, noScene),
      error: error ?? null,
    };
  }

  const features = analyse<NdviProperties>(plots, options, {
    async measure(engine, batch, onProgress) {
      const meter = { ...choice, engine, reader: new BandReader(engine) };
      const seriesOf = await measureSeries(meter, batch.shapes, search, onProgress);
      return (plot) => propertiesOf(batch.plots[plot].plotid, seriesOf(plot), batch.errors.get(plot));
    },
  });
  const scenes = (): NdviRun['scenes'] => [...used.values()].sort((a, b) => a.time! - b.time!).map(summarize);
  return { run: () => ({ collection: catalog.name, ...choice, scenes: scenes() }), features };
}

/** Each plot's NDVI, or another normalized difference, on every date that a collection has of it. */
export async function ndvi(plots: PlotSource, options: NdviOptions): Promise<NdviResult> {
  const started = await startNdvi(plots, options);
  return { type: 'FeatureCollection', features: await gather(started.features), run: started.run() };
}
