import { Columns, type Cells } from './columns.js';
import { memorySpool } from './spool.js';
import type { Row, WriteOptions } from './writer.js';

const NEEDS_CARE = /^[=+\-@\s0]|[",;\t\r\n]|\s$/;
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const NEGATIVE_NUMBER = /^-\d+([.,]\d+)?$/;

function csvText(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  // Quotes alone do not stop a spreadsheet from running a formula; a leading apostrophe does.
  const guard = FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? "'" : '';
  return `"${guard}${text.replaceAll('"', '""')}"`;
}

function csvLine(cells: Cells, width: number): string {
  let line = '';
  for (let slot = 0; slot < width; slot++) {
    const cell = cells[slot];
    if (slot > 0) line += ',';
    if (cell != null) line += typeof cell === 'string' ? csvText(cell) : cell;
  }
  return `${line}\r\n`;
}

/** Rewrites lines from `csvLine` with their cells in the order of `slots`. */
function rearranged(block: string, slots: number[]): string {
  let lines = '';
  let cells: string[] = [];
  for (const [, cell, end] of block.matchAll(/((?:"[^"]*")+|[^,\r]*)(,|\r\n)/gy)) {
    cells.push(cell);
    if (end === ',') continue;
    lines += `${slots.map((slot) => cells[slot] ?? '').join(',')}\r\n`;
    cells = [];
  }
  return lines;
}

/** Rows are encoded as they come. Only a block whose columns turn out to differ from the header's is touched again. */
export async function* writeCsv(
  chunks: AsyncIterable<readonly Row[]>,
  { geometry, spool = memorySpool() }: WriteOptions,
): AsyncGenerator<string | Uint8Array> {
  const propertiesOf = geometry ? (await import('./wkt.js')).withWkt : (row: Row) => row.properties;
  const columns = new Columns();
  const encoder = new TextEncoder();
  const widths: number[] = [];
  let ascii = true;
  for await (const chunk of chunks) {
    const rows = chunk.map((row) => columns.flatten(propertiesOf(row)));
    const text = rows.reduce((lines, cells) => lines + csvLine(cells, columns.width), '');
    const block = encoder.encode(text);
    ascii &&= block.length === text.length;
    widths.push(columns.width);
    await spool.add(block);
  }

  const list = columns.list();
  const header = `${list.map(({ name }) => csvText(name)).join(',') || 'plotid'}\r\n`;
  // Excel reads UTF-8 only after a byte-order mark, which trips some other readers: it is there only when needed.
  yield ascii && encoder.encode(header).length === header.length ? header : `\ufeff${header}`;

  const slots = list.map(({ slot }) => slot);
  const inOrder = slots.every((slot, index) => slot === index);
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let index = 0;
  for await (const block of spool.drain()) {
    const fits = widths[index++] === slots.length && inOrder;
    yield fits ? block : rearranged(decoder.decode(block), slots);
  }
}
