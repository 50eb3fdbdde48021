// IPCC Tier 1 emissions from the farm data of `inputPayload`.
import { messageOf, PlotproofError } from '../../../core/errors.js';
import { fold, isObject, quote, textOf } from '../../../plots/text/fold.js';
import type { AnalysisOptions } from '../options.js';
import * as factors from './factors.js';
import { amountOf, hectaresOf, rateOf, refuse } from './quantities.js';

/** Tonnes for a hectare and a year: of product, and of CO2 equivalent. Null where the data says nothing. */
export interface FarmRates {
  yield: number | null;
  fertiliser: number | null;
  urea: number | null;
  fuel: number | null;
  /** Sections that cause emissions which are not counted. */
  uncounted: string[];
}

type Entry = Record<string, unknown>;
type Potentials = (typeof factors.GWP)['AR6'];

const UNCOUNTED = ['pesticides', 'irrigation', 'transport', 'processing', 'storage'];
/** As in 15-15-15: nitrogen comes first. */
const GRADE = /(\d{1,3}(?:[.,]\d{1,2})?) ?[-:–] ?[\d.,]{1,5} ?[-:–] ?\d/;

function parsePayload(given: unknown): Entry {
  let payload = given ?? {};
  try {
    if (typeof given === 'string') payload = JSON.parse(given.trim() || '{}') as object;
  } catch (cause) {
    throw new PlotproofError('invalid_option', `input_payload is not JSON: ${messageOf(cause)}`, { cause });
  }
  if (!isObject(payload)) throw new PlotproofError('invalid_option', 'input_payload must be a JSON object');
  const farm = payload.cft_payload ?? {};
  if (!isObject(farm)) throw new PlotproofError('invalid_option', 'input_payload.cft_payload must be an object');
  return farm;
}

function sectionOf(data: Entry, key: string): Entry {
  const section = data[key] ?? {};
  return isObject(section) ? section : refuse(key, 'must be an object');
}

/** Each entry of a list with its path; undefined if the list is absent. */
function entriesOf(data: Entry, key: string): [Entry, string][] | undefined {
  const list = data[key];
  if (list == null) return undefined;
  if (!Array.isArray(list) || !list.every(isObject)) refuse(key, 'must be a list of objects');
  return list.map((entry, index) => [entry, `${key}[${index}]`]);
}

function climateOf(given: unknown): factors.Climate {
  if (given == null) return 'unknown';
  const name = fold(textOf(given));
  if (/\bdry$/.test(name)) return 'dry';
  if (/\b(wet|moist|montane)$/.test(name)) return 'wet';
  return refuse('farm.climate', `is ${quote(given)}; expected wet, dry, or an IPCC zone such as Tropical Moist`);
}

/** Kilograms of nitrogen on a hectare, and the kind of fertiliser. */
function nitrogenOf(entry: Entry, path: string, farmHectares?: number): [number, factors.Fertiliser] {
  const type = textOf(entry.type);
  const known = factors.FERTILISERS.find(([, pattern]) => pattern.test(fold(type)))?.[2];
  const kind = known ?? { nitrogen: null, origin: 'synthetic' };
  const rate = rateOf(entry.application_rate, `${path}.application_rate`, ['kg', 'nitrogen'], farmHectares);
  if (rate.of === 'nitrogen') return [rate.amount, kind];
  const stated = entry.nitrogen_percent ?? GRADE.exec(type)?.[1].replace(',', '.');
  const share = stated === undefined ? kind.nitrogen : amountOf(stated, `${path}.nitrogen_percent`) / 100;
  if (share === null) {
    const names = factors.FERTILISERS.filter(([, , { nitrogen }]) => nitrogen !== null).map(([name]) => name);
    refuse(
      path,
      `is ${quote(type)}, whose nitrogen is not known; give nitrogen_percent, or one of ${names.join(', ')}`,
    );
  }
  return share <= 1 ? [rate.amount * share, kind] : refuse(`${path}.nitrogen_percent`, 'is over 100');
}

/** Tonnes of CO2 equivalent on a hectare. */
function combustionOf(entry: Entry, path: string, gwp: Potentials, farmHectares?: number): number {
  const fuel = factors.FUELS.find(([, pattern]) => pattern.test(fold(textOf(entry.fuel_type))))?.[2];
  if (!fuel) {
    const names = factors.FUELS.map(([name]) => name).join(', ');
    refuse(`${path}.fuel_type`, `is ${quote(entry.fuel_type)}; expected one of ${names}`);
  }
  const rate = rateOf(entry.fuel_consumption, `${path}.fuel_consumption`, ['kg', 'litres'], farmHectares);
  const terajoules = (rate.amount * (rate.of === 'litres' ? fuel.kgPerLitre : 1) * fuel.megajoulesPerKg) / 1e6;
  return (terajoules * (fuel.co2 + fuel.ch4 * gwp.ch4 + fuel.n2o * gwp.n2o)) / 1000;
}

/** Reads the payload, or refuses it by the path of its first fault. Without `nonBiomass` only the yield is read. */
export function farmRates({ inputPayload, nonBiomass, gwp = 'AR6' }: AnalysisOptions): FarmRates {
  const data = parsePayload(inputPayload);
  const farm = sectionOf(data, 'farm');
  const hectares = farm.size == null ? undefined : hectaresOf(farm.size, 'farm.size');
  const harvest = sectionOf(data, 'crop').yield;
  const tonnes = harvest == null ? null : rateOf(harvest, 'crop.yield', ['kg'], hectares).amount / 1000;
  if (!nonBiomass) return { yield: tonnes, fertiliser: null, urea: null, fuel: null, uncounted: [] };

  const climate = climateOf(farm.climate);
  const potentials = factors.GWP[gwp];
  const sum = <Item>(items: Item[] | undefined, amount: (item: Item) => number): number | null =>
    items?.reduce((total, item) => total + amount(item), 0) ?? null;
  const applied = (entriesOf(data, 'fertilisers') ?? entriesOf(data, 'fertilizers'))?.map(([entry, path]) =>
    nitrogenOf(entry, path, hectares),
  );
  const co2PerUreaNitrogen = (factors.CARBON_IN_UREA * factors.CO2_PER_CARBON) / factors.NITROGEN_IN_UREA;
  return {
    yield: tonnes,
    fertiliser: sum(
      applied,
      ([kg, { origin }]) => (kg / 1000) * factors.nitrousOxide(origin, climate) * potentials.n2o,
    ),
    urea: sum(applied, ([kg, { urea = 0 }]) => (kg / 1000) * urea * co2PerUreaNitrogen),
    fuel: sum(entriesOf(data, 'machinery'), ([entry, path]) => combustionOf(entry, path, potentials, hectares)),
    uncounted: UNCOUNTED.filter((key) => Array.isArray(data[key]) && data[key].length > 0),
  };
}
