import type { Feature, Geometry, Position } from 'geojson';
import type { RunOptions } from '../../core/run.js';
import type { NormalizedProperties, NormalizeMetadata, NormalizeOptions } from '../normalize/types.js';

export interface Issue {
  code: string;
  /** `error`: the EU Information System would refuse it, or it cannot be the plot. `warning`: it deserves a look. */
  severity: 'error' | 'warning';
  message: string;
  /** Where it is: longitude and latitude. */
  position?: Position;
}

export interface Thresholds {
  /** A sharper corner is reported, in degrees. Default 30. */
  angle: number;
  /** A longer edge is reported, in metres. Default 1000. */
  distance: number;
  /** Two plots overlap if they share this much of the smaller one, from 0 to 1. Default 0.5. */
  overlapThreshold: number;
  /** A plot that is farther from every other is reported, in metres. Default 250,000. */
  maxDistance: number;
  /** A smaller plot is reported, in hectares. Default 0.1. */
  minArea: number;
  /** A shorter edge is reported, in metres. Default 10. */
  minLength: number;
  /** Coordinates need this many decimals. Default 6. */
  minPrecision: number;
}

export interface ValidatedProperties extends NormalizedProperties {
  issues: Issue[];
  /** False if any issue is an error. */
  valid: boolean;
  /** From 0 to 1: none with an error, and less for each warning. */
  confidence_score: number;
}

export type ValidatedFeature = Feature<Geometry | null, ValidatedProperties>;

/** What an extra check finds for one feature. */
export interface Finding {
  issues?: Issue[];
  /** Added to the feature's properties. A `confidence_score` among them is lowered by the feature's issues. */
  properties?: Record<string, unknown>;
}

/** A further check. It is called with the features a batch at a time, and answers for each of them, in order. */
export type ExtraCheck = (features: ValidatedFeature[], run: RunOptions) => Promise<(Finding | undefined)[]>;

export interface ValidateOptions extends NormalizeOptions, Partial<Thresholds> {
  /** Returns only this many features, ranked by `confidence_score`. Default: all, in input order. */
  limit?: number;
  checks?: readonly ExtraCheck[];
}

/** Counts over all features, also those that `limit` leaves out. */
export interface ValidationSummary {
  total: number;
  valid: number;
  with_errors: number;
  with_warnings: number;
  returned: number;
  /** How many features have each code. */
  issue_counts: Record<string, number>;
  thresholds: Thresholds;
}

export interface ValidateResult {
  type: 'FeatureCollection';
  features: ValidatedFeature[];
  properties: ValidationSummary;
  metadata: NormalizeMetadata;
}
