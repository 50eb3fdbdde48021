import type { Fault } from '../../core/errors.js';
import { Arena } from '../../core/kernels.js';
import type { Box } from '../../geo/box.js';
import { loadFrame, type FrameSpec, type Grid } from '../../geo/frame.js';
import { moving, type JobContext } from '../job.js';
import type { PlannedInput } from '../overlay/input.js';
import { InputReader } from './input-reader.js';

export interface SampleTask {
  inputs: PlannedInput[];
  frame: FrameSpec;
  grid: Grid;
  cells: Box;
}

export interface Samples {
  /** For each input, row after row: codes if it has a `recode`, else values with NaN for no data. */
  planes: (Float64Array | Uint16Array)[];
  /** For each input, why some of it could not be read. */
  faults: (Fault | undefined)[];
}

/** Reads some cells of any grid from each input, by nearest cell. Other jobs may call it too. */
export default async function sample(
  { inputs, frame, grid, cells }: SampleTask,
  context: JobContext,
): Promise<Samples> {
  const arena = new Arena(context.kernels);
  const reader = new InputReader(inputs, arena, context);
  const onto = { frame: await loadFrame(frame), grid };
  const read = await Promise.all(
    reader.sheets.map((sheets, i) => reader.sample(i, sheets, onto, Float64Array.from(cells))),
  );
  const planes = read.map((plane, i) => new (inputs[i].recode ? Uint16Array : Float64Array)(plane.copyOut().buffer));
  arena.free();
  return moving({ planes, faults: reader.faults.map((faults) => faults.get(0)) }, planes);
}
