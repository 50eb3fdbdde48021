import { once } from 'node:events';
import { open, rename, rm, stat } from 'node:fs/promises';
import { PlotproofError } from '../../core/errors.js';
import { clearProgress } from './terminal.js';

type Chunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

async function toStdout(chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    if (process.stdout.isTTY) clearProgress();
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  }
}

async function toFile(chunks: Chunks, path: string): Promise<void> {
  // A device or a pipe is written in place: renaming would replace it.
  const existing = await stat(path).catch(() => null);
  const partial = existing && !existing.isFile() ? path : `${path}.${process.pid}.partial`;
  const handle = await open(partial, 'w');
  try {
    for await (const chunk of chunks) await handle.writeFile(chunk);
    await handle.close();
    if (partial !== path) await rename(partial, path);
  } catch (error) {
    await handle.close();
    if (partial !== path) await rm(partial, { force: true });
    throw error;
  }
}

/** Writes to stdout, or to a file that appears only once it is whole. */
export async function writeOutput(chunks: Chunks, path?: string): Promise<void> {
  try {
    await (path === undefined ? toStdout(chunks) : toFile(chunks, path));
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    throw new PlotproofError(
      'invalid_option',
      `${path ?? 'stdout'}: cannot be written (${cause.message.split(',')[0]})`,
      { cause },
    );
  }
}
