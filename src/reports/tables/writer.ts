import type { Feature, Geometry } from 'geojson';
import type { CheckRun } from '../../screening/result.js';
import type { Spool } from './spool.js';

export type Row = Feature<Geometry | null, object | null>;
export type Chunks = AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>;

export interface WriteOptions {
  /** Adds a `wkt` column to CSV and XLSX. The other formats always hold the geometry. */
  geometry?: boolean;
  /** Kept by GeoJSON and XLSX. A function is asked after the last row. */
  run?: CheckRun | (() => CheckRun | undefined);
  /** Where rows wait for the header. Default: in memory. */
  spool?: Spool;
  signal?: AbortSignal;
}

export type Writer = (
  chunks: AsyncIterable<readonly Row[]>,
  options: WriteOptions,
) => AsyncIterable<string | Uint8Array>;

export function runOf({ run }: WriteOptions): CheckRun | undefined {
  return typeof run === 'function' ? run() : run;
}
