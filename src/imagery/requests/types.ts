import type { Polygonal } from '../../geo/bbox-polygons.js';
import type { MosaickingOrder, Unit } from '../collections/catalog.js';
import type { CollectionInput, ImageryOptions, SceneSummary } from '../collections/types.js';
import type { Size } from '../sampling/area.js';
import type { Resampling } from '../sampling/interpolate.js';
import type { Mosaicking, ScriptLimits } from '../script/types.js';

export const COG = 'image/tiff; application=geotiff; profile=cloud-optimized';
export const FORMATS = ['image/png', 'image/jpeg', 'image/tiff', COG, 'application/json'] as const;
export type ResponseFormat = (typeof FORMATS)[number];

export interface RequestData {
  /** Chooses among the `collections` of the options. */
  type: string;
  /** Its `datasource` in a script. */
  id?: string;
  dataFilter?: {
    /** Both ends are included, and may be left out or `..`. */
    timeRange?: { from?: string; to?: string };
    maxCloudCoverage?: number;
    mosaickingOrder?: MosaickingOrder;
  };
  processing?: { upsampling?: Resampling; downsampling?: Resampling; harmonizeValues?: boolean };
}

export interface RequestInput {
  bounds?: { bbox?: readonly number[]; geometry?: Polygonal; properties?: { crs?: string | number } };
  data: RequestData[];
}

export interface RequestedResponse {
  /** An output of the script, or `userdata`. Default `default`. */
  identifier?: string;
  format?: { type: ResponseFormat; quality?: number };
}

/** The body of a request to Sentinel Hub's Process API. */
export interface ProcessRequest {
  input: RequestInput;
  output?: Size & { responses?: RequestedResponse[] };
  evalscript: string;
}

export interface HistogramRequest {
  nBins?: number;
  binWidth?: number;
  bins?: number[];
  lowEdge?: number;
  highEdge?: number;
}

/** By band, or `default`. */
export interface Calculation {
  statistics?: Record<string, { percentiles?: { k: number[] } }>;
  histograms?: Record<string, HistogramRequest>;
}

/** The body of a request to Sentinel Hub's Statistical API. */
export interface StatisticsRequest {
  input: RequestInput;
  aggregation: Size & {
    timeRange: { from: string; to: string };
    aggregationInterval: { of: string; lastIntervalBehavior?: 'SKIP' | 'SHORTEN' | 'EXTEND' };
    evalscript: string;
  };
  /** By output, or `default`. */
  calculations?: Record<string, Calculation>;
}

export interface RequestOptions extends ImageryOptions {
  /** The collection for each `type` of the request's data. */
  collections?: Record<string, CollectionInput>;
  /** The collection for any other type. */
  collection?: CollectionInput;
  /** The most pixels to a side. Default 2500. */
  maxSize?: number;
  scriptLimits?: Partial<ScriptLimits>;
}

/** What one input of a script was given. */
export interface UsedInput {
  id: string;
  type: string;
  mosaicking: Mosaicking;
  /** By band. */
  units: Record<string, Unit>;
  /** How many samples each pixel had. */
  samples: number;
  /** Those that the script kept, in order of precedence. */
  scenes: SceneSummary[];
}
