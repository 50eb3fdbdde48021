import { PlotproofError } from '../core/errors.js';
import { dayOf } from './days.js';

/** A `Date`, or text such as `2024-03-01`, `2024-03-01T10:30:00+02:00`, `20240301T103000` or `1 March 2024`. */
export type TimeInput = string | Date;
/** Null, undefined and `..` stand for an open end. */
type OpenTime = TimeInput | null | undefined;

/** Milliseconds since 1970, both ends included. An open end is infinite. */
export interface TimeSpan {
  from: number;
  to: number;
}

export const DAY_MS = 86_400_000;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DATE_FORMS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?<rest>(?:[T ].*)?)$/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?<rest>(?:[T ].*)?)$/i,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})(?<rest>(?: .*)?)$/i,
  /^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})(?<rest>(?: .*)?)$/i,
];
const CLOCK = /^[T ](\d\d|\d(?=:)):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i;

function clockOf(text: string): number {
  const match = CLOCK.exec(text);
  if (!match) return NaN;
  const [hour, minute, second, zoneHour, zoneMinute] = [1, 2, 3, 6, 7].map((group) => Number(match[group] ?? 0));
  if (hour > 23 || minute > 59 || second > 59 || zoneHour > 23 || zoneMinute > 59) return NaN;
  const zone = (match[5] === '-' ? -1 : 1) * (60 * zoneHour + zoneMinute);
  return 1000 * (60 * (60 * hour + minute - zone) + second) + Number((match[4] ?? '').padEnd(3, '0').slice(0, 3));
}

/** NaN for what is no time. `Date.parse` is not used: it takes a time without a zone as local, and guesses at the rest. */
function read(input: unknown, clockOfBareDate: number): number {
  if (input instanceof Date) return input.getTime();
  const parts = typeof input === 'string' && DATE_FORMS.map((form) => form.exec(input.trim())?.groups).find(Boolean);
  if (!parts) return NaN;
  const month = Number(parts.month) || MONTHS.findIndex((name) => name.startsWith(parts.month.toLowerCase())) + 1;
  const day = dayOf(`${parts.year}-${String(month).padStart(2, '0')}-${parts.day.padStart(2, '0')}`);
  return day * DAY_MS + (parts.rest ? clockOf(parts.rest) : clockOfBareDate);
}

function instant(input: unknown, clockOfBareDate: number): number {
  const time = read(input, clockOfBareDate);
  if (!Number.isNaN(time)) return time;
  const message = `"${String(input)}" is not a date or time; write it as 2024-03-01 or 2024-03-01T10:30:00Z`;
  throw new PlotproofError('invalid_option', message);
}

const isOpen = (input: OpenTime): input is null | undefined | '..' => input == null || input === '..';

/** The span between two times. A date without a time includes its whole day, up to `endOfDay` milliseconds. */
export function timeSpan(start: OpenTime, end: OpenTime, endOfDay = DAY_MS - 1): TimeSpan {
  const from = isOpen(start) ? -Infinity : instant(start, 0);
  const to = isOpen(end) ? Infinity : instant(end, endOfDay);
  if (from <= to) return { from, to };
  throw new PlotproofError('invalid_option', `the period starts (${isoTime(from)}) after it ends (${isoTime(to)})`);
}

/** ISO 8601 in UTC, with milliseconds only if there are any. An open end is `..`. */
export function isoTime(time: number): string {
  return Number.isFinite(time) ? new Date(time).toISOString().replace('.000Z', 'Z') : '..';
}

export function isValidTime(input: unknown): boolean {
  return !Number.isNaN(read(input, 0));
}

/** A time without a zone is UTC, and a date is its midnight. Orders such as 01/02/2024 are ambiguous, and refused. */
export function parseTime(input: TimeInput): Date;
export function parseTime(input: OpenTime, options: { allowUndefined?: boolean }): Date | null;
export function parseTime(input: OpenTime, { allowUndefined = false } = {}): Date | null {
  return allowUndefined && isOpen(input) ? null : new Date(instant(input, 0));
}

/** The start and end of one time, a pair, or `start/end`. A date that ends the interval ends at 23:59:59. */
export function parseTimeInterval(input: TimeInput | readonly [TimeInput, TimeInput]): [Date, Date];
export function parseTimeInterval(
  input: OpenTime | readonly [OpenTime, OpenTime],
  options: { allowUndefined?: boolean },
): [Date | null, Date | null];
export function parseTimeInterval(
  input: OpenTime | readonly OpenTime[],
  { allowUndefined = false } = {},
): (Date | null)[] {
  const halves = typeof input === 'string' ? input.split('/') : [];
  const ends = (Array.isArray(input) ? input : halves.length === 2 ? halves : [input, input]) as OpenTime[];
  if (ends.length !== 2) throw new PlotproofError('invalid_option', `an interval has 2 ends, not ${ends.length}`);
  if (!allowUndefined && ends.some(isOpen)) {
    throw new PlotproofError('invalid_option', 'the interval has an open end, which needs allowUndefined');
  }
  const { from, to } = timeSpan(ends[0], ends[1], DAY_MS - 1000);
  return [from, to].map((time) => (Number.isFinite(time) ? new Date(time) : null));
}

/** ISO 8601 in UTC, ending in `Z` only with `useTz`. An open end becomes `..`. */
export function serializeTime(input: OpenTime, options?: { useTz?: boolean }): string;
export function serializeTime(input: readonly OpenTime[], options?: { useTz?: boolean }): string[];
export function serializeTime(input: OpenTime | readonly OpenTime[], { useTz = false } = {}): string | string[] {
  if (Array.isArray(input)) return input.map((time: OpenTime) => serializeTime(time, { useTz }));
  const text = isOpen(input as OpenTime) ? '..' : isoTime(instant(input, 0));
  return useTz ? text : text.replace('Z', '');
}

/** The times in order, without those that follow a kept one by `milliseconds` or less. */
export function filterTimes(times: Iterable<TimeInput>, milliseconds: number): Date[] {
  const kept: number[] = [];
  for (const time of Float64Array.from(times, (input) => instant(input, 0)).sort()) {
    if (kept.length === 0 || time - kept[kept.length - 1] > milliseconds) kept.push(time);
  }
  return kept.map((time) => new Date(time));
}
