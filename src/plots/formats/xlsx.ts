// Written here because spreadsheet libraries parse a whole workbook in one call, which would freeze a page.
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { inBatches, type Layer } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { gridTable } from '../tables/grid.js';
import type { Row } from '../tables/header.js';
import { textChunks } from '../text/decode.js';
import { attribute, XmlScanner, type XmlListener } from '../text/markup.js';
import { chosenSheets, layersWithPlots, type Part } from './parts.js';
import { MergedCells, numberCell, type Merge } from './sheet-cells.js';
import type { Member } from './zip.js';

interface Book {
  strings: string[];
  /** The number format of each cell style. */
  formats: string[];
  from1904: boolean;
}

const LAST_ROW = 1_048_576;
/** The built-in number formats that are dates. */
const DATE_FORMAT = /^(1[4-7]|22|2[7-9]|3[01]|3[4-6]|5[0-8])$/;

/** Characters that XML cannot hold are spelt `_x000D_`. */
const restored = (text: string): string =>
  text.includes('_x')
    ? text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    : text;

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** Scans a part, and pauses after each chunk. */
async function* scan(part: ByteSource, listener: XmlListener, options: ReadOptions): AsyncGenerator<void> {
  const scanner = new XmlScanner(part.name, listener);
  for await (const chunk of textChunks(part, { ...options, encoding: 'utf-8' })) yield scanner.push(chunk);
}

async function scanAll(part: Member | undefined, listener: Partial<XmlListener>, options: ReadOptions): Promise<void> {
  if (!part) return;
  const steps = scan(await part.open(), { open() {}, close() {}, ...listener }, { signal: options.signal });
  while (!(await steps.next()).done);
}

async function sharedStrings(part: Member | undefined, options: ReadOptions): Promise<string[]> {
  const strings: string[] = [];
  let [whole, isPhonetic] = ['', false];
  const close = (name: string, text: string): void => {
    if (name === 't' && !isPhonetic) whole += text;
    else if (name === 'rPh') isPhonetic = false;
    else if (name === 'si') [strings[strings.length], whole] = [restored(whole), ''];
  };
  await scanAll(part, { open: (name) => void (isPhonetic ||= name === 'rPh'), close }, options);
  return strings;
}

async function numberFormats(part: Member | undefined, options: ReadOptions): Promise<string[]> {
  const custom = new Map<string, string | undefined>();
  let formats: string[] | undefined;
  const open = (name: string, tag: string): void => {
    const id = attribute(tag, 'numFmtId') ?? '';
    if (name === 'numFmt' && !formats) custom.set(id, attribute(tag, 'formatCode'));
    else if (name === 'cellXfs') formats = [];
    else if (name === 'xf') formats?.push(custom.get(id) ?? (DATE_FORMAT.test(id) ? 'yyyy' : ''));
  };
  await scanAll(part, { open }, options);
  return formats ?? [];
}

/** Merged cells are listed after the rows, but are needed with them. */
async function mergesOf(part: ByteSource): Promise<Merge[]> {
  const tail = new TextDecoder().decode(await part.read(Math.max(0, part.size - 2 ** 22), 2 ** 22));
  const ranges = tail.matchAll(/mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"/g);
  return Array.from(ranges, ([, letters, first, last]) => ({ column: columnOf(letters), first: +first, last: +last }));
}

async function* rowsOf(
  part: ByteSource,
  { strings, formats, from1904 }: Book,
  options: ReadOptions,
): AsyncGenerator<Row[]> {
  const merged = new MergedCells(await mergesOf(part));
  const rows: Row[] = [];
  let row: Row = { row: 0, cells: [] };
  let [cell, column, content, ended] = ['', -1, '', false];
  const valueOf = (): unknown => {
    const type = attribute(cell, 't') ?? 'n';
    if (type === 's') return strings[Number(content)];
    if (type === 'b') return content === '1';
    if (type !== 'n' || /^\d{16,}$/.test(content)) return restored(content);
    return numberCell(Number(content), formats[Number(attribute(cell, 's') ?? 0)] ?? '', from1904);
  };
  const open = (name: string, tag: string): void => {
    if (name === 'c') {
      const reference = attribute(tag, 'r');
      [cell, column, content] = [tag, reference ? columnOf(reference) : column + 1, ''];
      refuseAbove(LIMITS.columns, column + 1, part.name, 'columns');
    } else if (name === 'row') {
      [row, column] = [{ row: Number(attribute(tag, 'r')) || row.row + 1, cells: [] }, -1];
      refuseAbove(LAST_ROW, row.row, part.name, 'rows in a sheet');
    }
  };
  let last = 0;
  const close = (name: string, text: string): void => {
    if (name === 'v' || name === 't') content += text;
    else if (name === 'c' && content !== '') row.cells[column] = valueOf();
    else if (name === 'worksheet') ended = true;
    // Empty rows count only up to the last that holds something, since formatting may run to the end of the sheet.
    else if (name === 'row' && row.cells.length > 0) {
      while (++last < row.row) rows.push({ row: last, cells: [] });
      rows.push(merged.fill({ row: row.row, cells: Array.from(row.cells) }));
    }
  };
  const steps = scan(part, { open, close }, options);
  while (!(await steps.next()).done) yield* inBatches(rows.splice(0));
  if (!ended) throw new PlotproofError('invalid_file', `${part.name}: the sheet is cut short`);
}

/** Reads every sheet that holds locations, hidden ones too. Formulas give the value that was saved with them. */
export async function* readXlsx(file: string, members: Member[], options: ReadOptions): AsyncGenerator<Layer> {
  const member = (path: string): Member | undefined =>
    members.find((one) => one.path.toLowerCase() === path.toLowerCase());
  const targets = new Map<string | undefined, string>();
  const relate = (_: string, tag: string): void => {
    const target = attribute(tag, 'Target') ?? '';
    const path = target.startsWith('/') ? target.slice(1) : `xl/${target}`;
    targets.set(attribute(tag, 'Id'), path).set(attribute(tag, 'Type')?.replace(/.*\//, ''), path);
  };
  await scanAll(member('xl/_rels/workbook.xml.rels'), { open: relate }, options);
  const book: Book = {
    strings: await sharedStrings(member(targets.get('sharedStrings') ?? ''), options),
    formats: await numberFormats(member(targets.get('styles') ?? ''), options),
    from1904: false,
  };
  const sheets: { name: string; path: string }[] = [];
  const open = (name: string, tag: string): void => {
    if (name === 'workbookPr') book.from1904 ||= /^(1|true)$/.test(attribute(tag, 'date1904') ?? '');
    if (name === 'sheet')
      sheets.push({ name: attribute(tag, 'name') ?? '', path: targets.get(attribute(tag, 'id')) ?? '' });
  };
  await scanAll(member('xl/workbook.xml'), { open }, options);
  // Plotproof's own workbooks tell on a second sheet how their results were made.
  const isOwn = sheets.map(({ name }) => name).join() === 'Results,Method';
  const grids = sheets.filter(({ name, path }) => !path.includes('chartsheets/') && !(isOwn && name === 'Method'));
  const parts = chosenSheets(file, grids, options).map(({ name, path }): Part => async () => {
    const part = member(path);
    if (!part) throw new PlotproofError('invalid_file', `${file}: the workbook lacks its sheet "${name}"`);
    return [await gridTable(`${file}, sheet ${name}`, 'xlsx', rowsOf(await part.open(), book, options), options)];
  });
  yield* layersWithPlots(file, parts, options);
}
