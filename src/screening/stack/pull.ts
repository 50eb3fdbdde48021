import { PlotproofError } from '../../core/errors.js';
import { metresPerDegree } from '../../geo/area.js';
import { padBox, type Box } from '../../geo/box.js';
import { partBoxes } from '../../geo/shapes.js';
import { batchesOf, type PlotSource } from '../../plots/batch/batches.js';
import type { ReadOptions } from '../../plots/options.js';
import { withEngine, type Engine, type EngineOptions } from '../../zonal/engine.js';
import { DEFAULT_REACH } from '../analyses/settings.js';
import { bandsOf } from './bands.js';
import { loadStack, type StackOptions } from './load.js';
import { pullBand } from './pull-band.js';
import type { LayerStack } from './types.js';

export interface PullOptions extends ReadOptions, EngineOptions, StackOptions {
  /** Metres to keep around each plot. Default: 250, or as far as the analyses in `stats` look. */
  margin?: number;
}

/** What told how to read the original's samples. A pulled file holds the values themselves. */
const APPLIED = { band: undefined, nodata: undefined, scale: undefined, offset: undefined };

async function boxesAround(
  engine: Engine,
  plots: PlotSource,
  margin: number,
  options: ReadOptions,
): Promise<Float64Array> {
  const padded: number[] = [];
  for await (const batch of batchesOf(engine, plots, options)) {
    for (const [plot, { message }] of batch.errors)
      options.onWarning?.(`nothing is pulled for plot ${batch.plots[plot].plotid}: ${message}`);
    const boxes = partBoxes(batch.shapes);
    for (let at = 0; at < boxes.length; at += 4) {
      const [perLon, perLat] = metresPerDegree(Math.min(89, Math.abs(boxes[at + 1])));
      padded.push(...padBox([...boxes.subarray(at, at + 4)] as Box, margin / perLon, margin / perLat));
    }
  }
  return Float64Array.from(padded);
}

/** Passes the part of each layer that the plots need to `save`, and gives the stack of those files. */
export async function pullLayers(
  plots: PlotSource,
  save: (name: string, bytes: Uint8Array) => Promise<void>,
  options: PullOptions = {},
): Promise<LayerStack> {
  const reaches = Object.entries(DEFAULT_REACH).map(([name, metres]) => (options.stats?.includes(name) ? metres : 0));
  const { margin = Math.max(250, ...reaches) } = options;
  if (!(margin >= 0 && margin <= 100_000))
    throw new PlotproofError('invalid_option', `the margin is ${margin}; expected 0 to 100000 metres`);
  const stack = await loadStack(options);
  return withEngine(options, async (engine) => {
    const boxes = await boxesAround(engine, plots, margin, options);
    const layers = [];
    for (const [index, layer] of stack.layers.entries()) {
      options.onProgress?.({ stage: 'pulling', done: index, total: stack.layers.length });
      const pulled = { ...layer };
      for (const [key, band] of bandsOf(layer)) {
        const source: string[] = [];
        let crs: string | undefined;
        for await (const file of pullBand(engine, band, boxes, layer.minPatchHa)) {
          const name = `${[index + 1, layer.id, key, source.length + 1].join(' ').replace(/[^a-z\d]+/gi, '-')}.tif`;
          await save(name, file.bytes);
          source.push(name);
          crs ??= file.crs;
        }
        const changes = { ...APPLIED, source, crs };
        Object.assign(pulled, key === '' ? changes : { [key]: { ...band, ...changes } });
      }
      layers.push(pulled);
    }
    options.onProgress?.({ stage: 'pulling', done: layers.length, total: layers.length });
    return { format: 1, ...stack, layers };
  });
}
