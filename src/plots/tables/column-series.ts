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

const NUMBER = /(?:(?<!\p{L})(?:n[or°º]\.?|#) ?)?(?<!\d)(\d{1,3})(?!\d)/giu;

function endsWithPlace(text: string): boolean {
  const words = text.match(/[\p{L}\p{M}]+/gu) ?? [];
  return [1, 2].some((count) => {
    const { concepts, unknown } = readHeader(words.slice(-count).join(' '));
    return unknown === 0 && /^(plot|farm|facility)$/.test(concepts.at(-1) ?? '');
  });
}

/** A reading for each number in a header. Which of them counts depends on the other headers. */
function readingsOf(name: string): Reading[] {
  return [...name.slice(0, 200).matchAll(NUMBER)].map(({ 0: whole, 1: digits, index }) => {
    const [before, after] = [name.slice(0, index), name.slice(index + whole.length)];
    const isBracketed = /[([]$/.test(before) && /^[)\]]/.test(after);
    const [head, tail] = isBracketed ? [before.slice(0, -1), after.slice(1)] : [before, after];
    const gap = /^\p{L}/u.test(tail) ? ' ' : '';
    const stem = (head.replace(/[ _./-]+$/, '') + gap + tail).replace(/^[ _./-]+/, '');
    return { stem, key: fold(stem), number: Number(digits), countsPlaces: endsWithPlace(before) };
  });
}

/** The series among some headers. A header without a number is the first of its series, as "Lat" is beside "Lat_2". */
export function findSeries(names: readonly string[]): Series[] {
  const readings = names.map(readingsOf);
  const numbers = new Map<string, Set<number>>();
  for (const { key, number } of readings.flat()) memo(numbers, key, () => new Set()).add(number);
  names.forEach((stem, at) => {
    const key = fold(stem);
    const others = numbers.get(key);
    if (!others?.has(2) || others.has(1)) return;
    others.add(1);
    readings[at].push({ stem, key, number: 1, countsPlaces: false });
  });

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
