import type { Feature, Geometry } from 'geojson';
import { pace } from '../../core/run.js';
import { Engine, type EngineOptions } from '../../zonal/engine.js';
import type { ReadOptions } from '../options.js';
import type { PlotError } from '../plot.js';
import { batchesOf, type PlotSource } from './batches.js';
import { featureOf } from './lazy-geometry.js';
import type { Batch } from './shape.js';

export interface Analysis<Properties> {
  /** Runs before any plot is read, so that what it refuses is refused early. */
  prepare?(engine: Engine): Promise<void>;
  /** Measures a batch, and gives a function that makes the properties of each of its plots. */
  measure(engine: Engine, batch: Batch, onProgress: (share: number) => void): Promise<(plot: number) => Properties>;
}

export const OUTSIDE_PROJECTION: PlotError = {
  code: 'outside_projection',
  message: "The plot reaches beyond where the raster's reference system is defined.",
};

const FEATURES_IN_CHUNK = 2000;

/** One feature for each plot, in input order, a chunk at a time. */
export async function* analyse<Properties>(
  input: PlotSource,
  options: ReadOptions & EngineOptions,
  analysis: Analysis<Properties>,
): AsyncGenerator<Feature<Geometry | null, Properties>[]> {
  const engine = new Engine(options);
  let done = 0;

  // A generator of its own, since one that is suspended keeps the last batch's sums while it measures the next.
  async function* featuresOf(batch: Batch): AsyncGenerator<Feature<Geometry | null, Properties>[]> {
    const { plots } = batch;
    const total = done + plots.length;
    const report = (share: number): void =>
      options.onProgress?.({ stage: 'measuring', done: done + Math.floor(share * plots.length), total });
    report(0);
    const propertiesOf = await analysis.measure(engine, batch, report);
    report(1);
    done = total;
    for (let first = 0; first < plots.length; first += FEATURES_IN_CHUNK) {
      await pace(engine.signal);
      yield plots.slice(first, first + FEATURES_IN_CHUNK).map((plot, i) => featureOf(plot, propertiesOf(first + i)));
    }
  }

  try {
    engine.warm(1);
    await analysis.prepare?.(engine);
    for await (const batch of batchesOf(engine, input, options)) yield* featuresOf(batch);
  } finally {
    await engine.close();
  }
}

export async function gather<Item>(chunks: AsyncIterable<Item[]>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const chunk of chunks) for (const item of chunk) items.push(item);
  return items;
}
