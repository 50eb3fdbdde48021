import type { RasterSource } from '../../raster/mosaic-source.js';
import type { FileInput } from '../../core/byte-source.js';

/** Which values mean yes. Where several keys are given, all must hold. */
export interface Where {
  gt?: number;
  /** Both ends included. */
  between?: [number, number];
  in?: number[];
}

/** How a value dates a loss. 0 is no loss. */
export type DateEncoding =
  /** The value plus `offset` is the year. */
  | { encoding: 'year'; offset?: number }
  /** Days since `epoch`. */
  | { encoding: 'days'; epoch: string }
  /** The day of `year`, from 1. */
  | { encoding: 'dayOfYear'; year: number }
  /** The last two digits of the year × 1000, plus the day of the year. */
  | { encoding: 'yyddd' }
  /** Confidence × 10000, plus days since `epoch` (default 2014-12-31). */
  | { encoding: 'confidenceDays'; epoch?: string; minConfidence?: number };

/** One band of a raster or mosaic. */
export interface Band<File = FileInput> {
  source: RasterSource<File>;
  /** From 1. Default 1. */
  band?: number;
  /** Replaces the file's nodata value; null means that it has none. */
  nodata?: number | null;
  /** Replaces the file's reference system: an EPSG code, a proj string or WKT. */
  crs?: string | number;
}

export interface Layer<File = FileInput> extends Band<File> {
  id: string;
  role: string;
  where?: Where;
  /** The layer says no where this matches. */
  unless?: Band<File> & { where?: Where };
  /** Keeps only 8-connected patches larger than this. */
  minPatchHa?: number;
  dates?: DateEncoding;
  /** The first and last day that a loss layer observes. */
  covers?: [string, string];
  /** Counts only where no other layer of its role has data. */
  fallback?: boolean;
  /** For a biomass layer: the root-to-shoot ratio. */
  rootShoot?: number;
  credit?: string;
  version?: string;
}

export interface LayerStack<File = FileInput> {
  /** The version of the stack format. Default 1. */
  format?: 1;
  name?: string;
  /** Set on made-up data, so that whatever shows it says so. */
  synthetic?: boolean;
  layers: Layer<File>[];
}
