import { STATUS_CODES } from 'node:http';
import { PlotproofError } from '../../core/errors.js';
import { quote } from '../../plots/text/fold.js';
import { HttpError } from '../server/http-error.js';
import { Denied } from '../storage/bucket.js';

const CODES: Record<number, string> = {
  401: 'COMMON_UNAUTHORIZED',
  403: 'COMMON_INSUFFICIENT_PERMISSIONS',
  404: 'COMMON_NOT_FOUND',
  405: 'COMMON_METHOD_NOT_ALLOWED',
  409: 'COMMON_UNIQUE_KEY_VIOLATION',
  429: 'RATE_LIMIT_EXCEEDED',
};

export function refuse(message: string): never {
  throw new PlotproofError('invalid_option', message);
}

/** Another user's is as absent as one that never was. */
export function absent(what: string, id: string): never {
  throw new HttpError(404, 'not_found', `there is no ${what} ${quote(id)}`);
}

/** Makes a missing or forbidden file, or too large a picture, a 400: other statuses would speak of the route or the server. */
export function asBadRequest(error: unknown): never {
  const isInput = error instanceof PlotproofError && ['not_found', 'too_large', 'ambiguous'].includes(error.code);
  throw isInput || error instanceof Denied ? new HttpError(400, error.code, error.message) : error;
}

/** Sentinel Hub's error body. */
export function errorResponse({ status, code, message, retryAfter }: HttpError): Response {
  const headers = new Headers();
  if (status === 401) headers.set('www-authenticate', 'Bearer');
  if (retryAfter !== undefined) {
    headers.set('retry-after', String(Math.ceil(retryAfter * 1000)));
    // By this header a client can tell that the wait is in milliseconds.
    headers.set('x-processingunits-spent', '0');
  }
  const general = status < 500 ? 'COMMON_BAD_PAYLOAD' : 'COMMON_EXCEPTION';
  const name = code === 'script_error' ? 'RENDERER_EXCEPTION' : (CODES[status] ?? general);
  return Response.json({ error: { status, reason: STATUS_CODES[status], message, code: name } }, { status, headers });
}
