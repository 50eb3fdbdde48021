// The factors of docs/emissions.md and docs/farm-emissions.md, which give their sources.

export const CO2_PER_CARBON = 44 / 12;
const N2O_PER_NITROGEN = 44 / 28;

export const CARBON_FRACTION = 0.47;
export const ROOT_SHOOT = 0.26;
/** The share of a forest's topsoil carbon that is lost under long cultivation in the moist tropics. */
export const SOIL_LOSS_FRACTION = 0.17;

const DISCOUNT_YEARS = 20;

/** The share of an emission that falls in the `nth` year, counting the year of the loss as the first. */
export function discountShare(nth: number, discounting: 'linear' | 'equal'): number {
  if (nth < 1 || nth > DISCOUNT_YEARS) return 0;
  return discounting === 'equal' ? 1 / DISCOUNT_YEARS : (2 * (DISCOUNT_YEARS - nth) + 1) / DISCOUNT_YEARS ** 2;
}

/** Warming potentials over 100 years. */
export const GWP = {
  AR4: { n2o: 298, ch4: 25 },
  AR5: { n2o: 265, ch4: 28 },
  AR6: { n2o: 273, ch4: 29.8 },
};

export type Climate = 'wet' | 'dry' | 'unknown';
export type Origin = 'synthetic' | 'organic';

const DIRECT: Record<Climate, Record<Origin, number>> = {
  unknown: { synthetic: 0.01, organic: 0.01 },
  wet: { synthetic: 0.016, organic: 0.006 },
  dry: { synthetic: 0.005, organic: 0.005 },
};
const VOLATILISED: Record<Origin, number> = { synthetic: 0.11, organic: 0.21 };
const FROM_VOLATILISED = 0.01;
const LEACHED = 0.24;
const FROM_LEACHED = 0.011;

/** The N2O, direct and indirect, from a unit mass of nitrogen. */
export function nitrousOxide(origin: Origin, climate: Climate): number {
  const leaching = climate === 'dry' ? 0 : LEACHED * FROM_LEACHED;
  return (DIRECT[climate][origin] + VOLATILISED[origin] * FROM_VOLATILISED + leaching) * N2O_PER_NITROGEN;
}

export const CARBON_IN_UREA = 0.2;
export const NITROGEN_IN_UREA = 0.46;

export interface Fertiliser {
  /** Its share of nitrogen by mass; null where that varies too much to assume. */
  nitrogen: number | null;
  origin: Origin;
  /** The share of its nitrogen that is urea. */
  urea?: number;
}

/** By name, as patterns over folded text. The first match holds. */
export const FERTILISERS: [name: string, pattern: RegExp, Fertiliser][] = [
  ['UAN', /\buan\b|urea ammonium nitrate/, { nitrogen: 0.32, origin: 'synthetic', urea: 0.5 }],
  ['urea', /\b(urea|uree|ureia)\b/, { nitrogen: NITROGEN_IN_UREA, origin: 'synthetic', urea: 1 }],
  ['CAN', /^can\b|calcium ammonium nitrate/, { nitrogen: 0.27, origin: 'synthetic' }],
  ['ammonium nitrate', /ammonium nitrate/, { nitrogen: 0.34, origin: 'synthetic' }],
  ['ammonium sulphate', /ammonium sul(ph|f)ate|sul(ph|f)ate of ammonia/, { nitrogen: 0.21, origin: 'synthetic' }],
  ['calcium nitrate', /calcium nitrate/, { nitrogen: 0.155, origin: 'synthetic' }],
  ['DAP', /\bdap\b|di ?ammonium phosphate/, { nitrogen: 0.18, origin: 'synthetic' }],
  ['MAP', /\bmap\b|mono ?ammonium phosphate/, { nitrogen: 0.11, origin: 'synthetic' }],
  ['manure', /manure|slurry|litter/, { nitrogen: null, origin: 'organic' }],
  ['compost', /compost|\borganic\b/, { nitrogen: null, origin: 'organic' }],
  ['NPK', /\bnpk/, { nitrogen: 0.15, origin: 'synthetic' }],
  ['TSP', /\b(tsp|ssp)\b|super ?phosphate|rock phosphate/, { nitrogen: 0, origin: 'synthetic' }],
  ['potash', /\b(mop|sop|kcl|potash)\b|potassium (chloride|sul(ph|f)ate)/, { nitrogen: 0, origin: 'synthetic' }],
];

export interface Fuel {
  kgPerLitre: number;
  megajoulesPerKg: number;
  /** Kilograms for each terajoule. */
  co2: number;
  ch4: number;
  n2o: number;
}

export const FUELS: [name: string, pattern: RegExp, Fuel][] = [
  [
    'diesel',
    /^(diesel|gas ?oil|gazole)\b/,
    { kgPerLitre: 0.84, megajoulesPerKg: 43, co2: 74_100, ch4: 4.15, n2o: 28.6 },
  ],
  [
    'petrol',
    /^(petrol|gasolin[ea]|essence)\b/,
    { kgPerLitre: 0.74, megajoulesPerKg: 44.3, co2: 69_300, ch4: 80, n2o: 2 },
  ],
  ['LPG', /^(lpg|propane)\b/, { kgPerLitre: 0.54, megajoulesPerKg: 47.3, co2: 63_100, ch4: 5, n2o: 0.1 }],
];
