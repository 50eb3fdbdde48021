import type { PlotError } from '../../plots/plot.js';
import { EXIT_INCOMPLETE, say } from './terminal.js';

interface Result {
  properties: { plotid: string; error: PlotError | null; incomplete?: boolean };
}

const NAMED_AT_MOST = 5;

/** Passes results on. If some are incomplete it says so at the end, and sets the exit code. */
export async function* watchIncomplete<Row extends Result>(
  chunks: AsyncIterable<Row[]> | Iterable<Row[]>,
): AsyncGenerator<Row[]> {
  let [all, failed, partial] = [0, 0, 0];
  const count = ({ properties: { plotid, error, incomplete } }: Row): void => {
    if (error && ++failed <= NAMED_AT_MOST) say(`warning: plot ${plotid}: ${error.message}`);
    else if (!error && incomplete) partial++;
  };
  for await (const chunk of chunks) {
    all += chunk.length;
    chunk.forEach(count);
    yield chunk;
  }
  if (failed > 0) say(`${failed} of ${all} plots could not be measured`);
  if (partial > 0) say(`${partial} of ${all} results are incomplete, because some of their data could not be read`);
  if (failed + partial > 0) process.exitCode = EXIT_INCOMPLETE;
}
