import { rankColumns } from '../mapping/choose.js';
import { findHeader, holdsCoordinates, placeHeaders, type Row } from './header.js';

/** Text that stands apart on its line. */
export interface Piece {
  text: string;
  left: number;
  right: number;
}

/** A line of a page or of a text file. */
export interface Line {
  row: number;
  pieces: Piece[];
  /** Whether it follows the line above as closely as wrapped text does. */
  close: boolean;
}

export const lineText = (line: Line): string => line.pieces.map((piece) => piece.text).join(' ');

/** Lines of plain text, in which two spaces or a tab part the columns. */
export function textLines(text: string): Line[] {
  return text.split('\n').map((line, at, lines) => ({
    row: at + 1,
    close: at > 0 && lines[at - 1].trim() !== '',
    pieces: Array.from(line.matchAll(/\S+(?: \S+)*/g), ({ 0: text, index }) => ({
      text,
      left: index,
      right: index + text.length,
    })),
  }));
}

const overlap = (a: Piece, b: Piece): number => Math.min(a.right, b.right) - Math.max(a.left, b.left);

function wordsOf({ text, left, right }: Piece): Piece[] {
  const at = (index: number): number => left + ((right - left) * index) / text.length;
  return Array.from(text.matchAll(/\S+/g), ({ 0: word, index }) => ({
    text: word,
    left: at(index),
    right: at(index + word.length),
  }));
}

/** A line's text under each heading. */
function cellsOf({ pieces }: Line, headings: Piece[]): string[] {
  if (pieces.length === headings.length) return pieces.map((piece) => piece.text);
  const cells = headings.map(() => '');
  const hasData = holdsCoordinates(pieces.map((piece) => piece.text));
  for (const piece of pieces) {
    const spans = headings.filter((heading) => overlap(piece, heading) > 0).length > 1;
    for (const part of spans && hasData ? wordsOf(piece) : [piece]) {
      const overlaps = headings.map((heading) => overlap(part, heading));
      const column =
        spans && !hasData ? overlaps.findIndex((width) => width > 0) : overlaps.indexOf(Math.max(...overlaps));
      cells[column] = `${cells[column]} ${part.text}`.trim();
    }
  }
  return cells;
}

/** A line may break after a minus sign, which must stay with its number. */
function append(row: Row, { cells }: Row): void {
  row.cells = row.cells.map((cell, column) =>
    `${(cell as string).replace(/(?<!-)$/, ' ')}${cells[column] as string}`.trim(),
  );
  row.lines = (row.lines ?? 1) + 1;
}

/** The rows of a table whose columns are only lined up. Undefined unless a header names a location. */
export function alignedRows(lines: Line[]): Row[] | undefined {
  const plain = lines.map(({ row, pieces }) => ({ row, cells: pieces.map((piece) => piece.text) }));
  const { start, end } = findHeader(plain);
  const widest = lines.slice(start, end).sort((a, b) => b.pieces.length - a.pieces.length)[0];
  if (!widest || widest.pieces.length < 2 || plain.slice(start, end).every(({ cells }) => placeHeaders(cells) === 0)) {
    return undefined;
  }
  const headings = widest.pieces;
  const hasAxes =
    rankColumns(
      headings.map(({ text }) => ({ name: text, values: [] })),
      'latitude',
    ).length > 0;
  const placed = (line: Line): Row => ({ row: line.row, cells: cellsOf(line, headings) });
  const rows: Row[] = [...plain.slice(0, start), ...lines.slice(start, end).map(placed)];
  const blocks: Row[][] = [];
  for (const line of lines.slice(end)) {
    if (!line.close || blocks.length === 0) blocks.push([]);
    blocks[blocks.length - 1].push(placed(line));
  }
  let lastLocated: Row | undefined;
  for (const block of blocks) {
    // A short cell may be centred beside a long one, so a block with one identifier is one row wherever that stands.
    const isOneRow = block.filter(({ cells }) => cells[0]).length === 1;
    let open: Row | undefined;
    for (const row of block) {
      const located = holdsCoordinates(row.cells);
      const isAnotherPoint = hasAxes && located && !!open && holdsCoordinates(open.cells);
      const wraps = (isOneRow || !row.cells[0]) && row.cells.some(Boolean) && !isAnotherPoint;
      // An outline may go on over a page break.
      const above = open ?? (located && !hasAxes && !isOneRow ? lastLocated : undefined);
      if (wraps && above) append(above, row);
      else rows.push((open = row));
      if (located) lastLocated = open ?? above;
    }
  }
  return rows;
}
