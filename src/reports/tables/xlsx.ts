// Written here because spreadsheet libraries build a whole workbook in one call, which would freeze a page.
import type { CheckRun } from '../../screening/result.js';
import { zipped } from '../zip.js';
import { assertFits, Columns, type Cells, type Column } from './columns.js';
import { typedTable, type TableRow } from './typed-table.js';
import { withWkt } from './wkt.js';
import { runOf, type Row, type WriteOptions } from './writer.js';
import { HEADING_STYLE, sheetPath, SPREADSHEET, TEXT_STYLE, workbookParts, XML_DECLARATION } from './xlsx-parts.js';

const MAX_ROWS = 1_048_575;
const MAX_COLUMNS = 16_384;
const MAX_CELL_LENGTH = 32_767;
const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
  '\n': '\n',
  '\t': '\t',
};

type Blocks = AsyncIterable<Pick<TableRow, 'cells'>[]> | Iterable<Pick<TableRow, 'cells'>[]>;

/** Text too long for one cell goes on in further columns; `part` counts them from 0. */
interface SheetColumn extends Column {
  part: number;
  letters: string;
}

function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

function sheetColumns(columns: Column[]): SheetColumn[] {
  const parts = columns.flatMap((column) =>
    Array.from({ length: Math.ceil(column.longest / MAX_CELL_LENGTH) || 1 }, (_, part) => ({
      ...column,
      name: part === 0 ? column.name : `${column.name} (${part + 1})`,
      part,
    })),
  );
  return parts.map((column, index) => ({ ...column, letters: columnLetters(index) }));
}

/** XML cannot hold most control characters, so the format spells them `_x0007_`, and such text has to be escaped too. */
function textCell(reference: string, text: string, style: number): string {
  const escaped = text.replace(
    /[&<>\p{Cc}\ufffe\uffff]|_(?=x[\da-fA-F]{4}_)/gu,
    (unit) => ENTITIES[unit] ?? `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  const space = text === text.trim() ? '' : ' xml:space="preserve"';
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t${space}>${escaped}</t></is></c>`;
}

function rowXml(cells: Cells, columns: SheetColumn[], number: number): string {
  let xml = `<row r="${number}">`;
  for (const { slot, part, letters } of columns) {
    const cell = cells[slot];
    if (typeof cell === 'string') {
      const text = cell.slice(part * MAX_CELL_LENGTH, (part + 1) * MAX_CELL_LENGTH);
      if (text) xml += textCell(letters + number, text, TEXT_STYLE);
    } else if (cell != null && part === 0) {
      xml += `<c r="${letters}${number}"${typeof cell === 'boolean' ? ' t="b"' : ''}><v>${Number(cell)}</v></c>`;
    }
  }
  return `${xml}</row>`;
}

async function* sheetXml(columns: SheetColumn[], blocks: Blocks): AsyncGenerator<string> {
  const widths = columns.map(({ name, longest }, index) => {
    const width = Math.min(60, Math.max(12, name.length + 4, longest + 2));
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const headings = columns.map(({ letters, name }) => textCell(`${letters}1`, name, HEADING_STYLE));
  yield `${XML_DECLARATION}<worksheet xmlns="${SPREADSHEET}"><sheetViews><sheetView workbookViewId="0">`;
  yield '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
  yield `<cols>${widths.join('')}</cols><sheetData><row r="1">${headings.join('')}</row>`;
  let number = 1;
  for await (const rows of blocks) yield rows.map(({ cells }) => rowXml(cells, columns, ++number)).join('');
  yield `</sheetData><autoFilter ref="A1:${columnLetters(columns.length - 1)}${number}"/></worksheet>`;
}

/** How the results were made, with the layers' credits, as a sheet of settings and values. */
function runSheet({ stack, ...settings }: CheckRun): AsyncGenerator<string> {
  const layers = stack.layers.map(({ id, role, version, credit }) => [id, { role, version, credit }] as const);
  const vectors = Object.entries(stack.vectors ?? {}).map(
    ([id, { version, credit }]) => [id, { version, credit }] as const,
  );
  const paths = new Columns();
  const values = paths.flatten({
    ...settings,
    synthetic: stack.synthetic,
    layers: Object.fromEntries(layers),
    vectors: Object.fromEntries(vectors),
  });
  const columns = new Columns();
  const rows = paths
    .list()
    .filter(({ slot }) => values[slot] != null)
    .map(({ name, slot }) => ({ cells: columns.flatten({ setting: name, value: values[slot] }) }));
  return sheetXml(sheetColumns(columns.list()), [rows]);
}

export async function* writeXlsx(
  chunks: AsyncIterable<readonly Row[]>,
  options: WriteOptions,
): AsyncGenerator<Uint8Array> {
  const table = await typedTable(chunks, options, options.geometry ? withWkt : (row) => row.properties);
  // A sheet needs a column, even with no rows.
  if (table.columns.width === 0) table.columns.flatten({ plotid: null });
  const columns = sheetColumns(table.columns.list());
  assertFits('XLSX', 'rows', table.rowCount, MAX_ROWS);
  assertFits('XLSX', 'columns', columns.length, MAX_COLUMNS);
  const run = runOf(options);
  const sheets = { Results: sheetXml(columns, table.blocks), ...(run && { Method: runSheet(run) }) };
  const entries = Object.values(sheets).map((content, index) => ({ name: `xl/${sheetPath(index)}`, content }));
  yield* zipped([...workbookParts(Object.keys(sheets)), ...entries], options.signal);
}
