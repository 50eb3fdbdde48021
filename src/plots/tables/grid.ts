import { PlotproofError } from '../../core/errors.js';
import { peek, unreadable, type Layer, type SkippedRow } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { fold, textOf } from '../text/fold.js';
import { columnNames, filledCells, findHeader, holdsCoordinates, placeHeaders, type Row } from './header.js';
import { recordTable, TABLE_SAMPLE, type TableRecord } from './records.js';

const MAY_BE_TOTAL = /^\W{0,4}[stgjamp]/i;
/** A row with this label and nothing but numbers is a total even if its coordinates were summed too. */
const BARE_TOTAL = /^(((sub|sous|grand|gran) ?)?(totals?|totaux|totais)( general| geral)?|jumlah|tong cong)$/;
/** Some of these are names as well, so they make a total only of a row without a location. */
const LABELLED_TOTAL =
  /^((sub|sous|grand|gran) ?)?(total(e?s?)|totaux|totais|jumlah|tong|summe|gesamt|totaal|sum|suma|soma|somme|average|moyenne|promedio)( |$)/;
/** A lone cell that is a remark, where an identifier or a name would be a plot without a location. */
const REMARK = /^[#*(]|: |:$|(\S+ ){4}|^(page|p[aá]gina|halaman|trang) \d/i;

/** What a spreadsheet user types to keep a cell as text: ="007" or '007. */
function cellValue(cell: unknown): unknown {
  if (typeof cell !== 'string') return cell ?? null;
  // Fixed-width exports pad with zero bytes.
  const text = (cell.endsWith('\0') ? cell.replaceAll('\0', '') : cell).trim();
  if (text[0] === "'") return text.replace(/^'(?=\s*[-=+@\d])/, '');
  return text[0] === '=' ? text.replace(/^="(.*)"$/s, '$1') : text || null;
}

const isRuling = (cell: unknown): boolean =>
  cell === null || (typeof cell === 'string' && /^([-=_+|: ]+|```\w*)$/.test(cell));

/** Turns the rows under a header into records, and lists those that hold no plot. */
class GridReader {
  readonly skipped: SkippedRow[] = [];
  private names: string[];
  private readonly known: Map<string, string>;
  private readonly namesPlaces: boolean;

  constructor(
    private readonly name: string,
    private readonly labels: string[],
    /** Whether cells beyond the header show that a separator has shifted the row. */
    private readonly strictWidth: boolean,
  ) {
    this.names = columnNames(labels);
    this.known = new Map(labels.map((label, column) => [label, this.names[column]]));
    this.namesPlaces = placeHeaders(labels) > 0;
  }

  skip({ row, cells }: Row, reason: SkippedRow['reason']): undefined {
    const text = filledCells(cells).join(' | ').slice(0, 200);
    this.skipped.push({ row, reason: text === '' ? 'empty' : reason, text });
  }

  read(row: Row): TableRecord | undefined {
    const cells = row.cells.map(cellValue);
    const first = cells.findIndex((cell) => cell !== null);
    if (first < 0 || cells.every(isRuling)) return this.skip(row, 'empty');
    if (!holdsCoordinates(cells) && this.readsAsHeader(row)) return this.skip(row, 'header');
    const label = textOf(cells[first]);
    const folded = label.length < 60 && MAY_BE_TOTAL.test(label) ? fold(label) : '';
    const hasWords = (cell: unknown): boolean => /^\p{L}/u.test(textOf(cell));
    if (BARE_TOTAL.test(folded) && !cells.slice(first + 1).some(hasWords)) return this.skip(row, 'total');

    let width = cells.length;
    while (cells[width - 1] === null) width--;
    refuseAbove(LIMITS.columns, width, this.name, 'columns');
    if (width > this.names.length) {
      this.names = columnNames(Array.from({ length: width }, (_, column) => this.names[column] ?? ''));
    }
    const properties: Record<string, unknown> = {};
    for (let column = 0; column < Math.max(width, this.labels.length); column++) {
      const cell = cells[column] ?? null;
      if (cell !== null || this.labels[column]) properties[this.names[column]] = cell;
    }
    const record: TableRecord = { properties, row: row.row, rowCount: row.lines };
    if (LABELLED_TOTAL.test(folded)) record.aside = 'total';
    else if (label[0] === '#' && !holdsCoordinates(cells)) record.aside = 'note';
    else if (width === first + 1 && this.labels.length > 1 && REMARK.test(label.slice(0, 200))) record.aside = 'note';
    if (row.fault) record.error = unreadable(row.fault);
    else if (this.strictWidth && width > this.labels.length) {
      const counts = `It has ${width} cells and the header has ${this.labels.length}`;
      record.error = unreadable(`${counts}; a value that holds the separator needs quotes around it.`);
    }
    return record;
  }

  /** Tables that are pasted under each other repeat their header, and not always in the same order. */
  private readsAsHeader({ row, cells }: Row): boolean {
    const labels = cells.map((cell) => textOf(cell).replace(/\s+/g, ' '));
    const filled = labels.filter(Boolean);
    if (filled.length >= Math.min(2, this.labels.length) && filled.every((label) => this.known.has(label))) {
      if (labels.some((label, column) => label && label !== this.labels[column])) {
        this.names = columnNames(labels.map((label) => (label && this.known.get(label)) || ''));
      } else this.names = columnNames(this.labels);
      return true;
    }
    if (!this.namesPlaces || placeHeaders(cells) < 2) return false;
    if (labels.every((label, column) => !label || this.labels[column]?.endsWith(label))) return true;
    const message = `${this.name}: row ${row} starts a second table with other columns; give each its own sheet or file`;
    throw new PlotproofError('ambiguous', message);
  }
}

/** The plots in a grid of cells as people lay it out. In `delimited` text a stray separator shifts cells. */
export async function gridTable(
  name: string,
  format: string,
  rows: AsyncIterable<Row[]> | Iterable<Row[]>,
  options: ReadOptions,
  delimited = false,
): Promise<Layer> {
  const { head, all } = await peek(rows, TABLE_SAMPLE);
  for (const { cells } of head) refuseAbove(LIMITS.columns, cells.length, name, 'columns');
  const { start, end, labels } = findHeader(head);
  const reader = new GridReader(name, labels, delimited && labels.length > 0);
  const titles = head.slice(0, start);
  const stray = titles.find(({ cells }) => /\d[.,]\d{4}/.test(cells.join(' ')));
  if (stray) options.onWarning?.(`${name}: row ${stray.row} is above the header, so it was not read as a plot`);

  async function* records(): AsyncGenerator<TableRecord[]> {
    let index = 0;
    for await (const batch of all) {
      const read = batch.map((row) =>
        index++ >= end ? reader.read(row) : reader.skip(row, index > start ? 'header' : 'title'),
      );
      yield read.filter((record) => record !== undefined);
    }
  }
  const title = titles.flatMap(({ cells }) => filledCells(cells)).join(' ');
  return recordTable({ name, format, title, skipped: reader.skipped }, records(), options);
}
