import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { ByteSource } from '../../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../../core/errors.js';
import { displayUrl } from '../../../raster/sources/request.js';
import { safeFileName } from '../../../reports/file-name.js';
import { openFile } from '../../file-source.js';
import { limited } from '../body.js';
import { pathInside } from '../guard/paths.js';
import type { Services } from '../services.js';
import { isStorageFault } from '../storage-fault.js';

/** A file as its sender named it. On the disk it is named by its place in the list. */
export interface UploadedFile {
  name: string;
  size: number;
}

const DOWNLOAD_MS = 600_000;

export function stagingFolder(data: string): string {
  return join(data, 'uploads');
}

/** The files for the library, under their senders' names. They hold nothing open, so nobody has to close them. */
export function sourcesIn(folder: string, files: UploadedFile[]): ByteSource[] {
  return files.map(({ name, size }, index) => ({
    name,
    size,
    fresh: true,
    async read(offset, length, signal) {
      const file = await openFile(join(folder, String(index)));
      return file.read(offset, length, signal).finally(() => file.close?.());
    },
  }));
}

async function flush(path: string): Promise<void> {
  const handle = await open(path, 'r');
  try {
    await handle.sync();
  } catch (error) {
    // Windows cannot flush a folder.
    if (isStorageFault(error)) throw error;
  } finally {
    await handle.close();
  }
}

/** The files of one request, in a folder that goes when the request ends unless they are kept. */
export class Uploads {
  readonly files: UploadedFile[] = [];
  private readonly folder: string;

  constructor(
    private readonly services: Pick<Services, 'settings' | 'guard'>,
    readonly limit: number,
  ) {
    this.folder = join(stagingFolder(services.settings.data), randomUUID());
  }

  async add(name: string, content: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<void> {
    const file = { name: safeFileName(name, 'upload'), size: 0 };
    const path = join(this.folder, String(this.files.push(file) - 1));
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    const handle = await open(path, 'w');
    try {
      for await (const piece of content) {
        await handle.writeFile(piece);
        file.size += piece.length;
      }
    } finally {
      await handle.close();
    }
  }

  /** Adds a copy of a file that the user named by a URL, or by a path on the server. */
  async addNamed(location: string, signal: AbortSignal): Promise<void> {
    if (/^[a-z][a-z\d+.-]+:/i.test(location)) return this.download(location, signal);
    const path = await pathInside(this.services.settings.allowFolders ?? [], location);
    const found = await stat(path).catch(() => null);
    if (!found?.isFile()) throw new PlotproofError('not_found', `${location}: no such file`);
    const handle = await open(path).catch(() => {
      throw new PlotproofError('invalid_option', `${location}: the server may not read it`);
    });
    await this.add(basename(path), limited(handle.createReadStream(), this.limit)).finally(() => handle.close());
  }

  private async download(url: string, signal: AbortSignal): Promise<void> {
    const deadline = AbortSignal.timeout(DOWNLOAD_MS);
    try {
      const response = await this.services.guard.fetch(url, { signal: AbortSignal.any([signal, deadline]) });
      if (!response.ok || !response.body) {
        await response.body?.cancel();
        const code = response.status >= 500 ? 'unreachable' : response.status === 404 ? 'not_found' : 'invalid_option';
        throw new PlotproofError(code, `${displayUrl(url)}: HTTP ${response.status}`);
      }
      await this.add(basename(new URL(url).pathname), limited(response.body, this.limit));
    } catch (error) {
      if (!(error instanceof TypeError) && !deadline.aborted) throw error;
      const cause = messageOf(error instanceof TypeError ? (error.cause ?? error) : error);
      throw new PlotproofError('unreachable', `${displayUrl(url)}: ${cause}`);
    }
  }

  sources(): ByteSource[] {
    return sourcesIn(this.folder, this.files);
  }

  /** Moves the files to a folder where they outlast the request and a power cut. */
  async keepIn(folder: string): Promise<void> {
    for (const index of this.files.keys()) await flush(join(this.folder, String(index)));
    await mkdir(dirname(folder), { recursive: true, mode: 0o700 });
    await rename(this.folder, folder);
    for (const changed of [folder, dirname(folder)]) await flush(changed);
  }

  discard(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }
}
