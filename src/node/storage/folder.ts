import { randomUUID } from 'node:crypto';
import { closeSync, fdatasync, openSync, renameSync, writeFileSync } from 'node:fs';
import { mkdir, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { ByteSource } from '../../core/byte-source.js';
import { hasCode, PlotproofError } from '../../core/errors.js';
import { Lru } from '../../core/lru.js';
import { openFile } from '../file-source.js';
import { pathInside } from '../server/guard/paths.js';
import { isStorageFault } from '../server/storage-fault.js';
import { checkKey, isFound, type Bucket } from './bucket.js';

/** Files are written here and then moved, so that no listing of the results shows one that is not whole. */
const PARTIAL = '.plotproof-partial';
const ABANDONED_MS = 3_600_000;
const REMEMBERED_FOLDERS = 100;
const SMALL_BYTES = 256 * 1024;

const flush = promisify(fdatasync);

/** A small file waits only for the disk: each further trip through the thread pool would cost more than the call. */
async function writeWhole(path: string, bytes: Uint8Array): Promise<void> {
  if (bytes.length > SMALL_BYTES) return writeFile(path, bytes, { flush: true });
  const file = openSync(path, 'wx');
  try {
    writeFileSync(file, bytes);
    await flush(file);
  } finally {
    closeSync(file);
  }
}

/** A bucket that is a folder of the server's. */
export class FolderBucket implements Bucket {
  readonly ignoresCase = process.platform !== 'linux';
  /** The real paths of folders that were made or found inside the root. */
  private readonly folders = new Lru<string, Promise<string>>(REMEMBERED_FOLDERS);
  private swept?: Promise<void>;

  constructor(
    private readonly root: string,
    private readonly url: string,
  ) {}

  /** Users are not told the server's paths. A full disk stays what it is, so that the job waits for room. */
  private async named<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const name = this.url + checkKey(key);
    try {
      return await work();
    } catch (cause) {
      if (isStorageFault(cause)) throw cause;
      const { code = 'failed' } = cause as { code?: string };
      if (/^(not_found|ENOENT)$/.test(code))
        throw new PlotproofError('not_found', `${name}: does not exist`, { cause });
      const reason = hasCode(cause, 'invalid_option') ? 'leads out of the bucket' : `cannot be used (${code})`;
      throw new PlotproofError('invalid_file', `${name}: ${reason}`, { cause });
    }
  }

  open(key: string): Promise<ByteSource> {
    return this.named(key, async () => ({
      ...(await openFile(await pathInside([this.root], key))),
      name: this.url + key,
    }));
  }

  async list(folder: string): Promise<string[]> {
    if (folder === '') return readdir(this.root).catch(() => []);
    return this.named(folder, async () => readdir(await pathInside([this.root], folder)));
  }

  has(key: string): Promise<boolean> {
    return isFound(this.named(key, async () => stat(await pathInside([this.root], key))));
  }

  private folder(key: string): Promise<string> {
    const made =
      this.folders.get(key) ??
      pathInside([this.root], key).then(async (path) => {
        await mkdir(path, { recursive: true });
        return path;
      });
    this.folders.set(key, made, 1);
    return made;
  }

  /** Removes what a killed server left. Younger files may be another server's. */
  private async sweep(folder: string): Promise<void> {
    for (const name of await readdir(folder).catch(() => [])) {
      const found = await stat(join(folder, name)).catch(() => null);
      if (found?.isFile() && Date.now() - found.mtimeMs > ABANDONED_MS) await rm(join(folder, name), { force: true });
    }
  }

  private async put(key: string, bytes: Uint8Array): Promise<void> {
    const folders = [PARTIAL, dirname(key)];
    let partial: string | undefined;
    try {
      const [staging, target] = await Promise.all(folders.map((folder) => this.folder(folder)));
      await (this.swept ??= this.sweep(staging).catch(() => undefined));
      partial = join(staging, randomUUID());
      await writeWhole(partial, bytes);
      renameSync(partial, join(target, basename(key)));
    } catch (error) {
      for (const folder of folders) this.folders.delete(folder);
      if (partial) await rm(partial, { force: true });
      throw error;
    }
  }

  write(key: string, bytes: Uint8Array): Promise<void> {
    // A folder that is remembered may have been deleted since, and the second try makes it again.
    return this.named(key, () => this.put(key, bytes).catch(() => this.put(key, bytes)));
  }
}
