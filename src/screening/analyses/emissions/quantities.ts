// Amounts with units, as farm data gives them.
import { PlotproofError } from '../../../core/errors.js';
import { AREA, AREA_UNITS, MASS, type Measure } from '../../../plots/mapping/units.js';
import { fold, isObject, quote, textOf } from '../../../plots/text/fold.js';
import { parseNumber } from '../../../plots/text/numbers.js';

/** An amount for a hectare and a year. `nitrogen` is kilograms of the element, not of the product. */
export interface Rate {
  amount: number;
  of: 'kg' | 'litres' | 'nitrogen';
}

const VOLUME: Measure = {
  factors: { l: 1, m3: 1000, 'US gal': 3.785411784, 'imp gal': 4.54609 },
  spellings: [
    ['l', /^(l|lit(?:er|re|ro)s?)$/],
    ['m3', /^(m ?3)$/],
    ['imp gal', /^((?:imp|imperial|uk) gal(?:lons?)?)$/],
    ['US gal', /^((?:us )?gal(?:lons?)?)$/],
  ],
  local: /^$/,
};

export function refuse(path: string, fault: string): never {
  throw new PlotproofError('invalid_option', `input_payload.cft_payload.${path} ${fault}`);
}

/** The whole text must be the unit: "short ton" is no tonne. */
function factorOf(text: string, { spellings, factors }: Measure): number | undefined {
  const found = spellings.find(([, pattern]) => pattern.exec(text)?.[1] === text);
  return found && factors[found[0]];
}

export function amountOf(value: unknown, path: string): number {
  const number = typeof value === 'string' ? parseNumber(value.trim()) : value;
  if (typeof number === 'number' && Number.isFinite(number) && number >= 0) return number;
  return refuse(path, `is ${JSON.stringify(value) ?? 'missing'}; expected a number from 0`);
}

function partsOf(quantity: unknown, path: string): [value: number, unit: string] {
  if (!isObject(quantity) || !textOf(quantity.unit)) refuse(path, 'must have a value and a unit');
  return [amountOf(quantity.value, `${path}.value`), textOf(quantity.unit)];
}

export function hectaresOf(quantity: unknown, path: string): number {
  const [value, unit] = partsOf(quantity, path);
  const factor = factorOf(fold(unit), AREA);
  if (!factor) refuse(path, `has the unknown unit ${quote(unit)}; expected ${Object.keys(AREA_UNITS).join(', ')}`);
  return value > 0 ? value * factor : refuse(path, 'is 0');
}

/** An amount that is not for a unit of area is for the whole farm, of `farmHectares`. */
export function rateOf(quantity: unknown, path: string, allowed: Rate['of'][], farmHectares?: number): Rate {
  const [value, unit] = partsOf(quantity, path);
  const [above = '', ...below] = unit
    .split(/\/|\bper\b/i)
    .map(fold)
    .filter((part) => !/^(y|yr|year|annum)$/.test(part));
  const factors = {
    kg: factorOf(above, MASS),
    litres: factorOf(above, VOLUME),
    nitrogen: above.endsWith('n') ? factorOf(above.slice(0, -1).trim(), MASS) : undefined,
  };
  const of = allowed.find((kind) => factors[kind]);
  const hectares = below.length === 0 ? farmHectares : factorOf(below.join('/'), AREA);
  if (!of || (below.length > 0 && !hectares)) {
    const amounts = [...Object.keys(MASS.factors), ...(allowed.includes('litres') ? Object.keys(VOLUME.factors) : [])];
    const areas = Object.keys(AREA_UNITS).join(', ');
    refuse(path, `has the unknown unit ${quote(unit)}; expected ${amounts.join(', ')}, alone or over ${areas}`);
  }
  if (!hectares) refuse(path, `is in ${quote(unit)} for the whole farm, so farm.size is needed`);
  return { amount: (value * (factors[of] as number)) / hectares, of };
}
