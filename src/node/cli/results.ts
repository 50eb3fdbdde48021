import { formatOfPath } from '../../reports/tables/formats.js';
import { writeFeatures } from '../../reports/tables/write.js';
import type { Chunks, WriteOptions } from '../../reports/tables/writer.js';
import { DiskSpool } from '../disk-spool.js';
import { writeOutput } from './output.js';
import type { TableColumn } from './text-table.js';

export interface ResultsOptions extends Pick<WriteOptions, 'geometry' | 'run'> {
  /** A file, whose extension picks the format. */
  out?: string;
  /** What a terminal shows. */
  columns: TableColumn[];
}

/**
 * Writes a command's results: to a file, as a table on a terminal, or else as one GeoJSON Feature a line.
 * A bad `out` is refused before the first chunk is asked for.
 */
export async function writeResults(chunks: Chunks, { out, columns, ...options }: ResultsOptions): Promise<void> {
  if (out === undefined && process.stdout.isTTY) {
    const { textTable } = await import('./text-table.js');
    return writeOutput(textTable(chunks, columns));
  }
  const format = out === undefined ? 'ndjson' : formatOfPath(out);
  const spool = new DiskSpool();
  try {
    await writeOutput(writeFeatures(format, chunks, { ...options, spool }), out);
  } finally {
    await spool.close();
  }
}
