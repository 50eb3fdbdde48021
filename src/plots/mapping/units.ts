import { fold, isPlaceholder, quote, textOf } from '../text/fold.js';
import { hasTwoReadings, parseNumber, type DecimalMark } from '../text/numbers.js';

/** Hectares in each unit. */
export const AREA_UNITS = { ha: 1, m2: 1e-4, km2: 100, acre: 0.40468564224, are: 0.01, rai: 0.16 };
export type AreaUnit = keyof typeof AREA_UNITS;

/** A kind of measure: its units, and how they are spelt (folded). */
export interface Measure {
  factors: Record<string, number>;
  spellings: [unit: string, pattern: RegExp][];
  /** Units that are never converted, most because their size differs from place to place. */
  local: RegExp;
}

const words = (list: string): RegExp => new RegExp(`(?:^| )(${list})(?: |$)`);

export const AREA: Measure = {
  factors: AREA_UNITS,
  spellings: [
    ['ha', words('ha|has|hect|hectares?|hectareas?|hektare?|hec ?ta|ettari')],
    ['km2', words('km ?2|sq ?km|square kilomet(?:er|re)s?')],
    ['m2', words('m ?2|sq ?m|square met(?:er|re)s?|metres carres|metros [cq]uadrados|meter persegi|met vuong')],
    ['acre', words('ac|acres?|acreage|ekar')],
    ['are', words('ares?')],
    ['rai', words('rai')],
  ],
  local: words(
    'alqueires?|manzanas?|mz|tareas?|tarefas?|cuerdas?|fanegadas?|cuadras?|caballerias?|sao|poles?|rante|feddans?|' +
      'bighas?|gunthas?|perch(?:es)?|carreaux|sq ?(?:ft|mi|yds?)|(?:ft|mi|yd)2|square (?:feet|miles?|yards?)',
  ),
};

export const MASS: Measure = {
  factors: { kg: 1, t: 1000, lb: 0.45359237 },
  spellings: [
    ['kg', words('kgs?|kilos?|kilogram(?:me|o)?s?|quilos?')],
    ['t', words('t|mt|tm|tons?|tonnes?|toneladas?|tonnen|tan|tonnage')],
    ['lb', words('lbs?|pounds?|libras?')],
  ],
  local: words(
    'bags?|sacs?|sacos?|sacas?|karung|bao|qq|quintal(?:es|s)?|arrobas?|m ?3|heads?|cabec?z?as|tetes|lit(?:er|re|ro)s?',
  ),
};

/** The unit that a header or the end of a value names: one of the measure's own, or a local one as it is spelt. */
export function unitIn(text: string, measure: Measure): string | undefined {
  const folded = fold(text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')).replace(/^(area|luas|sup)(ha|m2)$/, '$1 $2');
  const [spaced, thousands] = [folded.replace(/000(?=\p{L})/u, '000 '), /(^| )x?1?000 /];
  const unit = measure.spellings.find(([, pattern]) => pattern.test(spaced))?.[0] ?? measure.local.exec(spaced)?.[1];
  return unit && thousands.test(spaced) ? `thousand ${unit}` : unit;
}

export type Amount = { value: number; unit: string | undefined } | { fault: string } | null;

/** Reads a value such as `2,5 ha`. Null if there is none. */
export function parseAmount(cell: unknown, measure: Measure, decimal: DecimalMark | undefined): Amount {
  const text = textOf(cell);
  if (isPlaceholder(text)) return null;
  const split = typeof cell === 'number' ? -1 : text.search(/(?![eE][-+]?\d)\p{L}/u);
  const digits = split < 0 ? text : text.slice(0, split).trim();
  const value = typeof cell === 'number' ? cell : parseNumber(digits, decimal);
  if (Number.isNaN(value) && hasTwoReadings(digits)) {
    return { fault: `${quote(text)} can be read in two ways; give the decimal mark with --decimal` };
  }
  // In "5 acres (2 ha)" the brackets restate the amount. In "2 ha 50 a" the first number is not all of it.
  const suffix = split < 0 ? '' : text.slice(split).replace(/\(.*\)$/s, '');
  const unit =
    suffix === '' || /\d/.test(suffix.replace(/(m|ft|mi|yd) ?\^?[23]\b/i, '')) ? undefined : unitIn(suffix, measure);
  if (!Number.isFinite(value) || (split >= 0 && !unit))
    return { fault: `${quote(text)} is not a number in a known unit` };
  return value < 0 ? { fault: `${quote(text)} is negative` } : { value, unit };
}

/** Converts without leaving the noise of binary fractions in the result. */
export function scale(value: number, factor: number): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(12));
}
