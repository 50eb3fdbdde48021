import { PlotproofError } from '../../core/errors.js';

/** An evalscript failed or was stopped. */
export class ScriptError extends PlotproofError {
  /** The cause alone, without the line. */
  readonly reason: string;
  /** The script's line, from 1, where it is known. */
  readonly line?: number;
  /** Which limit stopped it, if one did. */
  readonly limit?: 'time' | 'memory' | 'stack';

  constructor(reason: string, { line, limit }: Pick<ScriptError, 'line' | 'limit'> = {}) {
    super('script_error', `evalscript${line === undefined ? '' : `, line ${line}`}: ${reason}`);
    this.reason = reason;
    this.line = line;
    this.limit = limit;
  }
}

export function outOfTime(seconds: number, line?: number): ScriptError {
  const reason = `stopped at its time limit, after ${Number(seconds.toPrecision(2))} s (is there an endless loop?)`;
  return new ScriptError(reason, { line, limit: 'time' });
}
