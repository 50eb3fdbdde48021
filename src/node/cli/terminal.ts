import type { Progress, RunOptions } from '../../core/run.js';

/** The input was refused. */
export const EXIT_REFUSED = 2;
/** The work is done, but a layer could not be read or a plot could not be measured. */
export const EXIT_INCOMPLETE = 3;

const BAR_WIDTH = 30;
const REDRAW_MS = 100;
let drawnAt = 0;

/** Text from a file, made safe for a terminal: control characters could move the cursor or recolour it. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

export function clearProgress(): void {
  if (drawnAt > 0) process.stderr.write('\r\x1b[K');
  drawnAt = 0;
}

/** Prints a message on stderr. */
export function say(message: string): void {
  clearProgress();
  process.stderr.write(`${message.split('\n').map(printable).join('\n')}\n`);
}

function drawProgress({ stage, done, total }: Progress): void {
  if (done >= total) return clearProgress();
  if (Date.now() - drawnAt < REDRAW_MS) return;
  drawnAt = Date.now();
  const filled = Math.round((done / total) * BAR_WIDTH);
  const bar = '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
  process.stderr.write(`\r${bar} ${String(Math.floor((100 * done) / total)).padStart(3)}% ${stage}\x1b[K`);
}

/** Sends warnings to stderr, and progress too if that is a terminal. */
export function terminalRun(): RunOptions {
  return {
    onProgress: process.stderr.isTTY ? drawProgress : undefined,
    onWarning: (message) => say(`warning: ${message}`),
  };
}
