import type { ByteSource } from '../../core/byte-source.js';
import { mapLimited, memo } from '../../core/collections.js';
import { hasCode, PlotproofError } from '../../core/errors.js';
import type { Lru } from '../../core/lru.js';
import type { RasterCache } from './cache.js';
import { mergeRanges, type ByteRange, type MergedRange } from './merge-ranges.js';
import { concatBytes } from './request.js';

const PAGE_BYTES = 16 * 1024;
const READS_AT_ONCE = 6;
/** After this many failed reads in a row a source is left alone for a while, so that a dead server fails fast. */
const FAILURES_BEFORE_REST = 3;
const REST_MS = 10_000;

/** Merged reads that later requests will need too. The readers of one run share it, which bounds their memory. */
export type ReadAhead = Lru<MergedRange, Promise<Uint8Array>>;

const keyOf = ({ offset, length }: ByteRange): string => `${offset}+${length}`;

/** Reads many ranges of one file in few requests, through the cache if there is one. */
export class RangeReader {
  readonly source: ByteSource;
  private readonly options: { readAhead: ReadAhead; cache?: RasterCache; signal?: AbortSignal };
  private readonly pages = new Map<number, Promise<Uint8Array>>();
  /** The merged read that each expected range belongs to, by its offset. */
  private readonly planned = new Map<number, MergedRange>();
  private failures = 0;
  private rest?: { until: number; cause: unknown };

  constructor(source: ByteSource, options: RangeReader['options']) {
    this.source = source;
    this.options = options;
  }

  /** Says which ranges will be asked for, so that requests from different workers can share one read. */
  expect(ranges: readonly ByteRange[]): void {
    this.planned.clear();
    for (const merged of mergeRanges(ranges)) for (const { offset } of merged.members) this.planned.set(offset, merged);
  }

  /** The bytes of each range, or why they could not be read. */
  async read(ranges: readonly ByteRange[]): Promise<(Uint8Array | Error)[]> {
    const cached = (await this.options.cache?.get(ranges.map(keyOf))) ?? [];
    const results = new Map<ByteRange, Uint8Array | Error>();
    const needs = new Map<MergedRange, ByteRange[]>();
    const unplanned: ByteRange[] = [];
    ranges.forEach((range, i) => {
      const plan = this.planned.get(range.offset);
      const hit = cached[i];
      if (hit?.length === range.length) results.set(range, hit);
      else if (plan && range.offset + range.length <= plan.offset + plan.length)
        memo(needs, plan, () => []).push(range);
      else unplanned.push(range);
    });
    for (const merged of mergeRanges(unplanned)) needs.set(merged, merged.members);

    await mapLimited([...needs], READS_AT_ONCE, async ([merged, wanted]) => {
      const bytes = await (wanted === merged.members ? this.load(merged) : this.loadShared(merged)).catch(
        (error: Error) => error,
      );
      for (const range of wanted) results.set(range, bytes instanceof Error ? bytes : cut(bytes, merged, range));
    });
    return ranges.map((range) => results.get(range) as Uint8Array | Error);
  }

  /** Reads small ranges by whole pages, which are kept: for headers and tables. A range may run past the file's end. */
  async readPaged(ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
    const { size } = this.source;
    const pagesOf = ({ offset, length }: ByteRange): number[] => {
      const pages = [];
      for (let page = Math.floor(offset / PAGE_BYTES); page * PAGE_BYTES < Math.min(offset + length, size); page++)
        pages.push(page);
      return pages;
    };
    const missing = [...new Set(ranges.flatMap(pagesOf))].filter((page) => !this.pages.has(page));
    const reading = this.read(
      missing.map((page) => ({ offset: page * PAGE_BYTES, length: Math.min(PAGE_BYTES, size - page * PAGE_BYTES) })),
    );
    missing.forEach((page, i) => {
      const loaded = reading.then((results) => {
        if (!(results[i] instanceof Error)) return results[i];
        this.pages.delete(page);
        throw results[i];
      });
      this.pages.set(page, loaded);
    });
    return Promise.all(
      ranges.map(async (range) => {
        const bytes = concatBytes(
          await Promise.all(pagesOf(range).map((page) => this.pages.get(page) as Promise<Uint8Array>)),
        );
        return bytes.subarray(range.offset % PAGE_BYTES, (range.offset % PAGE_BYTES) + range.length);
      }),
    );
  }

  private loadShared(merged: MergedRange): Promise<Uint8Array> {
    const { readAhead } = this.options;
    const loading = readAhead.get(merged) ?? this.load(merged);
    readAhead.set(merged, loading, merged.length);
    return loading;
  }

  private async load(merged: MergedRange): Promise<Uint8Array> {
    const { cache, signal } = this.options;
    if (this.rest && Date.now() < this.rest.until) throw this.rest.cause;
    try {
      const bytes = await this.source.read(merged.offset, merged.length, signal);
      if (bytes.length < merged.length)
        throw new PlotproofError('invalid_file', `${this.source.name}: the file is cut short`);
      this.failures = 0;
      // Copies, or a store would keep the whole read for each of its members.
      await cache?.put(merged.members.map((range) => [keyOf(range), cut(bytes, merged, range).slice()]));
      return bytes;
    } catch (cause) {
      if (hasCode(cause, 'changed')) this.rest = { until: Infinity, cause };
      else if (++this.failures >= FAILURES_BEFORE_REST) this.rest = { until: Date.now() + REST_MS, cause };
      throw cause;
    }
  }
}

function cut(bytes: Uint8Array, whole: ByteRange, { offset, length }: ByteRange): Uint8Array {
  return bytes.subarray(offset - whole.offset, offset - whole.offset + length);
}
