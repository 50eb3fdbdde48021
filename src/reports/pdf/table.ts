import { LEADING, LEFT, WIDTH, type Sheet } from './sheet.js';
import { drawMarker, MUTED, PANEL, SMALL, type ResultStyle } from './theme.js';
import type { Line, TextStyle } from './typesetter.js';

export interface TableColumn {
  /** If no column has one, the table has no head. */
  heading?: string;
  /** Its share of the width. */
  share: number;
  align?: 'right';
  style?: TextStyle;
}

/** Text, or a result with its marker. */
export type TableCell = string | ResultStyle;

export interface TableLayout {
  x?: number;
  width?: number;
  /** The space above and below a row's text, together. */
  leading?: number;
}

interface SetCell {
  lines: Line[];
  style: TextStyle;
  x: number;
  width: number;
  align?: 'right';
  marker?: ResultStyle;
}

const PADDING = 5;
const MARKER_WIDTH = 11;
const LINE_HEIGHT = SMALL.size * LEADING;
/** Longer text is cut, with an ellipsis. The pack's other files have it whole. */
const LONGEST_CELL = 600;
const HEAD: TextStyle = { size: 7.5, bold: true, colour: MUTED };

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${[...text.slice(0, length + 1)].slice(0, -1).join('')}…`;
}

/** Draws a table, with its head again on each page. */
export async function drawTable(
  sheet: Sheet,
  columns: TableColumn[],
  rows: Iterable<TableCell[]>,
  { x: left = LEFT, width: total = WIDTH, leading = 7 }: TableLayout = {},
): Promise<void> {
  const unit = total / columns.reduce((sum, { share }) => sum + share, 0);

  async function set(cells: TableCell[], forced?: TextStyle): Promise<SetCell[]> {
    const row: SetCell[] = [];
    let edge = left;
    for (const [index, { share, align, style: own }] of columns.entries()) {
      const cell = cells[index];
      const marker = typeof cell === 'string' ? undefined : cell;
      const indent = PADDING + (marker ? MARKER_WIDTH : 0);
      const width = share * unit - indent - PADDING;
      const style = forced ?? own ?? SMALL;
      const text = typeof cell === 'string' ? shortened(cell, LONGEST_CELL) : cell.label;
      row.push({ lines: await sheet.type.wrap(text, style, width), style, x: edge + indent, width, align, marker });
      edge += share * unit;
    }
    return row;
  }

  const lineCount = (row: SetCell[]): number => Math.max(...row.map(({ lines }) => lines.length));
  const heightOf = (row: SetCell[]): number => lineCount(row) * LINE_HEIGHT + leading;

  function draw(row: SetCell[], fill?: string): void {
    if (fill) sheet.doc.rect(left, sheet.y, total, heightOf(row)).fill(fill);
    for (const { lines, style, marker, ...place } of row) {
      if (marker) drawMarker(sheet.doc, marker, place.x - MARKER_WIDTH + 3.5, sheet.y + leading / 2 + 6.3);
      sheet.putLines(lines, style, { ...place, y: sheet.y + leading / 2 + (SMALL.size - style.size) });
    }
    sheet.y += heightOf(row);
    sheet.rule(sheet.y, left, total);
  }

  const headings = columns.map(({ heading }) => heading ?? '');
  const head = headings.some(Boolean) ? await set(headings, HEAD) : null;
  let headIsDue = true;
  for (const cells of rows) {
    const row = await set(cells);
    // A row that is higher than a page goes on in further rows.
    while (lineCount(row) > 0) {
      const slice = row.map((cell) => ({ ...cell, lines: cell.lines.splice(0, 40) }));
      if (heightOf(slice) + (head && headIsDue ? heightOf(head) : 0) > sheet.room) {
        await sheet.newPage();
        headIsDue = true;
      }
      if (head && headIsDue) draw(head, PANEL);
      headIsDue = false;
      draw(slice);
    }
  }
  sheet.y += 10;
}

/** A table of names and values. */
export function drawFacts(sheet: Sheet, facts: TableCell[][], layout?: TableLayout): Promise<void> {
  const columns = [{ share: 1, style: { ...SMALL, colour: MUTED } }, { share: layout ? 1.1 : 2.4 }];
  return drawTable(sheet, columns, facts, layout);
}
