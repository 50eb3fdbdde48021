import { dateOf, dayOf } from '../../geo/days.js';
import { fold, quote } from '../text/fold.js';

export type DateOrder = 'dmy' | 'mdy';

/** What a cell says of when something was produced. A year or a season has no days. */
export interface Period {
  year: number | null;
  start: string | null;
  end: string | null;
  fault?: string;
}

const YEAR_FIRST = /^(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)$|^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/;
const YEAR_LAST = /^(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)$/;
const TIME = /[T ]\d\d?:\d\d.*$/;
const BETWEEN = /\s+(?:[-–—]|to|until|au|à|a|al|até|hasta|bis|s\/d|sampai|đến)\s+|[–—]|(?<=^\d{4}-\d\d-\d\d)\//i;
/** Spreadsheets count days from 30 December 1899. */
const SERIAL_OF_1970 = 25_569;

let months: Map<string, number> | undefined;

function monthNamed(word: string): number | undefined {
  if (!months) {
    months = new Map([['sep', 9]]);
    for (const language of ['fr', 'es', 'pt', 'id', 'de', 'nl', 'it', 'en']) {
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        for (let index = 0; index < 12; index++) months.set(fold(format.format(Date.UTC(2021, index))), index + 1);
      }
    }
  }
  return months.get(word);
}

function onDay(year: number, month: number, day: number): Period | undefined {
  const full = year < 100 ? 2000 + year : year;
  const date = `${full}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
  return Number.isNaN(dayOf(date)) ? undefined : { year: full, start: date, end: date };
}

/** A date with its month in words, such as `3 mars 2025`, `March 3rd, 2025` or `ngày 3 tháng 3 năm 2025`. */
function inWords(text: string): Period | undefined {
  const words: string[] = fold(text).match(/\d+|\p{L}+/gu) ?? [];
  const numbers = words.filter((word) => /^\d/.test(word)).map(Number);
  if (words.includes('thang') && numbers.length === 3) return onDay(numbers[2], numbers[1], numbers[0]);
  const month = words.map(monthNamed).findLast(Boolean);
  if (!month || numbers.length !== 2 || words.some((word) => word !== 'mar' && (monthNamed(word) ?? month) !== month)) {
    return undefined;
  }
  return numbers[0] > 31 ? onDay(numbers[0], month, numbers[1]) : onDay(numbers[1], month, numbers[0]);
}

function parseDate(cell: string, order: DateOrder | undefined): Period | undefined {
  const text = cell.replace(TIME, '').trim();
  if (/^[3-5]\d{4}(\.\d+)?$/.test(text)) return parseDate(dateOf(parseInt(text) - SERIAL_OF_1970), order);
  const iso = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean).map(Number);
  if (iso) return onDay(iso[0], iso[1], iso[2]);
  const [first, second, last] = YEAR_LAST.exec(text)?.slice(1).map(Number) ?? [];
  if (last !== undefined) {
    const [dmy, mdy] = [onDay(last, second, first), onDay(last, first, second)];
    if (!dmy || !mdy || first === second) return dmy ?? mdy;
    if (order) return order === 'dmy' ? dmy : mdy;
    const fault = `${quote(text)} can be read in two ways; give the order with --date-order`;
    return { year: dmy.year, start: null, end: null, fault };
  }
  const year = /(?<!\d)(19|20)\d\d(?!\d)/.exec(text)?.[0];
  return (/\p{L}/u.test(text) && inWords(text)) || (year ? { year: Number(year), start: null, end: null } : undefined);
}

/** Reads a date, a range of dates, a month, a year or a season such as `2024/25`. */
export function parsePeriod(text: string, order: DateOrder | undefined): Period {
  const ends = text.length > 100 ? [] : text.split(BETWEEN).map((end) => parseDate(end, order));
  const [from, to] = [ends[0], ends.at(-1)];
  if (!from || !to) return { year: null, start: null, end: null, fault: `${quote(text)} is not a date or a year` };
  return { year: from.year, start: from.start, end: to.end, fault: from.fault ?? to.fault };
}

/** The order of day and month in some cells, if they show one and agree. */
export function dateOrderOf(cells: readonly string[]): DateOrder | undefined {
  const orders = new Set<DateOrder>();
  for (const end of cells.flatMap((cell) => cell.slice(0, 100).split(BETWEEN))) {
    const match = YEAR_LAST.exec(end.replace(TIME, ''));
    if (Number(match?.[1]) > 12) orders.add('dmy');
    if (Number(match?.[2]) > 12) orders.add('mdy');
  }
  return orders.size === 1 ? [...orders][0] : undefined;
}
