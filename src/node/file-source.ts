import { fstatSync } from 'node:fs';
import { open, readdir, type FileHandle } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import type { ByteSource } from '../core/byte-source.js';
import { messageOf, PlotproofError } from '../core/errors.js';
import { memorySource } from '../raster/sources/local.js';

async function openHandle(path: string): Promise<FileHandle> {
  try {
    return await open(path, 'r');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR')
      throw new PlotproofError('not_found', `${path}: no such file`, { cause });
    throw new PlotproofError('unreachable', `${path}: cannot be opened (${code ?? messageOf(cause)})`, { cause });
  }
}

/** Opens a path or a `file:` URL. A pipe is read whole, as it cannot seek. */
export async function openFile(location: string): Promise<ByteSource> {
  const path = location.startsWith('file:') ? fileURLToPath(location) : location;
  const handle = await openHandle(path);
  const stat = await handle.stat();
  if (!stat.isFile()) {
    try {
      if (stat.isDirectory()) throw new PlotproofError('invalid_file', `${path}: is a folder, not a file`);
      return memorySource(await handle.readFile(), path);
    } finally {
      await handle.close();
    }
  }
  return {
    name: path,
    size: stat.size,
    fresh: true,
    async read(offset, length, signal) {
      signal?.throwIfAborted();
      const wanted = Math.max(0, Math.min(length, stat.size - offset));
      const bytes = new Uint8Array(Buffer.allocUnsafeSlow(wanted).buffer);
      let done = 0;
      for (let bytesRead = 1; done < wanted && bytesRead > 0; done += bytesRead) {
        ({ bytesRead } = await handle.read(bytes, done, wanted - done, offset + done));
      }
      if (done < wanted || fstatSync(handle.fd).mtimeMs !== stat.mtimeMs) {
        throw new PlotproofError('changed', `${path}: the file changed while it was being read`);
      }
      return bytes;
    },
    close: () => handle.close(),
  };
}

export async function listFolder(location: string): Promise<string[]> {
  try {
    return await readdir(location.startsWith('file:') ? fileURLToPath(location) : location);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new PlotproofError('not_found', `${location}: no such folder`, { cause });
    throw new PlotproofError('unreachable', `${location}: cannot be listed (${code ?? messageOf(cause)})`, { cause });
  }
}
