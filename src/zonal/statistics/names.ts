import { PlotproofError } from '../../core/errors.js';

/** A plot's statistics. Only those that were asked for are present. With no valid cell, `count` is 0 and most are null. */
export interface Statistics {
  /** The sum of the covered fractions of valid cells. */
  count?: number | null;
  sum?: number | null;
  mean?: number | null;
  min?: number | null;
  max?: number | null;
  /** Of the population, weighted by cover. */
  stdev?: number | null;
  median?: number | null;
  /** A percentile, such as `p90` or `p2.5`. */
  [percentile: `p${number}`]: number | null;
  mode?: number | null;
  /** The cover in each bin, or without `bins` of each value. */
  histogram?: number[] | Record<string, number> | null;
  /** The hectares of each value. */
  class_area?: Record<string, number> | null;
  /** The mean weighted by the true area of each cell's covered part. */
  area_mean?: number | null;
  /** Weighted by cover times the `weights` raster. */
  weighted_mean?: number | null;
  weighted_sum?: number | null;
  /** Hectares: of the plot, and of its parts with data, without data, and beyond the raster. */
  area?: number | null;
  valid_area?: number | null;
  nodata_area?: number | null;
  outside_area?: number | null;
}

export type Statistic = keyof Statistics;

/** What each statistic needs of the kernels, beyond a count and a sum. */
const NEEDS: Record<string, 'nothing' | 'details' | 'tally' | 'areas' | 'weights'> = {
  count: 'nothing',
  sum: 'nothing',
  mean: 'nothing',
  area: 'nothing',
  min: 'details',
  max: 'details',
  stdev: 'details',
  median: 'tally',
  mode: 'tally',
  histogram: 'tally',
  class_area: 'tally',
  area_mean: 'areas',
  valid_area: 'areas',
  nodata_area: 'areas',
  outside_area: 'areas',
  weighted_mean: 'weights',
  weighted_sum: 'weights',
};

export const DEFAULT_STATISTICS: readonly Statistic[] = ['count', 'sum', 'mean', 'min', 'max', 'stdev'];
export const STATISTIC_NAMES = `${Object.keys(NEEDS).join(', ')}, or a percentile such as p90`;

/** The share, from 0 to 1, that a percentile's name stands for. */
export function shareOf(name: string): number | undefined {
  if (name === 'median') return 0.5;
  return /^p(100|\d\d?(\.\d+)?)$/.test(name) ? Number(name.slice(1)) / 100 : undefined;
}

/** Refuses a name that is no statistic. */
export function needOf(name: string): (typeof NEEDS)[string] {
  if (Object.hasOwn(NEEDS, name)) return NEEDS[name];
  if (shareOf(name) !== undefined) return 'tally';
  throw new PlotproofError('invalid_option', `"${name}" is not a statistic; expected ${STATISTIC_NAMES}`);
}
