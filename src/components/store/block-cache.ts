import { pace } from '../../core/run.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import type { Database } from './database.js';

const STORES = ['blocks', 'blockUses', 'totals'] as const;
/** Each request costs the page's thread a little, and a raster in one-row strips comes as thousands of blocks. */
const AT_ONCE = 200;
/** A use is recorded again only after this long, or reading would be mostly writing. */
const FRESH_MS = 3_600_000;

/** Raster blocks in IndexedDB. Past `capacity` bytes, those that were used longest ago go. */
export class BlockCache implements RasterCache {
  constructor(
    private readonly database: Database,
    private readonly capacity: () => number,
  ) {}

  async get(keys: string[]): Promise<(Uint8Array | undefined)[]> {
    const blocks: (Uint8Array | undefined)[] = [];
    for (let at = 0; at < keys.length; at += AT_ONCE) {
      await pace();
      const some = keys.slice(at, at + AT_ONCE);
      const { store } = this.database.transaction('blocks');
      const found = await Promise.all(some.map((key) => store.get(key)));
      blocks.push(...found);
      // A store too full to note the use still gives its blocks.
      this.touch(some.filter((_, index) => found[index])).catch(() => undefined);
    }
    return blocks;
  }

  async put(entries: [string, Uint8Array][]): Promise<void> {
    const fitting = [...new Map(entries)].filter(([, bytes]) => bytes.length <= this.capacity());
    for (let at = 0; at < fitting.length; at += AT_ONCE) {
      await pace();
      await this.write(fitting.slice(at, at + AT_ONCE));
    }
  }

  async size(): Promise<number> {
    return (await this.database.get('totals', 'blockBytes')) ?? 0;
  }

  async clear(): Promise<void> {
    const transaction = this.database.transaction(STORES, 'readwrite');
    await Promise.all([...STORES.map((name) => transaction.objectStore(name).clear()), transaction.done]);
  }

  private async touch(keys: string[]): Promise<void> {
    if (keys.length === 0) return;
    const { store, done } = this.database.transaction('blockUses', 'readwrite', { durability: 'relaxed' });
    const used = Date.now();
    const renew = async (key: string): Promise<void> => {
      const use = await store.get(key);
      if (use && used - use.used > FRESH_MS) await store.put({ ...use, used }, key);
    };
    await Promise.all([...keys.map(renew), done]);
  }

  private async write(entries: [string, Uint8Array][]): Promise<void> {
    const transaction = this.database.transaction(STORES, 'readwrite', { durability: 'relaxed' });
    const blocks = transaction.objectStore('blocks');
    const uses = transaction.objectStore('blockUses');
    const totals = transaction.objectStore('totals');
    const add = async ([key, bytes]: [string, Uint8Array]): Promise<number> => {
      const use = { size: bytes.length, used: Date.now() };
      const [before] = await Promise.all([uses.get(key), uses.put(use, key), blocks.put(bytes, key)]);
      return bytes.length - (before?.size ?? 0);
    };
    const work = async (): Promise<void> => {
      const [before = 0, ...growth] = await Promise.all([totals.get('blockBytes'), ...entries.map(add)]);
      let total = growth.reduce((sum, bytes) => sum + bytes, before);
      let oldest = total > this.capacity() ? await uses.index('used').openCursor() : null;
      while (oldest && total > this.capacity()) {
        total -= oldest.value.size;
        [, , oldest] = await Promise.all([blocks.delete(oldest.primaryKey), oldest.delete(), oldest.continue()]);
      }
      await totals.put(total, 'blockBytes');
    };
    await Promise.all([work(), transaction.done]);
  }
}
