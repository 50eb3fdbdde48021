import type { ByteSource } from '../../core/byte-source.js';
import { hasCode, PlotproofError } from '../../core/errors.js';
import { displayUrl, request, type NetworkOptions, type Reply } from './request.js';

/** The first request takes this much, which holds the header of most GeoTIFFs. */
const HEAD_BYTES = 16 * 1024;
/** A server that ignores Range sends the whole file, which must then fit in memory. */
const WHOLE_FILE_LIMIT = 1024 ** 3;

export interface HttpSource extends ByteSource {
  /** Names this version of the file: its ETag or date, and its size. Null if the server gives neither. */
  readonly validator: string | null;
}

function versionOf(headers: Headers): string | null {
  // Some servers mark the ETag as weak on some replies only.
  return headers.get('etag')?.replace(/^W\//, '') ?? headers.get('last-modified');
}

/** Null also where CORS hides the header from a page. */
function contentRange(headers: Headers): { start: number; end: number; size: number } | null {
  const match = /^bytes (\d+)-(\d+)\/(\d+|\*)$/.exec(headers.get('content-range') ?? '');
  return match && { start: Number(match[1]), end: Number(match[2]) + 1, size: Number(match[3]) };
}

function refusal(name: string, status: number): PlotproofError {
  return new PlotproofError(status === 404 || status === 410 ? 'not_found' : 'unreachable', `${name}: HTTP ${status}`);
}

/** Asks for a range. `size` is the file's, once it is known. */
async function requestRange(
  url: string,
  range: { offset: number; length: number; size?: number },
  options: NetworkOptions & { signal?: AbortSignal },
): Promise<Reply> {
  const { offset, length, size } = range;
  const fault = ({ status, headers, body }: Reply): string | undefined => {
    if (status !== 206) return undefined;
    const sent = contentRange(headers);
    if (sent && sent.start !== offset) return `asked for bytes from ${offset}, got them from ${sent.start}`;
    // Fewer bytes than asked for are right when the file has shrunk; the caller reports that change.
    const due = sent ? Math.min(length, (sent.size || Infinity) - offset) : size === undefined ? 0 : length;
    return body.length < due ? `the reply was cut short at ${body.length} of ${due} bytes` : undefined;
  };
  try {
    const headers = { range: `bytes=${offset}-${offset + length - 1}` };
    // Chromium sends cacheable requests for one URL one after another.
    return await request(
      url,
      { headers, cache: 'no-store' },
      { ...options, fault, maxBytes: Math.max(length, WHOLE_FILE_LIMIT) },
    );
  } catch (cause) {
    if (!hasCode(cause, 'too_large')) throw cause;
    const message = `${displayUrl(url)}: the server ignores Range requests and the file is over 1 GiB; download it and use its path`;
    throw new PlotproofError('too_large', message, { cause });
  }
}

async function sizeOf(url: string, first: Reply, options: NetworkOptions & { signal?: AbortSignal }): Promise<number> {
  if (first.status === 200) return first.body.length;
  if (first.status === 416) return 0;
  const stated = contentRange(first.headers)?.size;
  if (stated) return stated;
  const { status, headers } = await request(url, { method: 'HEAD' }, { ...options, maxBytes: Infinity });
  const size = Number(headers.get('content-length'));
  if (status === 200 && size > 0) return size;
  throw new PlotproofError(
    'unreachable',
    `${displayUrl(url)}: the server does not tell the file's size; it should expose Content-Range`,
  );
}

/** Reads a URL by range requests. A file that changes between them is an error, never a mix of two versions. */
export async function httpSource(
  url: string,
  options: NetworkOptions & { signal?: AbortSignal } = {},
): Promise<HttpSource> {
  const name = displayUrl(url);
  const first = await requestRange(url, { offset: 0, length: HEAD_BYTES }, options);
  if (![200, 206, 416].includes(first.status)) throw refusal(name, first.status);
  const size = await sizeOf(url, first, options);
  const version = versionOf(first.headers);
  let head = first.body.subarray(0, size);

  return {
    name,
    size,
    remote: true,
    validator: version && `${version} ${size}`,
    async read(offset, asked, signal) {
      const length = Math.min(asked, size - offset);
      if (length <= 0) return new Uint8Array();
      if (offset + length <= head.length) return head.subarray(offset, offset + length);
      const { status, headers, body } = await requestRange(url, { offset, length, size }, { ...options, signal });
      if (![200, 206, 416].includes(status)) throw new PlotproofError('unreachable', `${name}: HTTP ${status}`);
      const sizeNow = status === 200 ? body.length : contentRange(headers)?.size || size;
      if (status === 416 || sizeNow !== size || versionOf(headers) !== version) {
        throw new PlotproofError('changed', `${name}: the file changed on the server while it was being read`);
      }
      if (status === 206) return body.subarray(0, length);
      head = body;
      return body.subarray(offset, offset + length);
    },
  };
}
