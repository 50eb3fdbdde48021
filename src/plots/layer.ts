import type { IdentifierHints } from './identify.js';
import type { Column } from './mapping/fields.js';
import type { PlotError } from './plot.js';

/** One feature or row as a reader found it. Nothing in it has been checked. */
export interface PlotRecord {
  geometry?: unknown;
  properties?: unknown;
  id?: unknown;
  /** The name of its reference system, where that is not its layer's. */
  crs?: string;
  /** Its first row or line in the file, from 1. */
  row?: number;
  /** How many rows it is made of. Default 1. */
  rowCount?: number;
  error?: PlotError;
}

/** A row of a table that holds no plot. */
export interface SkippedRow {
  row: number;
  reason: 'title' | 'header' | 'empty' | 'total' | 'note';
  text: string;
}

/** Records that share their columns: a file, a sheet, or a table of a GeoPackage. */
export interface Layer extends IdentifierHints {
  /** What messages call it. */
  name: string;
  format: string;
  crs?: string;
  records: AsyncIterable<PlotRecord[]> | Iterable<PlotRecord[]>;
  /** Set for a table, whose reader has already settled the axis order and asked any language model. */
  table?: {
    /** All its columns, those that hold the location too. */
    columns: Column[];
    /** Grows while the records are read. */
    skipped: SkippedRow[];
    /** Set if it has no coordinates, but addresses or towns. */
    addressesOnly: boolean;
  };
}

export type Layers = AsyncIterable<Layer> | Iterable<Layer>;

/** How many records a reader hands over at a time. */
export const BATCH_SIZE = 1000;

export function* inBatches<T>(items: Iterable<T>): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

export function unreadable(message: string): PlotError {
  return { code: 'unreadable', message };
}

/** Looks at the first items of a stream of batches. `all` then gives every batch, from the first. */
export async function peek<T>(
  batches: AsyncIterable<T[]> | Iterable<T[]>,
  count: number,
): Promise<{ head: T[]; all: AsyncIterable<T[]> }> {
  const stream = (async function* () {
    yield* batches;
  })();
  const seen: T[][] = [];
  for (let items = 0; items < count;) {
    const next = await stream.next();
    if (next.done) break;
    seen.push(next.value);
    items += next.value.length;
  }
  async function* all(): AsyncGenerator<T[]> {
    yield* seen.splice(0);
    yield* stream;
  }
  return { head: seen.flat().slice(0, count), all: all() };
}
