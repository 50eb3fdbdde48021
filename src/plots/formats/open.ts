import type { ByteSource, FileInput } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { isFileInput, openSource } from '../../raster/sources/open.js';
import { inBatches, type Layer } from '../layer.js';
import type { PlotInput, ReadOptions } from '../options.js';
import { isObject } from '../text/fold.js';
import { detectFormat, readFile } from './detect.js';
import { recordsOf } from './geojson-records.js';

async function* fileLayers(inputs: readonly FileInput[], options: ReadOptions): AsyncGenerator<Layer> {
  const sources: ByteSource[] = [];
  try {
    for (const input of inputs) sources.push(await openSource(input, options));
    if (sources.length > 1) {
      yield* (await import('./bundle.js')).readBundle(sources, options);
      return;
    }
    const detected = await detectFormat(sources[0], options);
    if (detected.format === 'shapefile' && (typeof inputs[0] === 'string' || inputs[0] instanceof URL)) {
      const { openSiblings, readBundle } = await import('./bundle.js');
      await openSiblings(String(inputs[0]), options, sources);
      yield* readBundle(sources, options);
    } else {
      yield* readFile(sources[0], detected, options);
    }
  } finally {
    for (const source of sources) await source.close?.();
  }
}

/** The layers of any input. Each must be read to its end before the next is asked for. */
export async function* openLayers(input: PlotInput, options: ReadOptions): AsyncGenerator<Layer> {
  const items: unknown[] = Array.isArray(input) ? input : [input];
  if (items.length > 0 && items.every(isFileInput)) {
    yield* fileLayers(items, options);
  } else if (Array.isArray(input) || (isObject(input) && ('type' in input || 'normalized_geojson' in input))) {
    yield { name: 'the GeoJSON', format: 'geojson', records: inBatches(recordsOf(input)) };
  } else {
    throw new PlotproofError(
      'invalid_option',
      'expected plots: a path, a URL, a File, bytes, a list of these, or GeoJSON',
    );
  }
}
