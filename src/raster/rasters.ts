import type { ByteSource, FileInput } from '../core/byte-source.js';
import { memo } from '../core/collections.js';
import { faultOf, type Fault } from '../core/errors.js';
import { Lru } from '../core/lru.js';
import { platform } from '../core/platform.js';
import type { RunOptions } from '../core/run.js';
import { readRaster, type Raster } from './raster.js';
import { openCached, tolerantCache, type CacheOptions, type RasterCache } from './sources/cache.js';
import { isUrl, openSource, type SourceOptions } from './sources/open.js';
import { RangeReader, type ReadAhead } from './sources/range-reader.js';
import type { Image } from './tiff/image.js';

export interface RasterOptions extends RunOptions, SourceOptions, CacheOptions {}

/** Each block's stored bytes, or why they could not be read. A block that was never written is empty. */
export type StoredBlocks = (Uint8Array | Fault)[];

const READ_AHEAD_BYTES = 64 * 1024 * 1024;

/** Every open image, by the id under which workers ask for its blocks. */
const images = new Map<number, Image>();

/** Reads blocks for a worker, into buffers that may be moved to it. It never rejects. */
export async function readStoredBlocks(imageId: number, blocks: number[]): Promise<StoredBlocks> {
  try {
    const image = images.get(imageId);
    if (!image) throw new Error('the raster has been closed');
    const { fresh, remote } = image.reader.source;
    const ranges = await image.locate(blocks);
    const results = await image.reader.read(ranges.filter(({ length }) => length > 0));
    let next = 0;
    return ranges.map(({ length }) => {
      const result = length > 0 ? results[next++] : new Uint8Array();
      // What is read of a remote file is shared with other requests. A Buffer's `slice` would not copy.
      return result instanceof Error ? faultOf(result) : fresh && !remote ? result : new Uint8Array(result);
    });
  } catch (error) {
    return blocks.map(() => faultOf(error));
  }
}

/** The rasters that one run has open. Each file is opened once, however many layers use it. */
export class Rasters {
  readonly options: RasterOptions;
  private readonly cache?: RasterCache;
  private readonly readAhead: ReadAhead = new Lru(READ_AHEAD_BYTES);
  private readonly opened = new Map<FileInput, Map<string | number | undefined, Promise<Raster>>>();
  private readonly sources: ByteSource[] = [];
  private readonly imageIds: number[] = [];
  private closed = false;

  constructor(options: RasterOptions = {}) {
    this.options = options;
    this.cache = options.cache && tolerantCache(options.cache, options);
  }

  /** `crs` replaces the file's own reference system. */
  open(input: FileInput, crs?: string | number): Promise<Raster> {
    const file = input instanceof URL ? input.href : input;
    const bySystem = memo(this.opened, file, () => new Map<string | number | undefined, Promise<Raster>>());
    return memo(bySystem, crs, async () => {
      const { source, cache } = await this.openBytes(file);
      this.sources.push(source);
      try {
        const raster = await readRaster(
          new RangeReader(source, { readAhead: this.readAhead, cache, signal: this.options.signal }),
          crs,
        );
        for (const image of raster.levels.flatMap((level) =>
          level.mask ? [level.image, level.mask.image] : [level.image],
        )) {
          images.set(image.layout.id, image);
          this.imageIds.push(image.layout.id);
        }
        return raster;
      } finally {
        // The run was cancelled while this file was opening.
        if (this.closed) await this.close();
      }
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const id of this.imageIds.splice(0)) images.delete(id);
    await Promise.all(this.sources.splice(0).map(async (source) => source.close?.()));
  }

  private async openBytes(file: FileInput): Promise<{ source: ByteSource; cache?: RasterCache }> {
    const { options, cache } = this;
    if (typeof file !== 'string') return { source: await openSource(file, options) };
    const resolved = (await options.resolve?.(file)) ?? file;
    const isRemote = typeof resolved === 'string' && (isUrl(resolved) || !platform.openPath);
    if (cache && isRemote) return openCached(resolved, cache, options);
    return { source: await openSource(file, { ...options, resolve: () => resolved }) };
  }
}
