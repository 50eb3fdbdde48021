import { COMMODITIES } from '../commodities/commodities.js';
import { countryCode } from '../countries/names.js';
import type { Field } from '../mapping/fields.js';
import { isOwnOutput } from '../own-output.js';
import { isObject, textOf } from '../text/fold.js';
import { parseNumber } from '../text/numbers.js';
import { OF_GEOMETRY, type Entry } from './entry.js';
import { PRECISIONS, type EudrPayload, type NormalizeOptions } from './types.js';

/** The plain members of a payload: their type, and the fields that they are read from. */
const MEMBERS: [key: keyof EudrPayload, type: 'string' | 'number', ...fields: Field[]][] = [
  ['hs_code', 'string', 'hs_code'],
  ['product_trade_name', 'string', 'commodity'],
  ['product_quantity', 'number', 'quantity'],
  ['product_quantity_unit', 'string', 'quantity', 'quantity_unit'],
  ['production_year', 'number', 'production_date', 'production_start', 'production_end'],
  ['production_start', 'string', 'production_date', 'production_start'],
  ['production_end', 'string', 'production_date', 'production_end'],
  ['supplier_name', 'string', 'supplier_name'],
  ['supplier_address', 'string', 'address'],
];

const isStatement = (value: unknown): value is EudrPayload['referenced_dds'][number] =>
  isObject(value) && typeof value.referenceNumber === 'string';

/** A list, which a table holds as JSON text. */
function listOf(value: unknown): unknown[] | undefined {
  try {
    const list: unknown = typeof value === 'string' ? JSON.parse(value) : value;
    return Array.isArray(list) ? list : undefined;
  } catch {
    return undefined;
  }
}

/** The earlier payload, also where a table has made columns such as `eudr_payload.hs_code` of it. */
function payloadIn(properties: Record<string, unknown>): Record<string, unknown> | undefined {
  if (isObject(properties.eudr_payload)) return properties.eudr_payload;
  const cell = (key: string): unknown => properties[`eudr_payload.${key}`];
  if (cell('referenced_dds') === undefined) return undefined;
  const payload = { referenced_dds: cell('referenced_dds'), product_type: cell('product_type') };
  const members = MEMBERS.map(([key, kind]): [string, unknown] => {
    const text = textOf(cell(key));
    return [key, text === '' ? null : kind === 'string' ? text : parseNumber(text, '.') || undefined];
  });
  return { ...payload, ...Object.fromEntries(members) };
}

/**
 * Keeps what an earlier run settled, perhaps with options that are not given again. Options that are given win.
 * `properties` are the feature's as they were read.
 */
export function keepEarlier(entry: Entry, properties: unknown, options: NormalizeOptions): void {
  if (!isObject(properties)) return;
  entry.geocoded = PRECISIONS.find((precision) => precision === properties.geocoded) ?? null;
  const earlier = isOwnOutput(properties) && payloadIn(properties);
  if (!earlier) return;
  const type = properties.location_type;
  const [statements, notes] = [listOf(earlier.referenced_dds), listOf(properties.notes)];
  const { description } = entry;
  const isOpen = (...fields: Field[]): boolean => fields.every((field) => options.mapping?.[field] === undefined);

  const settled: Record<string, unknown> = {};
  for (const [key, kind, ...fields] of MEMBERS) {
    if (isOpen(...fields) && (typeof earlier[key] === kind || earlier[key] === null)) settled[key] = earlier[key];
  }
  // What was left open for want of an option may be readable now.
  const retried = options.dateOrder !== undefined || options.decimal !== undefined;
  for (const key of Object.keys(settled)) if (retried && settled[key] === null) delete settled[key];
  if (isOpen('dds_reference', 'dds_verification') && statements) {
    settled.referenced_dds = statements.filter(isStatement);
  }
  if (isOpen('commodity', 'hs_code') && options.commodityType === undefined) {
    settled.product_type = COMMODITIES.find((commodity) => commodity === earlier.product_type) ?? null;
  }
  Object.assign(description.payload, settled);
  if (!retried && !options.mapping && options.commodityType === undefined && notes) {
    description.notes = notes.map(textOf).filter((note) => !note.startsWith(OF_GEOMETRY));
  }

  if (isOpen('country') && properties.country_source === 'declared') {
    description.country = countryCode(textOf(properties.country_code)) ?? description.country;
  }
  if (!options.locationType && (type === 'plot' || type === 'facility')) entry.locationType = type;
}
