/** The kind of a refusal or failure. Programs may rely on these; messages are for people and may change. */
export type ErrorCode =
  /** An option or argument is unknown, malformed or out of range. */
  | 'invalid_option'
  /** A file is damaged, cut short, or not what it should be. */
  | 'invalid_file'
  /** A sound file uses a format or feature that Plotproof does not read. */
  | 'unsupported'
  /** A file can be read in two ways; the message names the option that settles it. */
  | 'ambiguous'
  /** A file holds no coordinates, geometry or address. */
  | 'no_location'
  /** A stated limit is passed. */
  | 'too_large'
  /** A file or URL does not exist. */
  | 'not_found'
  /** A request or a read failed, after any retries. */
  | 'unreachable'
  /** A file changed while it was being read. */
  | 'changed'
  /** An evalscript failed or was stopped. */
  | 'script_error'
  /** A worker could not be started, or kept dying. */
  | 'worker_failed';

/** Every error that Plotproof expects. Its message names the input and the cause. */
export class PlotproofError extends Error {
  override readonly name = 'PlotproofError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function hasCode(error: unknown, code: ErrorCode): error is PlotproofError {
  return error instanceof PlotproofError && error.code === code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as it crosses between threads. */
export interface Fault {
  code: ErrorCode;
  message: string;
}

export function faultOf(error: unknown): Fault {
  return { code: error instanceof PlotproofError ? error.code : 'unreachable', message: messageOf(error) };
}
