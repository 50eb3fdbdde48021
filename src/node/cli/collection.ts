import type { NormalizeMetadata } from '../../plots/normalize/types.js';
import { formatOfPath } from '../../reports/tables/formats.js';
import { featureJson, toJson } from '../../reports/tables/json.js';
import type { Row } from '../../reports/tables/writer.js';
import { writeOutput } from './output.js';
import { writeResults } from './results.js';
import { say } from './terminal.js';

type Batches = AsyncIterable<readonly Row[]>;

/** How many reported rows are also shown on stderr. */
const ROWS_SHOWN = 10;

/** A FeatureCollection as text, a feature a line. `members` is asked after the last feature. */
export async function* collectionJson(batches: Batches, members: () => object): AsyncGenerator<string> {
  // Nothing is printed before the first batch, so a refused file leaves no half of a document.
  const opening = '{"type":"FeatureCollection","features":[';
  let started = false;
  for await (const batch of batches) {
    yield `${started ? ',' : opening}\n${batch.map(featureJson).join(',\n')}`;
    started = true;
  }
  yield `${started ? '' : opening}\n],${toJson(members()).slice(1)}`;
}

/** Writes a FeatureCollection to stdout or a GeoJSON file, or just its features to a file of another format. */
export async function writeCollection(batches: Batches, members: () => object, out?: string): Promise<void> {
  if (out !== undefined && formatOfPath(out) !== 'geojson') {
    return writeResults(batches, { out, columns: [], geometry: true });
  }
  async function* text(): AsyncGenerator<string> {
    yield* collectionJson(batches, members);
    yield '\n';
  }
  return writeOutput(text(), out);
}

export function sayReportedRows({ reported_rows: rows }: NormalizeMetadata): void {
  for (const { plotid, message } of rows.slice(0, ROWS_SHOWN)) say(`warning: plot ${plotid}: ${message}`);
  if (rows.length > ROWS_SHOWN)
    say(`warning: and ${rows.length - ROWS_SHOWN} more; each has its "error" in the output`);
}
