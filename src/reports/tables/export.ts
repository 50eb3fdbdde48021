import { PlotproofError } from '../../core/errors.js';
import type { RunOptions } from '../../core/run.js';
import type { CheckRun } from '../../screening/result.js';
import { toBlob } from '../bytes.js';
import { FORMATS, type ExportFormat } from './formats.js';
import { writeFeatures } from './write.js';
import type { Row } from './writer.js';

interface Collection {
  features: readonly Row[];
  run?: CheckRun;
}

/** A FeatureCollection, or some of its features. */
export type Results = Collection | readonly Row[];

export interface ExportOptions extends RunOptions {
  /** Also the extension to give the file. */
  format: ExportFormat;
  /** Adds a `wkt` column to CSV and XLSX. The other formats always hold the geometry. */
  geometry?: boolean;
}

const STEP = 1000;

export async function exportResults(results: Results, options: ExportOptions): Promise<Blob> {
  const { features, run } = (Array.isArray(results) ? { features: results } : { ...results }) as Partial<Collection>;
  if (!features) {
    throw new PlotproofError('invalid_option', 'results: expected a FeatureCollection or a list of features');
  }
  const { format, geometry, signal, onProgress } = { ...options };
  const total = features.length;
  function* chunks(rows: readonly Row[]): Generator<Row[]> {
    for (let done = 0; done < total; done += STEP) {
      onProgress?.({ stage: 'writing', done, total });
      yield rows.slice(done, done + STEP);
    }
  }
  const pieces = writeFeatures(format, chunks(features), { geometry, run, signal });
  const blob = await toBlob(pieces, FORMATS[format]?.mediaType);
  onProgress?.({ stage: 'writing', done: total, total });
  return blob;
}
