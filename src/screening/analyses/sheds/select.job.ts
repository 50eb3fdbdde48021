import type { Fault } from '../../../core/errors.js';
import { Arena } from '../../../core/kernels.js';
import { cellAreas, loadFrame, type Frame } from '../../../geo/frame.js';
import type { Shapes } from '../../../geo/shapes.js';
import { moving, type JobContext } from '../../../zonal/job.js';
import { bindShapes } from '../../../zonal/worker/shapes.js';
import { Marks, RUN, type MarkTask, type Tally } from '../cells/marks.js';
import { Mark } from '../cells/rules.js';

export interface SelectTask extends MarkTask {
  /** The shed, in the grid's columns and rows. */
  shed: Shapes;
  /** The steps in which to count probabilities, or 0. */
  steps: number;
}

export interface Selected {
  runs: Int32Array;
  /** Hectares of the runs, and of the shed's cells with and without data. */
  chosen: number;
  mapped: number;
  unmapped: number;
  tallies: Tally[];
  faults: (Fault | undefined)[];
}

function hectaresOf(runs: Int32Array, frame: Frame, { grid, cells }: MarkTask): number {
  const lines = (first: number, end: number, origin: number, step: number): Float64Array =>
    Float64Array.from({ length: end - first + 1 }, (_, i) => origin + (first + i) * step);
  const { columns, rows } = cellAreas(
    frame,
    lines(cells[0], cells[2], grid.left, grid.dx),
    lines(cells[1], cells[3], grid.top, -grid.dy),
  );
  const before = [0];
  for (const weight of columns) before.push(before[before.length - 1] + weight);
  let sum = 0;
  for (let at = 0; at < runs.length; at += RUN) {
    sum += rows[runs[at] - cells[1]] * (before[runs[at + 2] - cells[0]] - before[runs[at + 1] - cells[0]]);
  }
  return sum;
}

/** Finds the cells of a window whose centre is in the shed and that the layers choose. */
export default async function select(task: SelectTask, context: JobContext): Promise<Selected> {
  const { shed, cells } = task;
  const frame = await loadFrame(task.frame);
  const arena = new Arena(context.kernels);
  const marks = new Marks(arena, cells);
  bindShapes(arena, { ...shed, xy: shed.xy.map((value, at) => value - cells[at % 2]) });
  context.kernels.call.markCentres(marks.address, marks.width, marks.height, Mark.Inside);
  const isEmpty = marks.runs(Mark.Inside, Mark.Inside).count === 0;
  const found = isEmpty ? { faults: [], tallies: [] } : await marks.markLayers(task, context, task.steps);
  const hectares = (seen: number): number =>
    hectaresOf(marks.listRuns(Mark.Inside | Mark.Seen, Mark.Inside | seen), frame, task);
  const runs = marks.listRuns(Mark.Inside | Mark.Yes | Mark.Excluded, Mark.Inside | Mark.Yes).slice();
  const selected = {
    ...found,
    runs,
    chosen: hectaresOf(runs, frame, task),
    mapped: hectares(Mark.Seen),
    unmapped: hectares(0),
  };
  arena.free();
  return moving(selected, [runs]);
}
