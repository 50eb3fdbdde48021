import { messageOf, PlotproofError } from '../../core/errors.js';
import { onAbort, sleep } from '../../core/run.js';
import { LONGEST_WAIT_MS, pauseService, requestedWait, waitForService } from './rate-limits.js';

export interface NetworkOptions {
  /** Replaces the global `fetch`, to add credentials or a proxy. A `PlotproofError` that it throws is not retried. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** How often a failed request is sent again. Default 3. */
  retries?: number;
  /** How long a request may go without receiving anything, in milliseconds. Default 30,000. */
  timeout?: number;
}

export interface Reply {
  status: number;
  headers: Headers;
  body: Uint8Array;
}

export interface RequestOptions extends NetworkOptions {
  signal?: AbortSignal;
  /** A longer body is refused. */
  maxBytes: number;
  /** Names what is wrong with a reply that arrived whole, so that the request is sent again. */
  fault?: (reply: Reply) => string | undefined;
}

const FIRST_BACKOFF_MS = 200;
const TRANSIENT = new Set([408, 425, 429, 500, 502, 503, 504]);

/** A URL without its query and credentials, which may be secret. */
export function displayUrl(url: string): string {
  return url.replace(/[?#].*$/s, '').replace(/\/\/[^/]*@/, '//');
}

export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

async function attempt(url: string, init: RequestInit, options: RequestOptions): Promise<Reply> {
  const { signal, maxBytes, timeout = 30_000, fetch: send = fetch } = options;
  const control = new AbortController();
  const watch = (): ReturnType<typeof setTimeout> =>
    setTimeout(() => control.abort(new Error(`nothing arrived for ${timeout / 1000} s`)), timeout);
  const refuseAbove = (bytes: number): void => {
    if (bytes <= maxBytes) return;
    control.abort();
    throw new PlotproofError('too_large', `${displayUrl(url)}: the reply is over the limit of ${maxBytes} bytes`);
  };
  let timer = watch();
  const stopListening = onAbort(signal, () => control.abort());
  try {
    const response = await send(url, { ...init, signal: control.signal });
    refuseAbove(Number(response.headers.get('content-length')));
    const chunks: Uint8Array[] = [];
    const reader = response.body?.getReader();
    for (let received = 0; reader;) {
      clearTimeout(timer);
      timer = watch();
      const { done, value } = await reader.read();
      if (done) break;
      refuseAbove((received += value.length));
      chunks.push(value);
    }
    return { status: response.status, headers: response.headers, body: concatBytes(chunks) };
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

function describeFailure(error: unknown): string {
  if (!(error instanceof TypeError)) return messageOf(error);
  // A browser does not say why a fetch failed.
  return error.cause
    ? messageOf(error.cause)
    : 'the network is down, or the server does not allow cross-origin requests (CORS)';
}

/**
 * Sends a request, with a time-out and bounded retries that honour the service's rate-limit headers.
 * Any status that is not transient is returned; what it means is the caller's to say.
 */
export async function request(url: string, init: RequestInit, options: RequestOptions): Promise<Reply> {
  const { signal, retries = 3 } = options;
  for (let tries = 1; ; tries++) {
    await waitForService(url, signal);
    signal?.throwIfAborted();
    let fault: string | undefined;
    try {
      const reply = await attempt(url, init, options);
      fault = TRANSIENT.has(reply.status) ? `HTTP ${reply.status}` : options.fault?.(reply);
      const wait = requestedWait(reply.headers);
      pauseService(url, wait);
      if (fault === undefined) return reply;
      if (wait > LONGEST_WAIT_MS) {
        throw new PlotproofError(
          'unreachable',
          `${displayUrl(url)}: ${fault}; it asks to be left for ${Math.ceil(wait / 1000)} s`,
        );
      }
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof PlotproofError) throw error;
      fault = describeFailure(error);
    }
    if (tries > retries) {
      throw new PlotproofError(
        'unreachable',
        `${displayUrl(url)}: ${fault} (${tries === 1 ? '1 try' : `${tries} tries`})`,
      );
    }
    await sleep(Math.min(FIRST_BACKOFF_MS * 2 ** (tries - 1), LONGEST_WAIT_MS), signal);
  }
}
