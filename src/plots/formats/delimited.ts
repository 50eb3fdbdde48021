import Papa from 'papaparse';
import { LIMITS, refuseAbove } from '../limits.js';
import { inBatches } from '../layer.js';
import { headerLikeness, holdsCoordinates, usualCount, type Row } from '../tables/header.js';

/** In the order of preference, where the text fits several equally. */
const SEPARATORS = ['\t', ';', '|', ','];
/** A quote that is still open after this many characters and lines was never meant to run on. */
const LONGEST_CELL = 2 ** 20;

function parse(text: string, delimiter: string): { rows: string[][]; open: boolean; stray: boolean } {
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
  const has = (code: string): boolean => errors.some((error) => error.code === code);
  return { rows: data.length > 0 ? data : [['']], open: has('MissingQuotes'), stray: has('InvalidQuotes') };
}

const opened = (text: string): number => text.split(/[([{]/).length - text.split(/[)\]}]/).length;

/** A geometry that was written without quotes falls apart at its commas; its brackets show what belongs together. */
function rejoinGeometry(cells: string[], separator: string): string[] {
  const start = cells.findIndex(
    (cell) => cell.length < 200 && /^\s*([A-Za-z ]*\(|\[)[([ ]*-?\d[^)\]]*(?:$)/.test(cell),
  );
  for (let end = start, depth = 0; start >= 0 && end < cells.length; end++) {
    depth += opened(cells[end]);
    if (depth <= 0) return cells.toSpliced(start, end - start + 1, cells.slice(start, end + 1).join(separator));
  }
  return cells;
}

/** Cuts delimited text into rows. A stray quote costs its own row, and never swallows those below. */
export class RowSplitter {
  private rest = '';
  private row = 0;
  private readonly spacedQuote: RegExp;

  constructor(private readonly separator: string) {
    const escaped = `\\u${separator.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.spacedQuote = new RegExp(`(${escaped}) +(?="[^"${escaped}\\n])`, 'g');
  }

  /** `chunk` is whole lines. Without one, the text has ended. */
  push(chunk?: string): Row[] {
    const text = (this.rest + (chunk ?? '')).slice(0, -1);
    const isEmpty = this.rest === '' && !chunk;
    this.rest = '';
    if (isEmpty) return [];
    const { rows, open, stray } = parse(text, this.separator);
    if (open || stray || text.search(this.spacedQuote) >= 0)
      return this.lineByLine(text.split('\n'), chunk === undefined);
    return rows.map((cells) => this.toRow(cells));
  }

  private toRow(cells: string[], fault?: string): Row {
    return { row: ++this.row, cells: this.separator === ',' ? rejoinGeometry(cells, ',') : cells, fault };
  }

  private lineByLine(lines: string[], isLast: boolean): Row[] {
    const rows: Row[] = [];
    for (let at = 0; at < lines.length; at++) {
      const line = lines[at].replace(this.spacedQuote, '$1');
      const alone = parse(line, this.separator);
      if (!alone.open) {
        rows.push(this.toRow(alone.rows[0]));
        continue;
      }
      let [text, end, found] = [line, at, alone];
      while (found.open && !found.stray && ++end < lines.length && text.length < LONGEST_CELL) {
        text += `\n${lines[end]}`;
        if (lines[end].replaceAll('""', '').includes('"')) found = parse(text, this.separator);
      }
      if (end === lines.length && !isLast) {
        this.rest = `${text}\n`;
        break;
      }
      if (found.open || found.stray) {
        const isOdd = line.split('"').length % 2 === 0;
        rows.push(this.toRow(line.split(this.separator), isOdd ? 'A quotation mark is not closed.' : undefined));
      } else {
        rows.push(this.toRow(found.rows[0]));
        at = end;
      }
    }
    return rows;
  }
}

/**
 * The separator that gives the best header and the most even rows. Undefined if none gives columns.
 * `sure` tells that it gives a header with several known names.
 */
export function detectSeparator(head: string): { separator: string; sure: boolean; even: boolean } | undefined {
  const end = head.indexOf('\n', 20_000) + 1 || head.length;
  const scores = SEPARATORS.map((separator) => {
    const splitter = new RowSplitter(separator);
    const all = [...splitter.push(head.slice(0, end)), ...splitter.push()];
    const rows = all
      .map(({ cells }) => cells as string[])
      .filter((cells) => cells.length > 1 || cells[0] !== '')
      .slice(0, 100);
    const width = usualCount(rows.map((cells) => cells.length).filter((count) => count > 1));
    if (width === 0 || width > LIMITS.columns) return { separator, score: width && 0.01, sure: width > 0, even: false };
    const firstData = rows.findIndex((cells) => cells.length > 1 && holdsCoordinates(cells));
    const above = rows.slice(0, firstData < 0 ? 20 : firstData).filter((cells) => cells.length > 1);
    const evenness = rows.filter((cells) => cells.length === width).length / rows.length;
    // The comma in "Coordinates (lat, lon)" parts no columns.
    const isWhole = (cells: string[]): boolean =>
      !cells.some((cell, at) => opened(cell) > 0 && opened(cells[at + 1] ?? '') < 0);
    const likeness = Math.max(0, ...above.filter(isWhole).map(headerLikeness));
    const score = likeness + Math.round(evenness * 4) / 4 + 0.01;
    return { separator, score, sure: likeness >= 2, even: evenness > 0.6 };
  });
  return scores.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0];
}

export async function* delimitedRows(
  chunks: AsyncIterable<string>,
  separator: string,
  name: string,
): AsyncGenerator<Row[]> {
  const splitter = new RowSplitter(separator);
  for await (const chunk of chunks) {
    const rows = splitter.push(chunk);
    refuseAbove(2 * LIMITS.plots, rows.at(-1)?.row ?? 0, name, 'rows');
    yield* inBatches(rows);
  }
  yield* inBatches(splitter.push());
}
