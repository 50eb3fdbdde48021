// The bands that a script's outputs become when its results are a collection.
import { PlotproofError } from '../../core/errors.js';
import { parseBands, type Bands } from '../collections/bands.js';
import type { CollectionBand } from '../collections/types.js';
import type { SampleType, ScriptOutput } from '../script/types.js';

const FORMATS: Record<SampleType, Pick<CollectionBand, 'bitDepth' | 'sampleFormat'>> = {
  AUTO: { bitDepth: 8, sampleFormat: 'UINT' },
  UINT8: { bitDepth: 8, sampleFormat: 'UINT' },
  INT8: { bitDepth: 8, sampleFormat: 'INT' },
  UINT16: { bitDepth: 16, sampleFormat: 'UINT' },
  INT16: { bitDepth: 16, sampleFormat: 'INT' },
  FLOAT32: { bitDepth: 32, sampleFormat: 'FLOAT' },
};

/** The three bands of an output `result` are `result`, `result2` and `result3`. */
export function bandsOfOutputs(outputs: ScriptOutput[]): Bands {
  const bands = new Map<string, CollectionBand>();
  for (const { id, bands: count, sampleType } of outputs) {
    // The usual output's id is a reserved word, which no band may be.
    const stem = id === 'default' ? 'default_' : id;
    for (let bandIndex = 1; bandIndex <= count; bandIndex++) {
      const name = bandIndex === 1 ? stem : `${id}${bandIndex}`;
      if (bands.has(name))
        throw new PlotproofError('invalid_option', `two of the outputs' bands would be named ${name}`);
      bands.set(name, { source: id, bandIndex, ...FORMATS[sampleType] });
    }
  }
  return parseBands(Object.fromEntries(bands));
}

/** Refuses results that lack a band of the collection, or have it in another type. */
export function expectBands(collection: Bands, results: Bands): void {
  for (const [name, { source, bandIndex = 1, bitDepth, sampleFormat }] of Object.entries(collection)) {
    const made = Object.values(results).find((band) => band.source === source && band.bandIndex === bandIndex);
    if (
      made &&
      (bitDepth ?? made.bitDepth) === made.bitDepth &&
      (sampleFormat ?? made.sampleFormat) === made.sampleFormat
    )
      continue;
    const type = `${sampleFormat ?? ''}${bitDepth ?? ''}`;
    throw new PlotproofError(
      'invalid_option',
      `the collection's band ${name} needs band ${bandIndex} of an output "${source}"${type && ` of ${type}`}`,
    );
  }
}
