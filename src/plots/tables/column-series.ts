import { memo } from '../../core/collections.js';
import { readHeader } from '../mapping/headers.js';
import { fold } from '../text/fold.js';

/** Columns whose headers differ only in a number, as "Plot 1 Lat" and "Plot 2 Lat" do. */
export interface Series {
  /** The header without its number. */
  stem: string;
  /** The column for each number. */
  names: Map<number, string>;
  /** Whether the number follows a word for a plot, a farm or a facility. */
  countsPlaces: boolean;
}

interface Reading extends Omit<Series, 'names'> {
  key: string;
  number: number;
}

/** A number as in "No. 2", "2nd" or "2ème", or one written as a letter or in Roman numerals. */
const NUMBER =
  /(?:(?<!\p{L})(?:[Nn][oOr°º]\.?|#) ?)?(?<!\d)(\d{1,3})(?!\d)(?:(st|nd|rd|th|er|[eè][rm]e|[eªº])(?!\p{L}))?|(?<![\p{L}\p{M}\d])([A-H]|I[VX]|V?I{1,3}|V)(?![\p{L}\p{M}\d])/gu;
const ROMAN = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX'];

const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}]+/gu) ?? [];

function endsWithPlace(words: readonly string[]): boolean {
  return [1, 2].some((count) => {
    const { concepts, unknown } = readHeader(words.slice(-count).join(' '));
    return unknown === 0 && /^(plot|farm|facility)$/.test(concepts.at(-1) ?? '');
  });
}

/** A reading for each number in a header. Which of them counts depends on the other headers. */
function readingsOf(name: string): Reading[] {
  return [...name.slice(0, 200).matchAll(NUMBER)].flatMap(({ 0: whole, 1: digits, 2: ordinal, 3: letters, index }) => {
    const [before, after] = [name.slice(0, index), name.slice(index + whole.length)];
    const countsPlaces = endsWithPlace(wordsOf(before)) || (!!ordinal && endsWithPlace(wordsOf(after).slice(0, 1)));
    if (letters && !countsPlaces) return [];
    const number = letters ? ROMAN.indexOf(letters) + 1 || 'ABCDEFGH'.indexOf(letters) + 1 : Number(digits);
    const isBracketed = /[([]$/.test(before) && /^[)\]]/.test(after);
    const [head, tail] = isBracketed ? [before.slice(0, -1), after.slice(1)] : [before, after];
    const gap = /^\p{L}/u.test(tail) ? ' ' : '';
    const stem = (head.replace(/[ _./-]+$/, '') + gap + tail).replace(/^[ _./-]+/, '');
    return { stem, key: fold(stem), number, countsPlaces };
  });
}

const withoutPlace = (key: string): string =>
  key
    .split(' ')
    .filter((word) => !endsWithPlace([word]))
    .join(' ');

/** The series among some headers. "Lat" is the first of a series that starts with "Lat_2" or "Plot 2 Lat". */
export function findSeries(names: readonly string[]): Series[] {
  const readings = names.map(readingsOf);
  const numbers = new Map<string, Set<number>>();
  for (const { key, number } of readings.flat()) memo(numbers, key, () => new Set()).add(number);
  const placeOf = new Map(names.map((name, at) => [fold(name), at]));
  for (const [key, others] of numbers) {
    const at = others.has(2) && !others.has(1) ? (placeOf.get(key) ?? placeOf.get(withoutPlace(key))) : undefined;
    if (at === undefined) continue;
    others.add(1);
    readings[at].push({ stem: names[at], key, number: 1, countsPlaces: false });
  }

  const sizeOf = ({ key }: Reading): number => numbers.get(key)?.size ?? 0;
  const found = new Map<string, Series>();
  names.forEach((name, at) => {
    const reading = readings[at].find((each) => each.countsPlaces) ?? readings[at].sort((a, b) => sizeOf(b) - sizeOf(a))[0]; // prettier-ignore
    if (!reading || (!reading.countsPlaces && sizeOf(reading) < 2)) return;
    const { stem, key, number, countsPlaces } = reading;
    // A header that comes twice starts a series of its own, so that no column takes another's place.
    const free = found.get(key)?.names.has(number) ? `${key}\0${name}` : key;
    const series = memo(found, free, () => ({ stem, names: new Map(), countsPlaces }));
    series.names.set(number, name);
    series.countsPlaces ||= countsPlaces;
  });
  return [...found.values()];
}
