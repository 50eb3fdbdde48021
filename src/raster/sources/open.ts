import type { ByteSource, FileInput } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { platform } from '../../core/platform.js';
import { httpSource } from './http.js';
import { blobSource, memorySource } from './local.js';
import type { NetworkOptions } from './request.js';

export interface SourceOptions extends NetworkOptions {
  signal?: AbortSignal;
  /**
   * Sees every path and URL first. It may return the file (from a bucket, say, or from files that a user picked),
   * throw to forbid it, or return nothing to have it opened as usual.
   */
  resolve?: (location: string) => Promise<FileInput | undefined> | FileInput | undefined;
}

export function isFileInput(value: unknown): value is FileInput {
  if (typeof value === 'string' || value instanceof URL || value instanceof Blob) return true;
  if (value instanceof Uint8Array || value instanceof ArrayBuffer) return true;
  return typeof value === 'object' && value !== null && 'read' in value && 'size' in value;
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** Resolves a path or URL that the file at `base` names. */
export function resolveLocation(location: string, base: string): string {
  if (/^[a-z][a-z\d+.-]*:/i.test(location)) return location;
  // The URL parser would escape the braces of a tile-name template.
  if (/^(https?|file):/i.test(base)) return new URL(location, base).href.replace(/%7B([\w:]+)%7D/g, '{$1}');
  return /^[/\\]/.test(location) ? location : base.replace(/[^/\\]*$/, '') + location;
}

/** Opens any kind of file input. Closing the result never closes a `ByteSource` that the caller passed in. */
export async function openSource(input: FileInput, options: SourceOptions = {}): Promise<ByteSource> {
  if (!isFileInput(input)) {
    throw new PlotproofError('invalid_option', 'expected a path, a URL, a File, a Blob or bytes');
  }
  if (input instanceof Blob) return blobSource(input);
  if (input instanceof Uint8Array) return memorySource(input);
  if (input instanceof ArrayBuffer) return memorySource(new Uint8Array(input));
  if (typeof input !== 'string' && !(input instanceof URL)) {
    return {
      name: input.name,
      size: input.size,
      remote: input.remote,
      fresh: input.fresh,
      read: input.read.bind(input),
    };
  }
  const location = String(input);
  const resolved = await options.resolve?.(location);
  if (typeof resolved === 'object' && 'read' in resolved) return resolved;
  if (resolved !== undefined) return openSource(resolved, { ...options, resolve: undefined });
  if (platform.openPath && !isUrl(location)) return platform.openPath(location);
  return httpSource(location, options);
}

/** The whole of a small file, such as a layer stack or a script. */
export async function readWhole(
  input: FileInput,
  maxBytes: number,
  options: SourceOptions = {},
): Promise<{ name: string; bytes: Uint8Array }> {
  const source = await openSource(input, options);
  try {
    if (source.size > maxBytes) {
      throw new PlotproofError('too_large', `${source.name}: ${source.size} bytes is over the limit of ${maxBytes}`);
    }
    return { name: source.name, bytes: await source.read(0, source.size, options.signal) };
  } finally {
    await source.close?.();
  }
}
