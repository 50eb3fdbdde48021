import { commoditiesIn } from '../commodities/commodities.js';
import { countryCode } from '../countries/names.js';
import type { ReadOptions } from '../options.js';
import { choice, filledValues, freeColumns, rankColumns, shareOf } from './choose.js';
import type { Column, ColumnChoice, ColumnChoices, Field } from './fields.js';
import { readHeader } from './headers.js';
import { MASS, unitIn } from './units.js';

type Test = (text: string) => boolean;

const hasWords: Test = (text) => /\p{L}{2}/u.test(text);
const hasDigits: Test = (text) => /\d/.test(text);
const isDate: Test = (text) =>
  /(?<!\d)(19|20)\d\d|^\d{1,2}[-/.]\d{1,2}([-/.]\d\d)?$|^[345]\d{4}$|\p{L}{3}[-. ]\d\d$/u.test(text);
const isAmount: Test = (text) => /^[^\p{L}]*\d/u.test(text);
const isCountry: Test = (text) => countryCode(text) !== undefined;
const isMassUnit: Test = (text) => text.length < 16 && !/^\d/.test(text) && unitIn(text, MASS) !== undefined;

/** What most values of a field's column look like. */
export const PLAUSIBLE: Partial<Record<Field, Test>> = {
  supplier_name: hasWords,
  address: (text) => hasWords(text) && !/^\W*(\w+ ?\(+)?-?\d+\.\d{3}/.test(text),
  town: hasWords,
  region: hasWords,
  country: isCountry,
  commodity: (text) => hasWords(text) || /^\d{4}/.test(text),
  quantity: isAmount,
  quantity_unit: isMassUnit,
  hs_code: (text) => /^(ex|hs)? ?\d{3}/i.test(text),
  production_date: isDate,
  production_start: isDate,
  production_end: isDate,
  dds_reference: hasDigits,
  dds_verification: (text) => /\w{4}/.test(text),
};

/** Values that tell their field whatever the header says. */
const TELLING: Partial<Record<Field, Test>> = {
  // Codes of two or three letters could be anything.
  country: (text) => text.length > 3 && hasWords(text) && isCountry(text),
  commodity: (text) => text.split(' ').length <= 3 && commoditiesIn(text).length === 1,
  // As the EU Information System issues them: the year, a country and ten more characters.
  dds_reference: (text) => /^[23]\d[A-Z]{2}[A-Z\d]{10}\b/.test(text),
  hs_code: (text) => /^(0102|020[12]|0901|1201|1511|180[1-6]|4001|440[1-9])([. ]\d\d){1,3}$/.test(text),
  quantity_unit: isMassUnit,
};

function candidates(columns: readonly Column[], field: Field): ColumnChoice[] {
  const [plausible, telling] = [PLAUSIBLE[field], TELLING[field]];
  const byHeader = rankColumns(columns, field, (column, score) => {
    if (score === 1) return 1;
    if (filledValues(column).length === 0) return score * 0.6;
    if (telling && shareOf(column, telling) >= 0.8) return Math.max(score, 0.9);
    if (!plausible || shareOf(column, plausible) >= 0.5) return score;
    // A clear header is believed all the same, so that its bad values are reported and not passed over.
    return score >= 0.9 ? 0.55 : 0;
  });
  // "Destination" and "Buyer" hold countries too, and a "Café Norte" is a name.
  const isOpen = ({ name }: Column): boolean =>
    readHeader(name).concepts.every((concept) => concept === 'reference' || concept === 'id') &&
    !/desti|import|ship|nation|market|shade|previous/i.test(name);
  const byValues = columns.filter((column) => telling && isOpen(column) && shareOf(column, telling) >= 0.8);
  return [...byHeader, ...byValues.map((column) => choice(column.name, 0.65, 'values'))];
}

/** Adds the descriptive fields to the choices that are made already. A column serves one field, the surest first. */
export function mapColumns(columns: readonly Column[], made: ColumnChoices, options: ReadOptions): ColumnChoices {
  const choices = { ...made };
  // In a list of mills or farmers, the name that stands in for an identifier is the supplier's too.
  const id = columns.find((column) => column.name === made.plotid?.column && made.plotid.confidence < 0.7);
  const isName = id && shareOf(id, (text) => /^\D+ \D{2,}$/.test(text)) >= 0.8;
  const free = freeColumns(columns, isName ? { ...made, plotid: undefined } : made);
  const fields = Object.keys({ ...PLAUSIBLE, ...TELLING }) as Field[];
  const ranked = fields
    .filter((field) => !made[field] && options.mapping?.[field] !== null)
    .flatMap((field) => candidates(free, field).map((chosen) => ({ field, chosen })))
    .sort((a, b) => b.chosen.confidence - a.chosen.confidence);
  const taken = new Set<string>();
  for (const { field, chosen } of ranked) {
    if (choices[field] || taken.has(chosen.column)) continue;
    taken.add(chosen.column);
    const isTied = (other: (typeof ranked)[number]): boolean =>
      other.field === field && !taken.has(other.chosen.column) && other.chosen.confidence === chosen.confidence;
    choices[field] = ranked.some(isTied) ? { ...chosen, confidence: Math.min(chosen.confidence, 0.6) } : chosen;
  }
  const unit = choices.quantity && unitIn(choices.quantity.column, MASS);
  if (choices.quantity && unit) choices.quantity = { ...choices.quantity, unit };
  if (!choices.quantity && choices.quantity_unit?.source === 'values') delete choices.quantity_unit;
  return choices;
}
