import { commoditiesIn, commoditiesNamed, commodityOfHs, hsDigits } from '../commodities/commodities.js';
import { countryCode } from '../countries/names.js';
import { filledValues } from '../mapping/choose.js';
import type { ColumnChoices, Field } from '../mapping/fields.js';
import { MASS, parseAmount, scale, unitIn } from '../mapping/units.js';
import type { PlotBatch } from '../read.js';
import { isPlaceholder, quote, remembering, textOf } from '../text/fold.js';
import { decimalMarkOf, type DecimalMark } from '../text/numbers.js';
import { dateOrderOf, parsePeriod, type Period } from './dates.js';
import type { Commodity, EudrPayload, NormalizeOptions } from './types.js';

type Row = Record<string, unknown>;

/** What a row says of its plot. The payload's country is filled in once the geometry has been looked at. */
export interface Description {
  payload: EudrPayload;
  /** The code of the country that the row states. */
  country: string | undefined;
  notes: string[];
}

const DATE_FIELDS = ['production_date', 'production_start', 'production_end'] as const;

const listIn = (text: string | null): string[] => text?.split(/[;,|\n]|\s\/\s/).map((item) => item.trim()) ?? [];

/** Reads the descriptive columns of one layer. */
export class Describer {
  private readonly choices: ColumnChoices;
  private readonly decimal: DecimalMark | undefined;
  private readonly period: (text: string) => Period;
  private readonly massUnit = remembering((text) => unitIn(text, MASS) ?? text);
  private readonly hsDigits = remembering(hsDigits);
  /** The one commodity that the headers of the mapped columns, or else the layer's name, speak of. */
  private readonly implied: { commodity: Commodity; note: string } | undefined;

  constructor({ layer, identifier, mapping: choices }: PlotBatch, options: NormalizeOptions) {
    this.choices = choices;
    const { columns } = identifier;
    const sample = (field: Field): typeof columns => columns.filter(({ name }) => name === choices[field]?.column);
    const order = options.dateOrder ?? dateOrderOf(DATE_FIELDS.flatMap(sample).flatMap(filledValues));
    this.period = remembering((text) => parsePeriod(text, order));
    this.decimal = options.decimal ?? decimalMarkOf(sample('quantity')[0]?.values ?? []) ?? identifier.decimal;
    if (choices.commodity || options.mapping?.commodity === null) return;
    const inHeaders = [...new Set(Object.values(choices).flatMap(({ column }) => commoditiesIn(column)))];
    const named = inHeaders.length > 0 ? inHeaders : commoditiesIn(layer.name.replace(/.*[/\\]/, ''));
    const note = `The commodity is taken from ${inHeaders.length > 0 ? 'a header' : 'the name of the file or sheet'}.`;
    if (named.length === 1) this.implied = { commodity: named[0], note };
  }

  text(row: Row, field: Field): string | null {
    const chosen = this.choices[field];
    if (!chosen) return null;
    const value = row[chosen.column];
    const written = textOf(value instanceof Date ? value.toJSON() : value);
    // Producers are grouped by name, so names that look the same must be the same.
    const text = written.replace(/[\u00a0\u202f]/g, ' ').normalize('NFC');
    // NA is Namibia.
    return isPlaceholder(text) && !(field === 'country' && text === 'NA') ? null : text;
  }

  /** `commodity` replaces the row's own. */
  describe(row: Row, commodity: Commodity | undefined): Description {
    const notes: string[] = [];
    const hs = this.hsCode(row, notes);
    const product = this.text(row, 'commodity');
    const [quantity, unit] = this.quantity(row, notes);
    const { year, start, end } = this.production(row, notes);
    const stated = this.text(row, 'country');
    const country = stated === null ? undefined : countryCode(stated);
    if (stated !== null && !country) notes.push(`The country ${quote(stated)} is not known.`);
    const payload: EudrPayload = {
      hs_code: hs,
      product_trade_name: product,
      product_quantity: quantity,
      product_quantity_unit: unit,
      product_type: this.commodity(commodity, product, hs, notes),
      production_country: null,
      production_year: year,
      production_start: start,
      production_end: end,
      supplier_name: this.text(row, 'supplier_name'),
      supplier_address: this.text(row, 'address'),
      referenced_dds: this.statements(row, notes),
    };
    return { payload, country, notes };
  }

  private hsCode(row: Row, notes: string[]): string | null {
    const text = this.text(row, 'hs_code');
    const digits = text === null ? null : this.hsDigits(text);
    if (digits === undefined) notes.push(`The HS code ${quote(text)} is not 2 to 10 digits.`);
    return digits ?? null;
  }

  private commodity(
    given: Commodity | undefined,
    product: string | null,
    hs: string | null,
    notes: string[],
  ): Commodity | null {
    const named = product === null ? [] : commoditiesNamed(product);
    const coded = hs === null ? undefined : commodityOfHs(hs);
    const found = given ?? (named.length === 1 ? named[0] : coded);
    if (found) {
      if (named.length > 0 && !named.includes(found)) notes.push(`The product ${quote(product)} is not ${found}.`);
      if (hs !== null && coded !== found) notes.push(`The HS code ${hs} is not one of those listed for ${found}.`);
      return found;
    }
    if (product !== null) {
      notes.push(`The product ${quote(product)} names ${named.length > 1 ? 'several' : 'none'} of the commodities.`);
    }
    if (hs !== null || !this.implied) return null;
    notes.push(this.implied.note);
    return this.implied.commodity;
  }

  private quantity(row: Row, notes: string[]): [number | null, string | null] {
    const chosen = this.choices.quantity;
    const amount = chosen && parseAmount(row[chosen.column], MASS, this.decimal);
    if (amount && 'fault' in amount) notes.push(`The quantity ${amount.fault}.`);
    if (!amount || 'fault' in amount) return [null, null];
    const beside = this.text(row, 'quantity_unit');
    const unit = amount.unit ?? (beside && this.massUnit(beside)) ?? chosen.unit ?? null;
    const isMass = unit !== null && Object.hasOwn(MASS.factors, unit);
    return isMass ? [scale(amount.value, MASS.factors[unit]), 'kg'] : [amount.value, unit];
  }

  private production(row: Row, notes: string[]): Period {
    const [whole, from, to] = DATE_FIELDS.map((field) => {
      const text = this.text(row, field);
      const period = text === null ? undefined : this.period(text);
      if (period?.fault) notes.push(`The production date ${period.fault}.`);
      return period;
    });
    const start = from?.start ?? whole?.start ?? null;
    const end = to?.end ?? whole?.end ?? null;
    if (start && end && end < start) notes.push(`Production ends on ${end}, before it starts on ${start}.`);
    return { year: whole?.year ?? from?.year ?? to?.year ?? null, start, end };
  }

  private statements(row: Row, notes: string[]): EudrPayload['referenced_dds'] {
    const references = listIn(this.text(row, 'dds_reference'));
    const verifications = listIn(this.text(row, 'dds_verification'));
    const paired = verifications.length === references.length;
    if (!paired && verifications.length > 0) {
      notes.push(
        `${references.length} DDS references cannot be paired with ${verifications.length} verification numbers.`,
      );
    }
    return references
      .map((referenceNumber, at) => ({ referenceNumber, verificationNumber: (paired && verifications[at]) || null }))
      .filter(({ referenceNumber }) => referenceNumber !== '');
  }
}
