import type { Fault } from '../../../core/errors.js';
import { Arena } from '../../../core/kernels.js';
import type { Box } from '../../../geo/box.js';
import type { JobContext } from '../../../zonal/job.js';
import { Marks, type MarkTask } from '../cells/marks.js';
import { Mark } from '../cells/rules.js';

export interface ConnectivityTask extends MarkTask {
  /** The cells around each plot. */
  windows: Box[];
}

/** For each window, its equivalent connected forest as a share of its cells with data; NaN without any. */
export default async function connectivity(
  task: ConnectivityTask,
  context: JobContext,
): Promise<{ shares: number[]; faults: (Fault | undefined)[] }> {
  const arena = new Arena(context.kernels);
  const marks = new Marks(arena, task.cells);
  const { faults } = await marks.markLayers(task, context);
  const shares = task.windows.map((window) => {
    const seen = marks.count(Mark.Seen, Mark.Seen, window);
    const { address, count } = marks.runs(Mark.Yes | Mark.Excluded, Mark.Yes, window);
    return context.kernels.call.connectedCells(address, count) / seen;
  });
  arena.free();
  return { shares, faults };
}
