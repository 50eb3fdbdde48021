// Emissions from the forest that a plot lost: its biomass and its soil carbon.
import type { LossInYear, LossValues } from '../../deforestation/loss-values.js';
import type { Layer } from '../../stack/types.js';
import { Missing, type Maybe } from '../missing.js';
import { CARBON_FRACTION, CO2_PER_CARBON, ROOT_SHOOT, SOIL_LOSS_FRACTION } from './factors.js';

/** A layer of carbon stock, with the places of its band and of its error band among those that were summed. */
export interface Stock {
  layer: Layer;
  band: number;
  errorBand?: number;
}

/** One year's loss, with the stock that stood on it. */
export interface Release {
  year: number | null;
  /** Tonnes of CO2: in all, and the part of that from roots. */
  total: number;
  belowGround: number;
  /** One standard deviation of the total. */
  deviation: Maybe<number>;
  /** Hectares of the loss where the layer has no data. */
  unmeasuredArea: number;
}

/** Tonnes on a hectare. A greater mean is some mark for no data that the file does not declare. */
const GREATEST_STOCK = 5000;
/** Hectares. */
const ROUNDING = 1e-8;

/** Tonnes of CO2 for each tonne of the layer's own unit: from what it shows, and from the roots under that. */
export function co2Factors(layer: Layer): [shown: number, roots: number] {
  if (layer.role === 'soil_carbon') return [(layer.lossFraction ?? SOIL_LOSS_FRACTION) * CO2_PER_CARBON, 0];
  const aboveGround = (layer.carbonFraction ?? CARBON_FRACTION) * CO2_PER_CARBON;
  return [aboveGround, aboveGround * (layer.rootShoot ?? ROOT_SHOOT)];
}

/** The layers that may show a loss's stock, the most suitable first. One without a year is taken to be early enough. */
function before(stocks: readonly Stock[], year: number): Stock[] {
  const suitability = ({ layer }: Stock): number => (layer.year ?? 0) - (layer.fallback ? 10_000 : 0);
  return stocks.filter(({ layer }) => (layer.year ?? 0) < year).sort((a, b) => suitability(b) - suitability(a));
}

function releaseOf(loss: LossInYear, candidates: Stock[], { faults }: LossValues): Maybe<Release> {
  const covered = ({ band }: Stock): number => loss.bands[band].area;
  const most = Math.max(...candidates.map(covered));
  const chosen = candidates.findIndex((stock) => faults[stock.band] ?? covered(stock) >= most - ROUNDING);
  const { layer, band, errorBand } = candidates[chosen];
  if (faults[band]) return Missing.unread(layer, faults[band].message);
  const { sum, area } = loss.bands[band];
  if (sum < 0 || sum > GREATEST_STOCK * area) {
    return new Missing(`The layer ${layer.id} has impossible values on the loss; give its "nodata" in the stack.`);
  }
  const [shown, roots] = co2Factors(layer);
  const deviation = (): Maybe<number> => {
    if (area === 0) return 0;
    if (errorBand === undefined) return new Missing(`The layer ${layer.id} has no error band.`);
    if (faults[errorBand]) return Missing.unread(layer, faults[errorBand].message);
    const error = loss.bands[errorBand];
    if (error.area === 0) return new Missing(`The error band of ${layer.id} has no data on the loss.`);
    // Neighbouring cells err together, so their deviations add up; adding variances would promise too much.
    return (error.sum / error.area) * area * (shown + roots);
  };
  const unmeasuredArea = loss.area - area > ROUNDING ? loss.area - area : 0;
  return {
    year: loss.year,
    total: sum * (shown + roots),
    belowGround: sum * roots,
    deviation: deviation(),
    unmeasuredArea,
  };
}

/** A plot's releases from layers of one `role`. Loss without a date counts from `firstYear`, the earliest it can be. */
export function releasesOf(
  values: LossValues,
  stocks: readonly Stock[],
  role: string,
  firstYear: number,
): Maybe<Release[]> {
  const releases: Release[] = [];
  for (const loss of values.years) {
    const year = loss.year ?? firstYear;
    const candidates = before(stocks, year);
    if (candidates.length === 0) return new Missing(`No ${role} layer is from before the loss of ${year}.`);
    const release = releaseOf(loss, candidates, values);
    if (release instanceof Missing) return release;
    releases.push(release);
  }
  const isBlank = releases.every(({ unmeasuredArea }, at) => unmeasuredArea === values.years[at].area);
  return releases.length > 0 && isBlank ? new Missing(`No ${role} layer has data on the loss.`) : releases;
}
