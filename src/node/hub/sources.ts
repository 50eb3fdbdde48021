// The imagery that a user's requests may name: their own collections, and those that the operator offers.
import type { CollectionInput } from '../../imagery/collections/types.js';
import type { RequestOptions } from '../../imagery/requests/types.js';
import { quote } from '../../plots/text/fold.js';
import { isUrl } from '../../raster/sources/open.js';
import { listFolder } from '../file-source.js';
import { rootUrl, splitUrl, type Access } from '../storage/access.js';
import type { Bucket } from '../storage/bucket.js';
import type { Collection } from './byoc/collections.js';
import { refuse } from './errors.js';
import type { Hub } from './hub.js';

/** Plain JSON, so that a batch can go on with the tiles that it was analysed with. */
export interface Sources {
  /** By the `type` that names each. */
  collections: Record<string, CollectionInput>;
  /** The sealed access to each bucket that they are in. */
  sealed: string[];
}

export function ownCollection({ collections }: Hub, user: string, type: string): Collection | undefined {
  const id = /^(?:byoc|batch|DSS10)-(.+)$/.exec(type)?.[1];
  return id === undefined ? undefined : collections.find(user, id);
}

export function isOffered({ settings }: Hub, type: string): boolean {
  return Object.hasOwn(settings.collections ?? {}, type);
}

/** The user's collection of that type, or nothing for one of the operator's. */
export function expectType(hub: Hub, user: string, type: string): Collection | undefined {
  const own = ownCollection(hub, user, type);
  if (own || isOffered(hub, type)) return own;
  const known = [...Object.keys(hub.settings.collections ?? {}), 'byoc-ID for your own'].join(', ');
  return refuse(`there is no collection ${quote(type)}; this server has: ${known}`);
}

export function sourcesOf(hub: Hub, user: string, data: { type: string }[]): Sources {
  const sealed: string[] = [];
  const entries = [...new Set(data.map(({ type }) => type))].map((type): [string, CollectionInput] => {
    const own = expectType(hub, user, type);
    if (!own) return [type, hub.settings.collections![type]];
    sealed.push(own.sealed);
    return [type, hub.tiles.asLibraryCollection(own)];
  });
  return { collections: Object.fromEntries(entries), sealed };
}

/** The options with which the library reads these sources. A user's tiles are always in one of their buckets. */
export function readingOptions(
  { secrets, settings, storage }: Pick<Hub, 'secrets' | 'settings' | 'storage'>,
  user: string,
  { collections, sealed }: Sources,
  signal: AbortSignal,
): RequestOptions {
  const accesses = sealed.map((text) => secrets.unseal<Access>(text));
  const find = async (location: string): Promise<{ bucket: Bucket; key: string } | undefined> => {
    const access = accesses.find((each) => location.startsWith(rootUrl(each)));
    return access && { bucket: await storage.rasters(user, access), key: splitUrl(location)!.key };
  };
  return {
    collections,
    signal,
    workers: settings.workers,
    cache: settings.cache,
    async resolve(location) {
      const found = await find(location);
      return found?.bucket.open(found.key);
    },
    async list(folder) {
      const found = await find(folder);
      if (found) return found.bucket.list(found.key.replace(/\/$/, ''));
      return isUrl(folder) ? undefined : listFolder(folder);
    },
  };
}

export function optionsFor(
  { hub, user, signal }: { hub: Hub; user: string; signal: AbortSignal },
  data: { type: string }[],
): RequestOptions {
  return readingOptions(hub, user, sourcesOf(hub, user, data), signal);
}
