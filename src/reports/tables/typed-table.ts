import type { Geometry } from 'geojson';
import { Columns, type Cells } from './columns.js';
import { geometryJson } from './json.js';
import { memorySpool } from './spool.js';
import { isWellFormed } from './well-formed.js';
import type { Row, WriteOptions } from './writer.js';

export interface TableRow {
  cells: Cells;
  geometry: Geometry | null;
}

export interface TypedTable {
  columns: Columns;
  rowCount: number;
  /** The rows, once. */
  blocks: AsyncIterable<TableRow[]>;
}

/**
 * The first pass of a format that declares its columns' types before its rows.
 * With `propertiesOf`, the rows hold what it returns and no geometry.
 */
export async function typedTable(
  chunks: AsyncIterable<readonly Row[]>,
  { spool = memorySpool() }: WriteOptions,
  propertiesOf?: (row: Row) => object | null,
): Promise<TypedTable> {
  const columns = new Columns();
  let rowCount = 0;
  for await (const chunk of chunks) {
    const rows = chunk.map((row) => {
      const cells = columns.flatten(propertiesOf ? propertiesOf(row) : row.properties);
      return `{"cells":${JSON.stringify(cells)},"geometry":${propertiesOf ? null : geometryJson(row)}}`;
    });
    rowCount += rows.length;
    await spool.add(new TextEncoder().encode(`[${rows.join(',')}]`));
  }

  async function* blocks(): AsyncGenerator<TableRow[]> {
    for await (const block of spool.drain()) {
      const rows = JSON.parse(new TextDecoder().decode(block)) as TableRow[];
      for (const row of rows) if (!isWellFormed(row.geometry)) row.geometry = null;
      yield rows;
    }
  }
  return { columns, rowCount, blocks: blocks() };
}
