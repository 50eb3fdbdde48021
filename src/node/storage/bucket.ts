import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { quote } from '../../plots/text/fold.js';

/** Files by key, in a folder or a cloud. Messages name a file by its `s3://` or `gs://` URL, wherever it is. */
export interface Bucket {
  /** Set where two keys that differ only in case may be one file. */
  readonly ignoresCase?: boolean;
  open(key: string): Promise<ByteSource>;
  /** The names of the files directly in a folder. */
  list(folder: string): Promise<string[]>;
  has(key: string): Promise<boolean>;
  /** A reader sees the old file or the new one, and never a part. */
  write(key: string, bytes: Uint8Array): Promise<void>;
}

const LONGEST_KEY = 1024;

/** Refuses a key that could lead out of its folder, in a path or in a URL. */
export function checkKey(key: string): string {
  const isUnsafe = /[\\\p{Cc}]/u.test(key) || key.split('/').some((part) => /^\.{0,2}$/.test(part));
  if (!isUnsafe && Buffer.byteLength(key) <= LONGEST_KEY) return key;
  const rule = `at most ${LONGEST_KEY} bytes, with no backslash and no part that is empty, "." or ".."`;
  throw new PlotproofError('invalid_option', `the path is ${quote(key)}; expected ${rule}`);
}

/** A cloud turned the credentials or the request down. A batch waits for that to mend; a caller is told at once. */
export class Denied extends PlotproofError {}

/** The cloud's own message is left out, since that may quote a key or a signature. */
export function cloudError(name: string, status: number | undefined, reason: string): PlotproofError {
  if (status === undefined)
    return new PlotproofError('unreachable', `${name}: the storage cannot be reached (${reason})`);
  const message = `${name}: HTTP ${status} (${reason})`;
  if (status === 404 || status === 412) return new PlotproofError(status === 404 ? 'not_found' : 'changed', message);
  return new ([400, 401, 403].includes(status) ? Denied : PlotproofError)('unreachable', message);
}

/** A file that is read by ranges, each given by its first and last byte. */
export function remoteSource(
  name: string,
  size: number,
  readRange: (first: number, last: number, signal?: AbortSignal) => Promise<Uint8Array>,
): ByteSource {
  return {
    name,
    size,
    remote: true,
    async read(offset, asked, signal) {
      const length = Math.min(asked, size - offset);
      if (length <= 0) return new Uint8Array();
      const bytes = await readRange(offset, offset + length - 1, signal);
      // A copy, because the engine may hand the buffer over to a thread.
      if (bytes.length === length) return new Uint8Array(bytes);
      throw new PlotproofError('unreachable', `${name}: ${bytes.length} bytes came in place of ${length}`);
    },
  };
}

/** Whether a look-up succeeds. Only "not found" counts as no. */
export async function isFound(lookUp: Promise<unknown>): Promise<boolean> {
  try {
    await lookUp;
    return true;
  } catch (error) {
    if (error instanceof PlotproofError && error.code === 'not_found') return false;
    throw error;
  }
}
