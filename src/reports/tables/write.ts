import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { FORMAT_NAMES, type ExportFormat } from './formats.js';
import type { Chunks, Row, WriteOptions, Writer } from './writer.js';

const CHUNK_ROWS = 1000;

const WRITERS: Record<ExportFormat, () => Promise<Writer>> = {
  ndjson: async () => (await import('./json.js')).writeNdjson,
  geojson: async () => (await import('./json.js')).writeGeoJson,
  csv: async () => (await import('./csv.js')).writeCsv,
  xlsx: async () => (await import('./xlsx.js')).writeXlsx,
  fgb: async () => (await import('./flatgeobuf.js')).writeFlatGeobuf,
  gpkg: async () => (await import('./gpkg.js')).writeGeoPackage,
};

/** Cuts chunks to a size that is written without holding up a page. None is empty. */
async function* paced(chunks: Chunks, signal?: AbortSignal): AsyncGenerator<readonly Row[]> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += CHUNK_ROWS) {
      await pace(signal);
      yield chunk.slice(start, start + CHUNK_ROWS);
    }
  }
}

/** Turns chunks of features into the pieces of a file. */
export async function* writeFeatures(
  format: ExportFormat,
  chunks: Chunks,
  options: WriteOptions = {},
): AsyncGenerator<string | Uint8Array> {
  if (!FORMAT_NAMES.includes(format)) {
    throw new PlotproofError('invalid_option', `format: "${format}" is not one of ${FORMAT_NAMES.join(', ')}`);
  }
  const write = await WRITERS[format]();
  for await (const piece of write(paced(chunks, options.signal), options)) {
    yield piece;
    await pace(options.signal);
  }
}
