import { FIELDS, type Field } from '../mapping/fields.js';
import { EXAMPLE } from '../mapping/headers.js';
import { headerScore, LEAST_SCORE } from '../mapping/rules.js';
import { AREA, MASS, unitIn } from '../mapping/units.js';
import { isPlaceholder, textOf } from '../text/fold.js';

/** A row of a sheet or a text table. */
export interface Row {
  /** From 1, as a spreadsheet shows it. */
  row: number;
  cells: unknown[];
  /** How many lines it was joined from. Default 1. */
  lines?: number;
  /** Why its cells cannot be trusted. */
  fault?: string;
}

export interface Header {
  /** Where its rows start and end among the first rows. The two are equal for a table without a header. */
  start: number;
  end: number;
  /** Its text for each column, which may be empty or repeated. */
  labels: string[];
}

/** A header is looked for among this many rows. */
const SEARCHED_ROWS = 100;
const PLACE_FIELDS: Field[] = ['geometry', 'latitude', 'longitude'];
const COORDINATE =
  /\d[.,]\d{3}|\d ?[°º] ?\d|^-\d+[.,]\d|^\d{6,7}([.,]\d+)?$|^(\\x|0x)?0[01][\da-f]{40}|\(-?\d[\d.]* -?\d/i;

export const filledCells = (cells: readonly unknown[]): string[] => cells.map(textOf).filter(Boolean);

export function holdsCoordinates(cells: readonly unknown[]): boolean {
  return cells.some((cell) => {
    const start = textOf(cell).slice(0, 200);
    return COORDINATE.test(start) && !EXAMPLE.test(start);
  });
}

const holdsFractions = (cells: readonly unknown[]): boolean =>
  filledCells(cells).some((text) => /^-?\d+[.,]\d+$/.test(text));

function fitting(cells: readonly unknown[], fields: readonly Field[]): number {
  const fits = (text: string): boolean => fields.some((field) => headerScore(text, field) >= LEAST_SCORE);
  return new Set(filledCells(cells).filter((text) => text.length < 200 && fits(text))).size;
}

/** How many of a row's cells are headers of a location. */
export const placeHeaders = (cells: readonly unknown[]): number => fitting(cells, PLACE_FIELDS);

/** How much a row looks like a header; 0 for not at all. */
export function headerLikeness(cells: readonly unknown[]): number {
  return holdsCoordinates(cells) || holdsFractions(cells) ? 0 : fitting(cells, FIELDS) + placeHeaders(cells);
}

/** The count that most rows have; the larger of two that are as frequent. */
export function usualCount(counts: readonly number[]): number {
  const times = new Map<number, number>();
  for (const count of counts) times.set(count, (times.get(count) ?? 0) + 1);
  return [...times].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function joinLabels(rows: readonly Row[]): string[] {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  return Array.from({ length: width }, (_, column) =>
    [
      ...new Set(
        filledCells(rows.map(({ cells }) => cells[column])).filter((text, at) => at === 0 || !isPlaceholder(text)),
      ),
    ]
      .join(' ')
      .replace(/\s+/g, ' '),
  );
}

/** Whether a row goes on with the header above it: "Lat" and "Long" under "Coordinates", or units. */
function isSubheader(cells: readonly unknown[], upper: readonly unknown[]): boolean {
  const texts = filledCells(cells);
  if (texts.length === 0 || holdsCoordinates(cells)) return false;
  const isUnit = (text: string): boolean =>
    /^[([].*[)\]]$|^(\W{1,3}|deg\w*|dd|units?)$/i.test(text) ||
    (!/^\d/.test(text) && text.length < 10 && !!(unitIn(text, AREA) ?? unitIn(text, MASS)));
  if (texts.filter(isUnit).length > texts.length / 2) return true;
  return fitting(cells, ['latitude', 'longitude']) >= 2 && fitting(upper, ['latitude', 'longitude']) < 2;
}

/** Finds the header among a table's first rows, below any titles. It never lies below a full row of coordinates. */
export function findHeader(head: readonly Row[]): Header {
  const rows = head.slice(0, SEARCHED_ROWS);
  const widths = rows.map(({ cells }) => filledCells(cells).length);
  const located = rows.map(({ cells }) => holdsCoordinates(cells));
  const usual = usualCount(widths.filter((width, at) => width > 0 && (located[at] || !located.includes(true))));
  const isWide = (at: number): boolean => widths[at] > usual / 2;
  const firstData = rows.findIndex((_, at) => located[at] && isWide(at));
  const above = rows.slice(0, firstData < 0 ? undefined : firstData);
  const scores = above.map(({ cells }, at) => headerLikeness(cells) * (isWide(at) ? 1 : 0.4));
  const best = Math.max(0, ...scores);
  let start = best >= 1 ? scores.indexOf(best) : above.findIndex((_, at) => isWide(at));
  if (start < 0 || holdsFractions(rows[start].cells)) {
    if (start < 0) start = Math.max(0, firstData);
    return { start, end: start, labels: [] };
  }
  let end = start + 1;
  const fillsGaps = (text: unknown, column: number): boolean => !!textOf(text) && !textOf(rows[start].cells[column]);
  if (end < rows.length && isSubheader(rows[end].cells, rows[start].cells)) end++;
  else if (widths[start - 1] > 1 && scores[start - 1] > 0 && rows[start - 1].cells.some(fillsGaps)) start--;
  return { start, end, labels: joinLabels(rows.slice(start, end)) };
}

/** Names that differ, so that no column is lost. */
export function columnNames(labels: readonly string[]): string[] {
  const taken = new Set(['__proto__']);
  return labels.map((label, column) => {
    const base = label.normalize('NFC').replace(/^# ?(?=\p{L}{2})/u, '') || `column_${column + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}
