import { Zip, ZipDeflate } from 'fflate';
import { PlotproofError } from '../core/errors.js';
import { pace } from '../core/run.js';
import { bytesOf, joinBytes, type Pieces } from './bytes.js';

export interface ZipEntry {
  name: string;
  content: Pieces;
}

const SLICE_BYTES = 2 ** 18;
/** Sizes in a plain ZIP have 32 bits. */
const MAX_BYTES = 2 ** 32 - 1;

/** Compresses the entries one after the other, a slice at a time. */
export async function* zipped(
  entries: Iterable<ZipEntry> | AsyncIterable<ZipEntry>,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, data) => {
    if (error) throw error;
    ready.push(data);
  });
  for await (const { name, content } of entries) {
    const file = new ZipDeflate(name, { level: 2 });
    zip.add(file);
    let size = 0;
    for await (const piece of content) {
      const bytes = bytesOf(piece);
      size += bytes.length;
      if (size > MAX_BYTES) throw new PlotproofError('too_large', `${name} is over 4 GiB, too much for a ZIP`);
      for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
        file.push(bytes.subarray(at, at + SLICE_BYTES));
        await pace(signal);
      }
      if (ready.length > 0) yield joinBytes(ready.splice(0));
    }
    file.push(new Uint8Array(), true);
  }
  zip.end();
  yield joinBytes(ready);
}
