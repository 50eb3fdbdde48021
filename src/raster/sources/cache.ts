import type { ByteSource } from '../../core/byte-source.js';
import { hasCode, messageOf, PlotproofError } from '../../core/errors.js';
import type { RunOptions } from '../../core/run.js';
import { httpSource, type HttpSource } from './http.js';
import { displayUrl, type NetworkOptions } from './request.js';

/** A store for the parts of remote rasters that were read. It may forget any entry at any time. */
export interface RasterCache {
  /** The value of each key, or undefined. */
  get(keys: string[]): Promise<(Uint8Array | undefined)[]>;
  put(entries: [key: string, value: Uint8Array][]): Promise<void>;
}

export interface CacheOptions {
  /** Keeps what is read of remote rasters, so that a later run fetches none of it and can work offline. */
  cache?: RasterCache;
}

/** What the cache remembers of a URL: its size and version, or that it did not exist. */
type Seen = { size: number; validator: string } | null;

/** The cache, made unable to fail a run: its first fault is a warning, and every fault is a miss. */
export function tolerantCache(cache: RasterCache, { onWarning }: RunOptions): RasterCache {
  let warned = false;
  const attempt = async <Result>(work: () => Promise<Result>, fallback: Result): Promise<Result> => {
    try {
      return await work();
    } catch (error) {
      if (!warned) onWarning?.(`the raster cache is not working, so the run goes on without it: ${messageOf(error)}`);
      warned = true;
      return fallback;
    }
  };
  return {
    get: (keys) => attempt(() => cache.get(keys), []),
    put: (entries) => attempt(() => cache.put(entries), undefined),
  };
}

/** The part of a cache that belongs to one version of one URL. */
function scoped(cache: RasterCache, prefix: string): RasterCache {
  return {
    get: (keys) => cache.get(keys.map((key) => prefix + key)),
    put: (entries) => cache.put(entries.map(([key, value]) => [prefix + key, value])),
  };
}

/**
 * Opens a URL together with its part of the cache. The server is always asked which version is current; only if it
 * cannot be reached does the version last seen stand in, and then whatever the cache lacks is a failure.
 */
export async function openCached(
  url: string,
  cache: RasterCache,
  options: NetworkOptions & RunOptions,
): Promise<{ source: ByteSource; cache: RasterCache }> {
  const remember = (seen: Seen): Promise<void> => cache.put([[url, new TextEncoder().encode(JSON.stringify(seen))]]);
  let source: HttpSource;
  try {
    source = await httpSource(url, options);
  } catch (error) {
    if (hasCode(error, 'not_found')) await remember(null);
    const [stored] = hasCode(error, 'unreachable') ? await cache.get([url]) : [];
    if (!stored) throw error;
    const seen = JSON.parse(new TextDecoder().decode(stored)) as Seen;
    const name = displayUrl(url);
    if (!seen) throw new PlotproofError('not_found', `${name}: did not exist when it was last asked for`);
    options.onWarning?.(`${name} cannot be reached; using the parts of it that were saved`);
    const read = (): Promise<Uint8Array> => Promise.reject(error as Error);
    return { source: { name, size: seen.size, read }, cache: scoped(cache, `${url} ${seen.validator} `) };
  }
  // Without a validator nothing can be trusted next time, but it can still serve offline.
  const validator = source.validator ?? `read at ${Date.now()}`;
  await remember({ size: source.size, validator });
  return { source, cache: scoped(cache, `${url} ${validator} `) };
}
