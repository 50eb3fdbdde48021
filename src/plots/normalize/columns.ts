import { commoditiesIn, commoditiesNamed } from '../commodities/commodities.js';
import { countryCode } from '../countries/names.js';
import { choice, filledValues, freeColumns, rankColumns, shareOf } from '../mapping/choose.js';
import type { Column, ColumnChoice, ColumnChoices, ColumnMapping, Field } from '../mapping/fields.js';
import { readHeader } from '../mapping/headers.js';
import { headerScore } from '../mapping/rules.js';

const hasDigit = (text: string): boolean => /\d/.test(text);
const hasLetter = (text: string): boolean => /\p{L}/u.test(text);
const isCountry = (text: string): boolean => countryCode(text) !== undefined;

/** The fields that describe a plot, each with what most of its values must look like. */
const PLAUSIBLE = {
  supplier_name: hasLetter,
  address: hasLetter,
  town: hasLetter,
  region: hasLetter,
  country: isCountry,
  commodity: (text) => hasLetter(text) || commoditiesNamed(text).length > 0,
  quantity: hasDigit,
  hs_code: hasDigit,
  production_date: hasDigit,
  production_start: hasDigit,
  production_end: hasDigit,
  dds_reference: hasDigit,
  dds_verification: () => true,
} satisfies Partial<Record<Field, (text: string) => boolean>>;

/** Fields whose values give them away under any header. Codes of two or three letters could be anything. */
const TELLING = {
  country: (text) => text.length > 3 && hasLetter(text) && isCountry(text),
  commodity: (text) => text.split(' ').length <= 3 && commoditiesIn(text).length === 1,
} satisfies Partial<Record<Field, (text: string) => boolean>>;

/** A header with this score is believed whatever is under it, so that bad values are reported and not passed over. */
const BEYOND_DOUBT = 0.9;

function byHeader(columns: readonly Column[], field: keyof typeof PLAUSIBLE): ColumnChoice[] {
  return rankColumns(columns, field, (column, score) => {
    if (filledValues(column).length === 0) return score * 0.6;
    if (shareOf(column, PLAUSIBLE[field]) >= 0.5) return score;
    return score >= BEYOND_DOUBT ? 0.55 : 0;
  });
}

function byValues(columns: readonly Column[], field: keyof typeof TELLING): ColumnChoice | undefined {
  // "Destination" and "Buyer country" hold countries too, and a "Café Norte" is a name.
  const saysNothingElse = ({ name }: Column): boolean =>
    readHeader(name).concepts.length === 0 && !/desti|import|ship|nation|market|shade|previous/i.test(name);
  const fitting = columns.filter((column) => saysNothingElse(column) && shareOf(column, TELLING[field]) >= 0.8);
  return fitting.length === 1 ? choice(fitting[0].name, 0.65, 'values') : undefined;
}

/** Adds the columns that describe a plot to those that are already chosen. The surest choices are made first. */
export function chooseColumns(columns: Column[], given: ColumnChoices, mapping: ColumnMapping = {}): ColumnChoices {
  const choices = { ...given };
  const isOpen = (field: Field): boolean => !choices[field] && mapping[field] !== null;
  // A name that stands in for an identifier is still a name.
  const standIn = given.plotid && given.plotid.source !== 'user' && headerScore(given.plotid.column, 'plotid') < 0.7;
  const free = (): Column[] => freeColumns(columns, standIn ? { ...choices, plotid: undefined } : choices);
  const offers = (Object.keys(PLAUSIBLE) as (keyof typeof PLAUSIBLE)[])
    .flatMap((field) => byHeader(free(), field).map((offer) => ({ field, offer })))
    .sort((a, b) => b.offer.confidence - a.offer.confidence);
  for (const { field, offer } of offers) {
    if (isOpen(field) && free().some(({ name }) => name === offer.column)) choices[field] = offer;
  }
  for (const field of Object.keys(TELLING) as (keyof typeof TELLING)[]) {
    const found = isOpen(field) && byValues(free(), field);
    if (found) choices[field] = found;
  }
  return choices;
}
