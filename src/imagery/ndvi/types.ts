import type { Feature, Geometry } from 'geojson';
import type { TimeInput } from '../../geo/time.js';
import type { ReadOptions } from '../../plots/options.js';
import type { PlotError } from '../../plots/plot.js';
import type { CollectionInput, ImageryOptions, SceneSummary } from '../collections/types.js';

/** A start and an end, both included, or `start/end`. */
export type PeriodInput = TimeInput | readonly [TimeInput, TimeInput];

export interface NdviOptions extends ReadOptions, ImageryOptions {
  collection: CollectionInput;
  /** Both included. Default: every date, or with `before` and `after` those two periods. */
  from?: TimeInput;
  to?: TimeInput;
  /** Two periods to compare. */
  before?: PeriodInput;
  after?: PeriodInput;
  /** Leaves out scenes with a greater percentage of cloud overall. */
  maxCloudCoverage?: number;
  /** The bands a and b of (a − b) ÷ (a + b). Default: near infrared and red. */
  bands?: readonly [string, string];
  /** The band, and its values that are not clear. Default: `SCL`, with 0, 1, 3, 8, 9 and 10. */
  mask?: { band?: string; classes?: number[] } | false;
}

export interface NdviDate {
  /** A day in UTC. */
  date: string;
  /** The mean of the clear cells, each weighted by its covered share. Null without any. */
  mean: number | null;
  /** The share of the plot that is clear, 0 to 1. */
  clear: number;
}

export interface NdviPeriod {
  from: string;
  to: string;
  /** The mean of its dates, each weighted by its clear share. */
  mean: number | null;
  /** How many dates have clear cells, and the one with the most. */
  dates: number;
  clearest: string | null;
}

export interface NdviChange {
  before: NdviPeriod;
  after: NdviPeriod;
  /** After minus before. Null unless both have clear cells. */
  difference: number | null;
}

export interface NdviProperties {
  plotid: string;
  /** Oldest first. */
  ndvi: NdviDate[];
  /** Only with `before` and `after`. */
  ndvi_change?: NdviChange;
  /** True if a scene could not be read here, or the plot could not be measured. */
  incomplete: boolean;
  /** Why a figure is missing or incomplete. */
  reason: string | null;
  error: PlotError | null;
}

export type NdviFeature = Feature<Geometry | null, NdviProperties>;

export interface NdviRun {
  collection: string;
  bands: [string, string];
  mask: { band: string; classes: number[] } | null;
  /** Every scene that was read, oldest first. */
  scenes: SceneSummary[];
}

export interface NdviResult {
  type: 'FeatureCollection';
  /** One for every input feature, in input order. */
  features: NdviFeature[];
  run: NdviRun;
}
