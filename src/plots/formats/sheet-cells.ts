import { memo } from '../../core/collections.js';
import type { Row } from '../tables/header.js';
import { remembering } from '../text/fold.js';

const DAY_MS = 86_400_000;
/** 1 January 1970 in the two calendars of spreadsheets. */
const [EPOCH_1900, EPOCH_1904] = [25_569, 24_107];
const LITERAL = /"[^"]*"|\\.|\[[^\]]*\]|[_*]./g;
const HEMISPHERE = /(?:"[ °]*|\\)([NSEWO])"?\s*$/;

const spelt = (literal: string): string => literal.replace(/["\\]/g, '');

/** What a number format adds to the meaning of its cells. */
const readingOf = remembering((format): ((value: number, from1904: boolean) => unknown) | undefined => {
  const [positive] = format.slice(0, 255).split(';');
  const codes = positive.replace(LITERAL, '');
  // Degrees are shown with minutes and seconds by passing them off as hours.
  if (/\[h+\]\W*[°º]/i.test(positive)) return (value) => value * 24;
  if (/[dy]|mmm/i.test(codes) && !/general|standard/i.test(codes)) {
    return (value, from1904) => {
      const time = Math.round((value - (from1904 ? EPOCH_1904 : EPOCH_1900)) * 86_400) * 1000;
      return new Date(time).toJSON()?.slice(0, time % DAY_MS === 0 ? 10 : 19) ?? value;
    };
  }
  const letter = format.includes(';') ? undefined : HEMISPHERE.exec(positive)?.[1];
  if (letter) return (value) => `${value} ${letter}`;
  const padded = /^((?:"[^"]*"|\\.)*)(00+)$/.exec(positive);
  if (!padded) return undefined;
  return (value) =>
    Number.isInteger(value) && value >= 0 ? spelt(padded[1]) + String(value).padStart(padded[2].length, '0') : value;
});

/** A numeric cell as its format means it: a date as ISO text, and 7 shown as 007 as that text. Nothing is rounded. */
export function numberCell(value: number, format: string, from1904: boolean): unknown {
  return readingOf(format)?.(value, from1904) ?? value;
}

export interface Merge {
  column: number;
  /** Rows, from 1. */
  first: number;
  last: number;
}

/** A cell that is merged down several rows holds for each of them. */
export class MergedCells {
  private readonly starting = new Map<number, Merge[]>();
  private open: (Merge & { value: unknown })[] = [];

  constructor(merges: Merge[]) {
    for (const merge of merges) if (merge.last > merge.first) memo(this.starting, merge.first, () => []).push(merge);
  }

  /** Rows must come in order. */
  fill(row: Row): Row {
    if (this.starting.size === 0) return row;
    this.open = this.open.filter(({ last }) => last >= row.row);
    if (row.cells.some((cell) => cell != null)) for (const { column, value } of this.open) row.cells[column] ??= value;
    for (const merge of this.starting.get(row.row) ?? []) this.open.push({ ...merge, value: row.cells[merge.column] });
    return row;
  }
}
