import { pace } from '../../core/run.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import type { Database } from './database.js';

const STORES = ['blocks', 'blockUses', 'totals'] as const;
/** Each request costs the page's thread a little, and a raster in one-row strips comes as thousands of blocks. */
const AT_ONCE = 100;
const MOST_NOTED = 200_000;

/** Raster blocks in IndexedDB. Past `capacity` bytes, those that were used longest ago go. */
export class BlockCache implements RasterCache {
  /** The keys whose use this page has recorded. Recording every use would make reading mostly writing. */
  private readonly noted = new Set<string>();
  /** Writes take turns, since many that start together would be one long task. */
  private writing: Promise<unknown> = Promise.resolve();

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
      const used = some.filter((key, index) => found[index] && this.note(key));
      if (used.length > 0) this.inTurn(() => this.touch(used)).catch(() => undefined);
    }
    return blocks;
  }

  async put(entries: [string, Uint8Array][]): Promise<void> {
    const fitting = [...new Map(entries)].filter(([, bytes]) => bytes.length <= this.capacity());
    for (let at = 0; at < fitting.length; at += AT_ONCE) {
      await this.inTurn(() => this.write(fitting.slice(at, at + AT_ONCE)));
    }
  }

  async size(): Promise<number> {
    return (await this.database.get('totals', 'blockBytes')) ?? 0;
  }

  async clear(): Promise<void> {
    const transaction = this.database.transaction(STORES, 'readwrite');
    await Promise.all([...STORES.map((name) => transaction.objectStore(name).clear()), transaction.done]);
  }

  /** Whether the key's use is new to this page. */
  private note(key: string): boolean {
    if (this.noted.size > MOST_NOTED) this.noted.clear();
    return this.noted.size < this.noted.add(key).size;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.writing.then(work);
    this.writing = done.catch(() => undefined);
    return done;
  }

  private async touch(keys: string[]): Promise<void> {
    const { store, done } = this.database.transaction('blockUses', 'readwrite', { durability: 'relaxed' });
    const used = Date.now();
    const renew = async (key: string): Promise<void> => {
      const use = await store.get(key);
      if (use) await store.put({ ...use, used }, key);
    };
    await Promise.all([...keys.map(renew), done]);
  }

  private async write(entries: [string, Uint8Array][]): Promise<void> {
    const transaction = this.database.transaction(STORES, 'readwrite', { durability: 'relaxed' });
    const blocks = transaction.objectStore('blocks');
    const uses = transaction.objectStore('blockUses');
    const totals = transaction.objectStore('totals');
    const add = async ([key, bytes]: [string, Uint8Array]): Promise<number> => {
      this.note(key);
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
