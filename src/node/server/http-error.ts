import { messageOf, PlotproofError, type ErrorCode } from '../../core/errors.js';
import { isStorageFault } from './storage-fault.js';

/** A refusal with its status. Its message is shown to the caller. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    /** When to try again, in seconds. */
    readonly retryAfter?: number,
  ) {
    super(message);
  }
}

const RETRY_SECONDS = 30;

const STATUS_OF: Record<ErrorCode, number> = {
  invalid_option: 400,
  invalid_file: 400,
  unsupported: 400,
  script_error: 400,
  not_found: 404,
  too_large: 413,
  ambiguous: 422,
  no_location: 422,
  unreachable: 503,
  changed: 503,
  worker_failed: 503,
};

export function unavailable(code: string, message: string): HttpError {
  return new HttpError(503, code, message, RETRY_SECONDS);
}

/** What the caller is told of any error. Of one that was not expected, that is nothing. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (isStorageFault(error)) {
    const cause = messageOf(error).split(',')[0];
    return unavailable('storage_fault', `the server cannot write to its disk (${cause}); the request was not accepted`);
  }
  if (error instanceof PlotproofError) {
    const status = STATUS_OF[error.code];
    return status === 503 ? unavailable(error.code, error.message) : new HttpError(status, error.code, error.message);
  }
  return new HttpError(500, 'internal', "the server failed; its log has the cause under this reply's X-Request-Id");
}

export function errorResponse({ status, code, message, retryAfter }: HttpError): Response {
  const headers = new Headers();
  if (status === 401) headers.set('www-authenticate', 'Bearer');
  if (retryAfter !== undefined) headers.set('retry-after', String(Math.ceil(retryAfter)));
  return Response.json({ detail: message, code }, { status, headers });
}
