// In a worker: the marks of a window of cells, and the runs among them.
import type { Fault } from '../../../core/errors.js';
import { Arena } from '../../../core/kernels.js';
import { clipBox, type Box } from '../../../geo/box.js';
import { alignedAt, boxOfCells, cellCount } from '../../../geo/cells.js';
import { loadFrame } from '../../../geo/frame.js';
import type { JobContext } from '../../../zonal/job.js';
import { sameFrame } from '../../../zonal/overlay/tile.js';
import { InputReader } from '../../../zonal/worker/input-reader.js';
import type { SampleTask } from '../../../zonal/worker/sample.job.js';
import { sheetCells } from '../../../zonal/worker/sheet.js';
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

/** The address of an input's first cell in each row of a window. */
type Rows = (row: number) => number;

/** An input whose cells are the grid's own is used as it is read; any other is sampled. */
async function readRows(reader: InputReader, input: number, task: MarkTask, cells: Box): Promise<Rows> {
  const sheets = reader.sheets[input];
  const [sheet] = sheets;
  const extent = sheets.length === 1 && sameFrame(sheet.frame, task.frame) ? sheetCells(sheet) : undefined;
  const origin = extent && alignedAt(task.grid, sheet.grid, extent[2], extent[3]);
  const own = cells.map((edge, side) => edge - (origin?.[side % 2] ?? 0)) as Box;
  if (origin && cellCount(clipBox(own, extent)) === cellCount(own)) {
    const plane = await reader.read(input, sheet, Float64Array.from(own), boxOfCells(task.grid, task.cells));
    return (row) => plane.at(own[0], own[1] + row);
  }
  const onto = { frame: await loadFrame(task.frame), grid: task.grid };
  const plane = await reader.sample(input, sheets, onto, Float64Array.from(cells));
  return (row) => plane.at(cells[0], cells[1] + row);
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
      const band: Box = [left, row, right, Math.min(bottom, row + rows)];
      const arena = new Arena(context.kernels);
      const reader = new InputReader(task.inputs, arena, context);
      const inputs = await Promise.all(task.inputs.map((_, input) => readRows(reader, input, task, band)));
      reader.faults.forEach((found, input) => (faults[input] ??= found.get(0)));
      for (const rule of rules) tallies.push(...this.apply(rule, inputs, band, steps));
      arena.free();
    }
    return { faults, tallies };
  }

  private apply(rule: MarkRule, inputs: Rows[], band: Box, steps: number): Tally[] {
    const { input, unless, excludes, fallback, probability } = rule;
    const { width, arena } = this;
    const { call } = arena.kernels;
    const [dataBit, yesBit] = excludes ? [0, Mark.Excluded] : [Mark.Seen, Mark.Yes];
    const skipBit = fallback ? Mark.Seen : 0;
    const marksOf = (row: number): number => this.address + (band[1] - this.cells[1] + row) * width;
    const height = band[3] - band[1];
    if (!probability) {
      for (let row = 0; row < height; row++) {
        const denials = unless < 0 ? 0 : inputs[unless](row);
        call.markCodes(marksOf(row), inputs[input](row), denials, width, skipBit, dataBit, yesBit);
      }
      return [];
    }
    const [low, high] = probability.range;
    const above = low + (probability.threshold + ROUNDING) * (high - low);
    const bins = excludes ? 0 : steps;
    const tally = arena.put(Float64Array.of(low, high, above, Infinity, -Infinity, ...new Float64Array(bins)));
    for (let row = 0; row < height; row++) {
      call.markValues(marksOf(row), inputs[input](row), width, Mark.Inside, skipBit, dataBit, yesBit, bins, tally);
    }
    const figures = arena.kernels.float64(tally, 5 + bins);
    return [{ input, least: figures[3], greatest: figures[4], counts: figures.slice(5) }];
  }
}
