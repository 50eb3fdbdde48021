import { ringArea } from '../../../geo/area.js';
import { loadFrame, type FrameSpec, type Grid } from '../../../geo/frame.js';
import { arraysOf, plotCount, type Shapes } from '../../../geo/shapes.js';
import { moving, type JobContext } from '../../../zonal/job.js';
import { RUN } from '../cells/marks.js';
import { outline } from '../cells/outline.js';

export interface TraceTask {
  frame: FrameSpec;
  grid: Grid;
  /** The runs of the patches that earlier strips left open. */
  open: Int32Array;
  /** The runs of each window of a strip, from the west. */
  windows: Int32Array[];
  /** The strip's first and end row. */
  rows: [number, number];
  isLast: boolean;
}

export interface Traced {
  shapes: Shapes;
  hectares: Float64Array;
  open: Int32Array;
}

/** All the runs in order, with those that meet at a window's edge made one. */
function joinWindows({ open, windows, rows }: TraceTask): Int32Array {
  const joined = new Int32Array(windows.reduce((sum, { length }) => sum + length, open.length));
  joined.set(open);
  let end = open.length;
  const cursors = windows.map(() => 0);
  for (let row = rows[0]; row < rows[1]; row++) {
    for (const [index, runs] of windows.entries()) {
      for (let at = cursors[index]; runs[at] === row; at = cursors[index] += RUN) {
        if (joined[end - RUN] !== row || joined[end - 1] !== runs[at + 1]) {
          joined[end] = row;
          joined[end + 1] = runs[at + 1];
          end += RUN;
        }
        joined[end - 1] = runs[at + 2];
      }
    }
  }
  return joined.subarray(0, end);
}

/** Turns the patches that end within a strip into polygons. */
export default async function trace(task: TraceTask, { kernels }: JobContext): Promise<Traced> {
  const openRow = task.isLast ? undefined : task.rows[1] - 1;
  const { shapes, open } = outline(kernels, joinWindows(task), await loadFrame(task.frame), task.grid, openRow);
  const { xy, rings, parts } = shapes;
  const hectares = new Float64Array(plotCount(shapes));
  for (let part = 0; part < hectares.length; part++) {
    for (let ring = parts[part]; ring < parts[part + 1]; ring++) {
      hectares[part] += (ring === parts[part] ? 1 : -1) * ringArea(xy, rings[ring], rings[ring + 1]);
    }
  }
  return moving({ shapes, hectares, open }, [...arraysOf(shapes), hectares, open]);
}
