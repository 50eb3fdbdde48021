import type { Fault } from '../../../core/errors.js';
import { Arena } from '../../../core/kernels.js';
import type { Shapes } from '../../../geo/shapes.js';
import type { JobContext } from '../../../zonal/job.js';
import { bindShapes } from '../../../zonal/worker/shapes.js';
import { Marks, type MarkTask } from '../cells/marks.js';
import { Mark } from '../cells/rules.js';

export interface DistanceTask extends MarkTask {
  /** In the grid's columns and rows. */
  shapes: Shapes;
  /** The metres in a column and in a row, at each plot. */
  scales: Float64Array;
  /** For each plot, the metres beyond which nothing matters. */
  distances: Float64Array;
}

/** The task's distances, lowered to the nearest yes among its cells. */
export default async function distance(
  task: DistanceTask,
  context: JobContext,
): Promise<{ distances: Float64Array; faults: (Fault | undefined)[] }> {
  const { kernels } = context;
  const arena = new Arena(kernels);
  const marks = new Marks(arena, task.cells);
  const { faults } = await marks.markLayers(task, context);
  const { address, count } = marks.runs(Mark.Yes, Mark.Yes);
  const results = arena.put(task.distances);
  bindShapes(arena, task.shapes);
  kernels.call.shortenDistances(task.distances.length, arena.put(task.scales), address, count, results);
  const distances = kernels.float64(results, task.distances.length).slice();
  arena.free();
  return { distances, faults };
}
