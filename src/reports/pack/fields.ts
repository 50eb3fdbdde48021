// Checks the statement's fields against what the EU Information System takes.
import { countryCode } from '../../plots/countries/names.js';
import { isObject, quote } from '../../plots/text/fold.js';
import { EU_LIMITS } from './limits.js';
import type { FieldProblem, Statement } from './types.js';

/** Gives the value as the EU spells it, or the result of `refuse`. */
type Check = (value: unknown, refuse: (expected: string) => undefined) => unknown;
type Shape = Check | { list: Shape; most?: number } | { fields: Record<string, Shape> };

const text =
  (most: number): Check =>
  (value, refuse) =>
    typeof value === 'string' && value.trim().length <= most
      ? value.trim()
      : refuse(`text of up to ${most} characters`);

const code =
  (pattern: RegExp, expected: string): Check =>
  (value, refuse) => {
    const bare = typeof value === 'string' ? value.replace(/[\s.]/g, '').toUpperCase() : '';
    return pattern.test(bare) ? bare : refuse(expected);
  };

const oneOf = (...choices: string[]): Check => code(new RegExp(`^(${choices.join('|')})$`), choices.join(' or '));
const country: Check = (value, refuse) =>
  (typeof value === 'string' && countryCode(value)) || refuse('a country, such as GH');
const amount: Check = (value, refuse) =>
  Number.isFinite(value) && (value as number) > 0 ? value : refuse('a number above 0, without quotes');

const PARTY: Shape = {
  fields: {
    name: text(200),
    address: text(500),
    country,
    email: text(200),
    eori: code(/^[A-Z]{2}[A-Z\d]{1,15}$/, 'a country code and up to 15 letters or digits'),
  },
};

const GOODS: Shape = {
  fields: {
    hsHeading: code(/^\d{2,10}$/, '2 to 10 digits as text, such as "0901"'),
    descriptionOfGoods: text(150),
    netWeight: amount,
    supplementaryUnit: amount,
    supplementaryUnitQualifier: text(20),
    speciesInfo: {
      list: { fields: { scientificName: text(200), commonName: text(200) } },
      most: EU_LIMITS.speciesInCommodity,
    },
    plotids: { list: (value, refuse) => (typeof value === 'string' ? value : refuse('an identifier as text')) },
  },
};

const STATEMENT: Shape = {
  fields: {
    operator: PARTY,
    operatorRole: oneOf('OPERATOR', 'REPRESENTATIVE_OPERATOR'),
    representedOperator: PARTY,
    activityType: oneOf('IMPORT', 'EXPORT', 'DOMESTIC'),
    internalReferenceNumber: text(35),
    countryOfActivity: country,
    borderCrossCountry: country,
    comment: text(2000),
    geoLocationConfidential: (value, refuse) => (typeof value === 'boolean' ? value : refuse('true or false')),
    commodities: { list: GOODS },
    producerName: text(EU_LIMITS.producerNameLength),
  },
};

function read(value: unknown, shape: Shape, path: string[], refused: FieldProblem[]): unknown {
  // A form gives empty text for what was left open.
  if (value == null || (typeof value === 'string' && value.trim() === '')) return undefined;
  const field = path.join('.');
  const refuse = (expected: string): undefined => {
    const given = typeof value === 'object' ? '' : ` is ${quote(value)}`;
    refused.push({ field, message: `${field || 'The statement'}${given}: expected ${expected}.` });
  };
  if (typeof shape === 'function') return shape(value, refuse);
  if ('list' in shape) {
    if (!Array.isArray(value)) return refuse('a list');
    if (value.length > (shape.most ?? Infinity)) return refuse(`at most ${shape.most} items`);
    return value
      .map((item, index) => read(item, shape.list, [...path, String(index)], refused))
      .filter((item) => item !== undefined);
  }
  if (!isObject(value)) return refuse('an object');
  const members = Object.entries(value).map(([key, member]) => {
    if (Object.hasOwn(shape.fields, key)) return [key, read(member, shape.fields[key], [...path, key], refused)];
    const unknown = [...path, key].join('.');
    refused.push({
      field: unknown,
      message: `${unknown}: no such field; expected ${Object.keys(shape.fields).join(', ')}.`,
    });
    return [key, undefined];
  });
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

/** The statement without its empty and its refused fields. */
export function readStatement(given: unknown): { statement: Statement; refused: FieldProblem[] } {
  const refused: FieldProblem[] = [];
  return { statement: read(given, STATEMENT, [], refused) ?? {}, refused };
}
