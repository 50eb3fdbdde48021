import * as XLSX from '@e965/xlsx';
import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { inBatches, type Layer } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { gridTable } from '../tables/grid.js';
import type { Row } from '../tables/header.js';
import { textChunks } from '../text/decode.js';
import { wholeFile } from './cursor.js';
import { chosenSheets, layersWithPlots, type Part } from './parts.js';
import { MergedCells, numberCell } from './sheet-cells.js';

async function parse(source: ByteSource, options: ReadOptions, isText: boolean): Promise<XLSX.WorkBook> {
  const settings = { dense: true, raw: true, cellNF: true, cellText: false, cellFormula: false, cellHTML: false };
  if (isText) {
    refuseAbove(LIMITS.documentBytes / 2, source.size, source.name, 'bytes for this format');
    let text = '';
    for await (const chunk of textChunks(source, options)) text += chunk;
    return XLSX.read(text.trimStart(), { ...settings, type: 'string' });
  }
  const bytes = await wholeFile(source, options, LIMITS.documentBytes);
  try {
    return XLSX.read(bytes, { ...settings, type: 'array' });
  } catch (cause) {
    if (!/password|encrypt/i.test(messageOf(cause))) throw cause;
    throw new PlotproofError('unsupported', `${source.name}: the workbook needs a password; save a copy without one`, {
      cause,
    });
  }
}

function* rowsOf(sheet: XLSX.WorkSheet, from1904: boolean): Generator<Row> {
  const merged = new MergedCells(
    (sheet['!merges'] ?? []).map(({ s, e }) => ({ column: s.c, first: s.r + 1, last: e.r + 1 })),
  );
  const valueOf = (cell?: XLSX.CellObject): unknown => {
    if (cell?.t === 'e') return '#N/A';
    if (cell?.v instanceof Date) return cell.v.toJSON()?.slice(0, 10);
    return typeof cell?.v === 'number' ? numberCell(cell.v, String(cell.z ?? ''), from1904) : cell?.v;
  };
  for (const [index, cells] of (sheet['!data'] ?? []).entries()) {
    yield merged.fill({ row: index + 1, cells: Array.from(cells ?? [], valueOf) });
  }
}

/** Reads the workbooks that are not XLSX: XLS, XLSB, ODS, Numbers, Excel's XML and HTML tables. `head` is empty for binary ones. */
export async function* readWorkbook(source: ByteSource, options: ReadOptions, head: string): AsyncGenerator<Layer> {
  const book = await parse(source, options, head !== '');
  const sheets = book.SheetNames.map((name) => ({ name, sheet: book.Sheets[name] })).filter(
    ({ sheet }) => sheet?.['!ref'],
  );
  const parts = chosenSheets(source.name, sheets, options).map(({ name, sheet }): Part => async () => {
    const rows = inBatches(rowsOf(sheet, book.Workbook?.WBProps?.date1904 ?? false));
    return [await gridTable(`${source.name}, sheet ${name}`, 'workbook', rows, options)];
  });
  yield* layersWithPlots(source.name, parts, options);
}
