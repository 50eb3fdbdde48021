// In a worker: the marks of a window of cells, and the runs among them.
import type { Fault } from '../../../core/errors.js';
import type { Arena } from '../../../core/kernels.js';
import type { Box } from '../../../geo/box.js';
import type { JobContext } from '../../../zonal/job.js';
import sample, { type Samples, type SampleTask } from '../../../zonal/worker/sample.job.js';
import { Mark, type MarkRule } from './rules.js';

export interface MarkTask extends SampleTask {
  rules: MarkRule[];
  /** As in `GridPlan`. */
  density: number;
}

/** What `markLayers` learns of a probability layer: its least and greatest value, and its counts by step. */
export interface Tally {
  input: number;
  least: number;
  greatest: number;
  counts: Float64Array;
}

/** The numbers in a run: its row, and its first and end column. */
export const RUN = 3;
/** Of the range. It keeps a float32 or a scaled integer that stands for the threshold itself from passing it. */
const ROUNDING = 1e-7;

/** The cells of all layers together that are held at one time. */
const CELLS_AT_ONCE = 4_200_000;

function applyRule(
  arena: Arena,
  marks: number,
  planes: Samples['planes'],
  rule: MarkRule,
  steps: number,
): Tally | undefined {
  const { input, unless, excludes, fallback, probability } = rule;
  const { kernels } = arena;
  const [dataBit, yesBit] = excludes ? [0, Mark.Excluded] : [Mark.Seen, Mark.Yes];
  const skipBit = fallback ? Mark.Seen : 0;
  const cells = planes[input].length;
  const plane = arena.put(planes[input]);
  if (!probability) {
    kernels.call.markCodes(marks, plane, unless < 0 ? 0 : arena.put(planes[unless]), cells, skipBit, dataBit, yesBit);
    return undefined;
  }
  const [low, high] = probability.range;
  const above = low + (probability.threshold + ROUNDING) * (high - low);
  const bins = excludes ? 0 : steps;
  const tally = arena.zeroed(8 * (2 + bins));
  kernels.call.markValues(
    marks,
    plane,
    cells,
    Mark.Inside | skipBit,
    Mark.Inside,
    dataBit,
    yesBit,
    above,
    low,
    high,
    bins,
    tally,
  );
  const figures = kernels.float64(tally, 2 + bins);
  return { input, least: figures[0], greatest: figures[1], counts: figures.slice(2) };
}

export class Marks {
  readonly address: number;
  readonly width: number;
  readonly height: number;
  private readonly arena: Arena;
  private readonly cells: Box;

  constructor(arena: Arena, cells: Box) {
    this.arena = arena;
    this.cells = cells;
    this.width = cells[2] - cells[0];
    this.height = cells[3] - cells[1];
    this.address = arena.zeroed(this.width * this.height);
  }

  /** Finds the runs whose marks, under `mask`, are `wanted`. They last until any job's next call. */
  runs(
    mask: number,
    wanted: number,
    [column, row, endColumn, endRow] = this.cells,
  ): { address: number; count: number } {
    const { call } = this.arena.kernels;
    const first = this.address + (row - this.cells[1]) * this.width + column - this.cells[0];
    const count = call.collectRuns(first, this.width, endColumn - column, endRow - row, mask, wanted, column, row);
    return { address: call.collectedRuns(), count };
  }

  /** As `runs`, as a view that is void after any further call. */
  listRuns(mask: number, wanted: number, cells = this.cells): Int32Array {
    const { address, count } = this.runs(mask, wanted, cells);
    return this.arena.kernels.int32(address, RUN * count);
  }

  count(mask: number, wanted: number, cells = this.cells): number {
    const runs = this.listRuns(mask, wanted, cells);
    let count = 0;
    for (let at = 0; at < runs.length; at += RUN) count += runs[at + 2] - runs[at + 1];
    return count;
  }

  /** Reads the layers and applies their rules. Probabilities are counted in `steps` steps. */
  async markLayers(
    task: MarkTask,
    context: JobContext,
    steps = 0,
  ): Promise<{ faults: (Fault | undefined)[]; tallies: Tally[] }> {
    const [left, top, right, bottom] = this.cells;
    const rules = [...task.rules].sort((a, b) => Number(a.fallback) - Number(b.fallback));
    const rows = Math.max(1, Math.floor(CELLS_AT_ONCE / (this.width * Math.max(task.inputs.length, task.density))));
    const faults: (Fault | undefined)[] = [];
    const tallies: Tally[] = [];
    for (let row = top; row < bottom; row += rows) {
      const band = await sample({ ...task, cells: [left, row, right, Math.min(bottom, row + rows)] }, context);
      band.faults.forEach((fault, input) => (faults[input] ??= fault));
      const marks = this.address + (row - top) * this.width;
      for (const rule of rules) {
        const tally = context.kernels.withArena((arena) => applyRule(arena, marks, band.planes, rule, steps));
        if (tally) tallies.push(tally);
      }
    }
    return { faults, tallies };
  }
}
