import type { Feature, Geometry } from 'geojson';
import type { PlotError } from '../plots/plot.js';
import type { AnalysisOptions } from './analyses/options.js';
import type { AnalysisProperties } from './analyses/result.js';
import type { LayerStack } from './stack/types.js';

export type DeforestationAlert = 'critical' | 'non-critical' | 'no deforestation';
export type Confidence = 'very low' | 'low' | 'medium' | 'high' | 'very high';

/** The thresholds that turn areas into a confidence and an alert. Areas are hectares; shares run from 0 to 1. */
export interface Rule {
  /** A smaller noncompliance area counts as none. */
  negligibleArea: number;
  /** From here a loss is critical, whatever else holds. */
  criticalArea: number;
  /** From here a loss earns a confidence point, and is critical if it is a large share or of high confidence. */
  significantArea: number;
  /** The share of the plot from which a significant loss is critical. */
  criticalShare: number;
  /** A confidence point needs this share of the loss in cells wholly inside the plot. */
  interiorShare: number;
  /** A confidence point needs this agreement. */
  agreement: number;
  /** A confidence point needs two loss layers that each see this share of the loss. */
  corroboratedShare: number;
  /** A plot with more than this share unobserved is not cleared. */
  unobservedShare: number;
}

export interface LayerResult {
  /** Hectares where the layer says yes. Null if the plot was not measured. */
  area: number | null;
  /** Hectares where the layer has data. */
  observed_area: number | null;
  version?: string;
  credit?: string;
}

/** What `check` finds for one plot. Areas are hectares, and null if the plot could not be measured. */
export interface CheckProperties extends AnalysisProperties {
  plotid: string;
  /** Null if the plot could not be measured, or too much of it was not observed to clear it. */
  deforestation_alert: DeforestationAlert | null;
  /** One sentence that says why. */
  reason: string;
  area: number | null;
  area_source: 'measured' | 'declared' | 'assumed' | null;
  forest_area: number | null;
  noncompliance_area: number | null;
  unobserved_area: number | null;
  agreement: number | null;
  confidence: Confidence | null;
  /** The noncompliance area by the year of its first loss; `undated` holds what only undated layers saw. */
  loss_by_year: Record<string, number>;
  /** Loss inside the window but up to 2020-12-31, by year. It never counts against the plot. */
  earlier_loss_by_year: Record<string, number>;
  /** The first and last day on which the noncompliance area can have been lost. */
  deforestation_start: string | null;
  deforestation_end: string | null;
  /** The last day of the window that a loss layer with data here observes. */
  last_observed: string | null;
  layers: Record<string, LayerResult>;
  /** True if a layer could not be read here, or the plot could not be measured. */
  incomplete: boolean;
  unread_layers: string[];
  /** Layers in another reference system, sampled by nearest cell instead of cut exactly. */
  sampled_layers: string[];
  error: PlotError | null;
  /** The name of the thresholds used. */
  rule: string;
  /** The other input properties. */
  metadata: Record<string, unknown>;
}

export type CheckFeature = Feature<Geometry | null, CheckProperties>;

/** How results were made: all that is needed, with the plots, to compute them again. */
export interface CheckRun {
  /** The version of Plotproof. */
  version: string;
  from: string;
  to: string;
  /** The analyses that were asked for. */
  stats: string[];
  rule: Rule;
  /** The options of the analyses, as far as they are plain data. */
  options?: AnalysisOptions;
  /** The stack with its sources resolved. A source given as a `File` or as bytes appears by its name. */
  stack: LayerStack<string>;
}

export interface CheckResult {
  type: 'FeatureCollection';
  /** One for every input feature, in input order. */
  features: CheckFeature[];
  run: CheckRun;
}
