import { hasTwoReadings, parseNumber, plainSigns } from './numbers.js';

export type Axis = 'x' | 'y';

/** One coordinate. `axis` is set if a hemisphere names it. */
export interface Coordinate {
  value: number;
  axis?: Axis;
}

/** O is west, as in French, Spanish and Portuguese. LU, LS, BT and BB are Indonesian; B, Đ and T Vietnamese. */
const HEMISPHERES: [names: string, axis: Axis, sign: number][] = [
  ['NORTH|NORTE|NORD|LU|N|B', 'y', 1],
  ['SOUTH|SUD|SUR|SUL|LS|S', 'y', -1],
  ['EAST|ESTE|LESTE|EST|BT|E|L|Đ', 'x', 1],
  ['WEST|OUEST|OESTE|BB|W|O|T', 'x', -1],
];
export const HEMISPHERE = HEMISPHERES.map(([names]) => names).join('|');

const BY_NAME = new Map(
  HEMISPHERES.flatMap(([names, axis, sign]) => names.split('|').map((name) => [name, { axis, sign }] as const)),
);
const PLAIN = /^-?\d+\.\d{4,}$/;
const LETTERED = new RegExp(`^(?:(${HEMISPHERE})[ .:]*)?([-+]? ?[\\d.,][^A-ZĐ]*?)(?:M ?)?(${HEMISPHERE})?\\.?$`);
const SEXAGESIMAL =
  /^([-+]?)(\d{1,3})[°: -]+(?:(\d{1,2})[': -]+(\d{1,2}(?:[.,]\d+)?)[" ]*|(\d{1,2}(?:[.,]\d+)?)[' ]*)$/;

export function hemisphereOf(name: string): { axis: Axis; sign: number } | undefined {
  return BY_NAME.get(name.toUpperCase());
}

/** Upper case, with the many look-alikes of the degree, minute and second signs as ° ' and ". */
export function plainAngles(text: string): string {
  return plainSigns(text)
    .replace(/(\d) ?d(?:eg)? ?(\d+) ?m(?:in)? ?([\d.,]+) ?s(?:ec)?/g, `$1°$2'$3"`)
    .replace(/[º˚⁰*]|(?<=\d)(?: ?deg|[od])(?= ?\d)/g, '°')
    .replace(/[′’‘´`ʼ]/g, "'")
    .replace(/[″”“˝]|''|""/g, '"')
    .replace(/[^\S\n]+/g, ' ')
    .toUpperCase()
    .trim();
}

function parseMagnitude(text: string, metres: boolean): number {
  const number = text.replace(/ ?°$/, '');
  if (hasTwoReadings(number)) {
    const decimal = Number(number.replace(',', '.'));
    return metres || Math.abs(decimal) > 180 ? Number(number.replace(/[.,]/, '')) : decimal;
  }
  const parts = SEXAGESIMAL.exec(text);
  if (!parts) return parseNumber(number);
  const [minutes, seconds] = [parts[3] ?? parts[5], parts[4] ?? '0'].map((part) => Number(part.replace(',', '.')));
  if (minutes >= 60 || seconds > 60) return NaN;
  return (parts[1] === '-' ? -1 : 1) * (Number(parts[2]) + minutes / 60 + seconds / 3600);
}

/**
 * Reads decimal degrees, degrees with minutes and seconds, or metres.
 * `metres` tells that 123,456 has a thousands mark, where otherwise it would be degrees.
 */
export function parseCoordinate(cell: unknown, metres = false): Coordinate | undefined {
  if (typeof cell === 'number') return Number.isFinite(cell) ? { value: cell } : undefined;
  if (typeof cell !== 'string' || cell.length > 60) return undefined;
  if (PLAIN.test(cell)) return { value: Number(cell) };
  // Spreadsheets can show a negative number as (5.1) or 5.1-.
  const text = plainAngles(cell).replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, '-$1$2');
  const [, before, body = text, after] = LETTERED.exec(text) ?? [];
  const value = parseMagnitude(body.trim().replace(/^([-+]) /, '$1'), metres);
  if (!Number.isFinite(value) || (before && after)) return undefined;
  const hemisphere = BY_NAME.get(before ?? after);
  // After a northing, S names the hemisphere of the zone and not a sign.
  return { value: hemisphere?.sign === -1 && value <= 360 ? -Math.abs(value) : value, axis: hemisphere?.axis };
}
