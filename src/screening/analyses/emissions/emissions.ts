import type { ReadOptions } from '../../../plots/options.js';
import type { Band } from '../../../raster/mosaic.js';
import { lossValues } from '../../deforestation/loss-values.js';
import type { CheckProperties } from '../../result.js';
import type { Layer } from '../../stack/types.js';
import type { Analysis, Screened, Screening } from '../analysis.js';
import { readBest, readByYear, type Reading } from '../cells/classes.js';
import { derive, Missing, type Figures, type Maybe } from '../missing.js';
import type { AnalysisOptions } from '../options.js';
import type { EmissionProperties } from '../result.js';
import { discountShare } from './factors.js';
import { farmRates, type FarmRates } from './farm.js';
import { co2Factors, releasesOf, type Release, type Stock } from './land-use.js';
import { statedTonnes } from './production.js';

const NO_YIELD = new Missing(
  'Neither input_payload (cft_payload.crop.yield) nor the file of plots gives a mass of product.',
);
const NO_PRODUCT = new Missing('The plot produces nothing.');
const NO_YEAR = new Missing('No biomass layer has a "year".');
const NOT_SEEN = new Missing('Too much of the plot is unobserved to say that it lost no forest.');
const NO_FERTILISERS = new Missing('input_payload has no cft_payload.fertilisers.');
const NO_MACHINERY = new Missing('input_payload has no cft_payload.machinery.');
const NO_FARM_DATA = new Missing('input_payload has neither cft_payload.fertilisers nor cft_payload.machinery.');
const STOCK_SCALE = { range: [0, 5000] as [number, number] };

const yearOf = (date: string | null): number => Number(date?.slice(0, 4));

function sumOf(releases: Maybe<Release[]>, amount: (release: Release) => Maybe<number>): Maybe<number> {
  return derive(releases, (list) =>
    list.map(amount).reduce<Maybe<number>>((sum, each) => derive(sum, (a) => derive(each, (b) => a + b)), 0),
  );
}

function perTonne(amount: Maybe<number>, tonnes: Maybe<number>): Maybe<number> {
  return derive(amount, (co2) => derive(tonnes, (product) => (product > 0 ? co2 / product : NO_PRODUCT)));
}

function farmFigures(
  { fertiliser, urea, fuel }: FarmRates,
  area: number,
  tonnes: Maybe<number>,
): Partial<Figures<EmissionProperties>> {
  const rate = fertiliser === null && fuel === null ? NO_FARM_DATA : (fertiliser ?? 0) + (urea ?? 0) + (fuel ?? 0);
  const total = derive(rate, (each) => each * area);
  return {
    non_biomass_tco2eyear: total,
    fertiliser_tco2eyear: fertiliser === null ? NO_FERTILISERS : fertiliser * area,
    urea_tco2eyear: urea === null ? NO_FERTILISERS : urea * area,
    fuel_tco2eyear: fuel === null ? NO_MACHINERY : fuel * area,
    non_biomass_tco2ehayear: rate,
    non_biomass_tco2etonne: perTonne(total, tonnes),
  };
}

function standingStock(years: Reading[]): Record<string, number> {
  return Object.fromEntries(
    years.map(({ layer, sum, validArea }) => [layer.year as number, (sum / validArea) * co2Factors(layer)[0]]),
  );
}

export function emissions(
  { stack, setup, window }: Screening,
  options: AnalysisOptions & ReadOptions,
): Analysis<EmissionProperties> {
  const { discounting = 'linear', reportingYear = yearOf(window.to), nonBiomass } = options;
  const farm = farmRates(options);
  if (farm.uncounted.length > 0) {
    options.onWarning?.(
      `the non-biomass emissions leave out these parts of input_payload: ${farm.uncounted.join(', ')}`,
    );
  }
  const withRole = (role: string): Layer[] => stack.layers.filter((layer) => layer.role === role);
  const bands: Band[] = [];
  const stocksOf = (role: string): Stock[] =>
    withRole(role).map((layer) => ({
      layer,
      band: bands.push(layer) - 1,
      errorBand: layer.error && bands.push(layer.error) - 1,
    }));
  const stocks = { biomass: stocksOf('biomass'), soil_carbon: stocksOf('soil_carbon') };
  const dated = withRole('biomass').filter(({ year }) => year !== undefined);

  /** Loss without a date is put as near to the reporting year as it can be, where its share is greatest. */
  const inReportingYear =
    ({ deforestation_start: start, deforestation_end: end }: CheckProperties) =>
    ({ year, total }: Release): number =>
      total *
      discountShare(
        reportingYear + 1 - (year ?? Math.min(Math.max(reportingYear, yearOf(start)), yearOf(end))),
        discounting,
      );

  return async ({ engine, batch, results }: Screened) => {
    const valuesOf = bands.length > 0 ? await lossValues(engine, batch, setup, results, bands) : undefined;
    const stockOf = await readByYear(engine, batch.shapes, dated, 'biomass', STOCK_SCALE);
    const removalsOf = await readBest(engine, batch.shapes, withRole('removals'), 'removals', () => STOCK_SCALE);
    const tonnesOf = statedTonnes(batch.plots, options);
    return (plot) => {
      const result = results[plot];
      const area = result.area as number;
      const released = (role: keyof typeof stocks): Maybe<Release[]> => {
        if (!valuesOf || stocks[role].length === 0) return Missing.layer(role);
        if (result.deforestation_alert === null) return NOT_SEEN;
        return releasesOf(valuesOf(plot), stocks[role], role, yearOf(result.deforestation_start));
      };
      const [biomass, soil] = [released('biomass'), released('soil_carbon')];
      const total = sumOf(biomass, (release) => release.total);
      const yearly = sumOf(biomass, inReportingYear(result));
      const tonnes = farm.yield === null ? (tonnesOf(plot) ?? NO_YIELD) : farm.yield * area;
      return {
        luc_tco2e: total,
        luc_agb_tco2e: sumOf(biomass, (release) => release.total - release.belowGround),
        luc_bgb_tco2e: sumOf(biomass, (release) => release.belowGround),
        luc_uncertainty_sd: sumOf(biomass, (release) => release.deviation),
        luc_tco2e_by_year: derive(biomass, (list) =>
          Object.fromEntries(list.map((release) => [release.year ?? 'undated', release.total])),
        ),
        luc_unmeasured_area: sumOf(biomass, (release) => release.unmeasuredArea),
        luc_tco2eha: derive(total, (co2) => co2 / area),
        luc_tco2eyear: yearly,
        luc_tco2ehayear: derive(yearly, (co2) => co2 / area),
        luc_tco2etonne: perTonne(yearly, tonnes),
        soc_tco2e: sumOf(soil, (release) => release.total),
        soc_tco2eyear: sumOf(soil, inReportingYear(result)),
        soc_unmeasured_area: sumOf(soil, (release) => release.unmeasuredArea),
        removals_tco2eyear: derive(removalsOf(plot), ({ sum }) => sum),
        annual_agb_tco2eha:
          dated.length === 0 && stocks.biomass.length > 0 ? NO_YEAR : derive(stockOf(plot), standingStock),
        production_tonnes: tonnes,
        ...(nonBiomass && farmFigures(farm, area, tonnes)),
      };
    };
  };
}
