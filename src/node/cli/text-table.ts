import { toJson } from '../../reports/tables/json.js';
import type { Chunks } from '../../reports/tables/writer.js';
import { printable } from './terminal.js';

/** A property's name or dotted path, or a heading with a function of the properties. */
export type TableColumn = string | { heading: string; value(properties: object): unknown };

/** The columns are sized on this many rows, so that a long table starts to print early. */
const SIZING_ROWS = 1000;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/gu;

function displayWidth(text: string): number {
  return [...text.replace(NO_WIDTH, '').replace(WIDE, '  ')].length;
}

function valueIn(properties: object, column: TableColumn): unknown {
  if (typeof column !== 'string') return column.value(properties);
  const path = column in properties ? [column] : column.split('.');
  return path.reduce<unknown>((value, key) => (value as Record<string, unknown> | null)?.[key], properties);
}

function shown(value: unknown): string {
  if (value == null) return '-';
  if (typeof value !== 'number') return printable(typeof value === 'string' ? value : toJson(value));
  // A small loss must not be shown as none.
  return String(Number(Math.abs(value) < 0.001 ? value.toPrecision(2) : value.toFixed(4)));
}

function layOut(sample: unknown[][], columns: TableColumn[]): (rows: unknown[][]) => string {
  const layout = columns.map((_, index) => ({
    width: sample.reduce((widest, row) => Math.max(widest, displayWidth(shown(row[index]))), 0),
    right: sample.some((row) => typeof row[index] === 'number'),
  }));
  const padded = (value: unknown, index: number): string => {
    const text = shown(value);
    const padding = ' '.repeat(Math.max(0, layout[index].width - displayWidth(text)));
    return layout[index].right ? padding + text : text + padding;
  };
  return (rows) => rows.map((row) => `${row.map(padded).join('  ').trimEnd()}\n`).join('');
}

/** Aligned columns under their headings, with numbers to the right. */
export async function* textTable(chunks: Chunks, columns: TableColumn[]): AsyncGenerator<string> {
  let waiting: unknown[][] = [columns.map((column) => (typeof column === 'string' ? column : column.heading))];
  let print: ReturnType<typeof layOut> | undefined;
  for await (const chunk of chunks) {
    for (const { properties } of chunk) waiting.push(columns.map((column) => valueIn(properties ?? {}, column)));
    if (!print && waiting.length <= SIZING_ROWS) continue;
    print ??= layOut(waiting, columns);
    yield print(waiting);
    waiting = [];
  }
  if (!print) yield layOut(waiting, columns)(waiting);
}
