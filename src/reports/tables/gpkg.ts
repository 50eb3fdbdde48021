import { pace } from '../../core/run.js';
import { GeoPackage, MAX_COLUMNS, OWN_COLUMNS } from '../geopackage.js';
import { assertFits } from './columns.js';
import { typedTable } from './typed-table.js';
import { runOf, type Row, type WriteOptions } from './writer.js';

const TYPES = { text: 'TEXT', number: 'REAL', boolean: 'BOOLEAN' } as const;
const SLICE_BYTES = 2 ** 22;

export async function* writeGeoPackage(
  chunks: AsyncIterable<readonly Row[]>,
  options: WriteOptions,
): AsyncGenerator<Uint8Array> {
  const table = await typedTable(chunks, options);
  const columns = table.columns.list(OWN_COLUMNS);
  assertFits('GeoPackage', 'columns', columns.length, MAX_COLUMNS);
  const file = await GeoPackage.create();
  try {
    const plots = file.addTable({
      name: 'plots',
      description: runOf(options)?.stack.synthetic ? 'Screened against synthetic layers' : '',
      columns: columns.map(({ name, type }) => ({ name, type: TYPES[type] })),
    });
    for await (const rows of table.blocks) {
      for (const [index, { geometry, cells }] of rows.entries()) {
        if (index % 200 === 0) await pace(options.signal);
        plots.insert(
          geometry,
          columns.map(({ slot }) => cells[slot]),
        );
      }
    }
    const bytes = file.bytes();
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield bytes.subarray(at, at + SLICE_BYTES);
  } finally {
    file.close();
  }
}
