import type { RunContext } from '../../jobs/types.js';

/** A batch's chunks need its user's credentials, and so they stay in the server: their input is the work itself. */
export function run(work: (context: RunContext) => Promise<void>, context: RunContext): Promise<void> {
  return work(context);
}
