import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { mapLimited } from '../core/collections.js';
import type { RasterCache } from '../raster/sources/cache.js';

const FILES_AT_ONCE = 16;

/** Keeps what is read of remote rasters as files in a folder. Several processes may share it, and it may be emptied. */
export function diskCache(folder: string): RasterCache {
  const pathOf = (key: string): string => {
    const hash = createHash('sha256').update(key).digest('hex');
    return join(folder, hash.slice(0, 2), hash.slice(2, 40));
  };
  return {
    get: (keys) => mapLimited(keys, FILES_AT_ONCE, (key) => readFile(pathOf(key)).catch(() => undefined)),
    async put(entries) {
      await mapLimited(entries, FILES_AT_ONCE, async ([key, value]) => {
        const path = pathOf(key);
        const partial = `${path}.${randomUUID()}`;
        await mkdir(dirname(path), { recursive: true });
        await writeFile(partial, value);
        await rename(partial, path);
      });
    },
  };
}
