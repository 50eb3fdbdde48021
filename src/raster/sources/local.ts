import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';

export function memorySource(bytes: Uint8Array, name = 'the data'): ByteSource {
  return {
    name,
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
  };
}

export function blobSource(blob: Blob): ByteSource {
  const name = 'name' in blob && typeof blob.name === 'string' ? blob.name : 'the file';
  return {
    name,
    size: blob.size,
    fresh: true,
    async read(offset, length, signal) {
      signal?.throwIfAborted();
      try {
        return new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
      } catch (cause) {
        const message = `${name}: was changed or moved after it was chosen; choose it again (${messageOf(cause)})`;
        throw new PlotproofError('changed', message, { cause });
      }
    },
  };
}
