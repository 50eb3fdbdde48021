import { PlotproofError } from '../../core/errors.js';
import { loadKernels } from '../../core/load-kernels.js';
import type { Shapes } from '../../geo/shapes.js';
import type { Band } from '../../raster/mosaic.js';
import type { Engine } from '../engine.js';
import { areaFactor, measure, type Measure, type Measured } from '../measure.js';
import { describeDistribution } from './distribution.js';
import { needOf, type Statistic, type Statistics } from './names.js';
import { ENTRY_LENGTH, mergeMoments, Moment, MOMENTS, type StatisticsSetup } from './partials.js';

export interface ZonalRequest {
  values: Band;
  stats: readonly Statistic[];
  /** For `weighted_mean` and `weighted_sum`. */
  weights?: Band;
  /** The ascending edges of the histogram's bins. */
  bins?: readonly number[];
}

export interface ZonalFigures extends Omit<Measured, 'figures'> {
  /** Writes a plot's statistics into an object, in the order asked, and returns that. */
  statistics<Target extends Statistics>(plot: number, into: Target): Target;
}

export function checkZonalRequest({ stats, weights, bins }: ZonalRequest): void {
  const refuse = (message: string): never => {
    throw new PlotproofError('invalid_option', message);
  };
  if (typeof stats === 'string' || stats.length === 0) refuse('stats must be a list of at least one statistic');
  const weighted = stats.filter((name) => needOf(name) === 'weights');
  if (weighted.length > 0 && !weights) refuse(`${weighted[0]} needs a raster of weights (--weights)`);
  if (weighted.length === 0 && weights)
    refuse('weights serve only weighted_mean and weighted_sum; ask for one of these');
  if (bins && !(bins.length > 1 && bins.every((edge, i) => (i === 0 ? !Number.isNaN(edge) : edge > bins[i - 1])))) {
    refuse(`bins is ${bins.join(',')}; expected two or more edges, ascending`);
  }
}

/** Each statistic that comes from a plot's figures, which begin at `at`. */
type Formula = (figures: Float64Array, at: number, area: number) => number | null;

const ifValid =
  (formula: Formula): Formula =>
  (figures, at, area) =>
    figures[at + Moment.count] > 0 ? formula(figures, at, area) : null;

const hectares = (figures: Float64Array, at: number, area: number, moment: number): number =>
  Math.min(area, figures[at + moment] * areaFactor(area, figures[at + Moment.area]));

const FORMULAS: Partial<Record<Statistic, Formula>> = {
  count: (figures, at) => figures[at + Moment.count],
  sum: ifValid((figures, at) => figures[at + Moment.sum]),
  mean: ifValid((figures, at) => figures[at + Moment.sum] / figures[at + Moment.count]),
  min: ifValid((figures, at) => figures[at + Moment.min]),
  max: ifValid((figures, at) => figures[at + Moment.max]),
  stdev: ifValid((figures, at) =>
    figures[at + Moment.min] === figures[at + Moment.max]
      ? 0
      : Math.sqrt(figures[at + Moment.spread] / figures[at + Moment.count]),
  ),
  area_mean: ifValid((figures, at) => figures[at + Moment.areaSum] / figures[at + Moment.validArea]),
  weighted_sum: ifValid((figures, at) => figures[at + Moment.weightedSum]),
  weighted_mean: (figures, at) =>
    figures[at + Moment.weight] === 0 ? null : figures[at + Moment.weightedSum] / figures[at + Moment.weight],
  area: (_figures, _at, area) => area,
  valid_area: (figures, at, area) => hectares(figures, at, area, Moment.validArea),
  nodata_area: (figures, at, area) =>
    hectares(figures, at, area, Moment.insideArea) - hectares(figures, at, area, Moment.validArea),
  outside_area: (figures, at, area) =>
    figures[at + Moment.insideArea] === figures[at + Moment.area] && figures[at + Moment.area] > 0
      ? 0
      : area - hectares(figures, at, area, Moment.insideArea),
};

/** Statistics of a band under shapes whose hectares are `areas`. */
export async function zonalShapes(
  engine: Engine,
  { shapes, areas }: { shapes: Shapes; areas: Float64Array },
  { values, stats, weights, bins }: ZonalRequest,
  onProgress?: (share: number) => void,
): Promise<ZonalFigures> {
  const needs = new Set(stats.map(needOf));
  const tallied = needs.has('tally');
  const how: Measure<StatisticsSetup> = {
    name: 'statistics',
    setup: { detailed: needs.has('details'), weighted: needs.has('weights'), tallied },
    width: MOMENTS,
    wholePlots: needs.has('areas') || stats.includes('class_area'),
    takesRaw: !tallied && !needs.has('areas') && !needs.has('weights'),
    leadingInput: 0,
    merge: mergeMoments,
    onProgress,
  };
  const distributions = new Map<number, Statistics>();
  if (tallied) {
    const kernels = await loadKernels();
    how.listLength = (pieces, from) => ENTRY_LENGTH * pieces[from + Moment.distinct];
    how.onLists = (plot, lists, figures) => {
      if (figures[Moment.count] === 0) return;
      const found = describeDistribution(kernels, lists, figures[Moment.count], stats, bins);
      const { class_area: classes = {} } = found;
      for (const value in classes) classes[value] *= areaFactor(areas[plot], figures[Moment.area]);
      distributions.set(plot, found);
    };
  }
  const { figures, ...notes } = await measure(
    engine,
    shapes,
    [{ band: values }, ...(weights ? [{ band: weights }] : [])],
    how,
  );
  const formulas = stats.map((name) => FORMULAS[name]);
  return {
    ...notes,
    statistics(plot, into) {
      stats.forEach((name, i) => {
        const formula = formulas[i];
        (into as Record<Statistic, unknown>)[name] = formula
          ? formula(figures, plot * MOMENTS, areas[plot])
          : (distributions.get(plot)?.[name] ?? null);
      });
      return into;
    },
  };
}
