import { memo } from '../core/collections.js';
import { PlotproofError, type Fault } from '../core/errors.js';
import type { Measure, Measured } from './measure.js';
import type { PlannedTask } from './plan/tasks.js';
import type { RegionResult } from './task.js';

const MOST_LIST_BYTES = 512 * 1024 * 1024;

export function noteFault({ faults }: Measured, plot: number, input: number, fault: Fault): void {
  const byInput = memo(faults, plot, () => new Map<number, Fault>());
  if (!byInput.has(input)) byInput.set(input, fault);
}

/** Puts results together in the order of their tasks, so that no sum depends on which worker was faster. */
export class Merger {
  private readonly early = new Map<number, RegionResult[]>();
  private next = 0;
  private readonly lists = new Map<number, Float64Array[]>();
  private readonly piecesLeft: Uint32Array;

  constructor(
    private readonly tasks: PlannedTask[],
    private readonly measure: Measure,
    private readonly measured: Measured,
  ) {
    this.piecesLeft = new Uint32Array(measured.figures.length / measure.width);
    if (measure.onLists) for (const { plots } of tasks) for (const plot of plots.flat()) this.piecesLeft[plot]++;
  }

  add(task: number, results: RegionResult[]): void {
    const { early, tasks } = this;
    early.set(task, results);
    for (; early.has(this.next); early.delete(this.next++)) {
      early.get(this.next)?.forEach((result, region) => this.addRegion(tasks[this.next].plots[region], result));
    }
  }

  private addRegion(plots: number[], result: RegionResult): void {
    const { measured } = this;
    this.addFigures(plots, result.figures);
    this.addLists(plots, result);
    for (const [piece, input, fault] of result.faults) noteFault(measured, plots[piece], input, fault);
    for (const [piece, input] of result.sampled)
      memo(measured.sampled, plots[piece], () => new Set<number>()).add(input);
  }

  private addFigures(plots: number[], pieces: Float64Array): void {
    const { width, merge } = this.measure;
    const { figures } = this.measured;
    for (let piece = 0; piece < plots.length; piece++) {
      if (merge) merge(figures, plots[piece] * width, pieces, piece * width);
      else for (let i = 0; i < width; i++) figures[plots[piece] * width + i] += pieces[piece * width + i];
    }
  }

  private addLists(plots: number[], { figures, lists }: RegionResult): void {
    const { width, listLength, onLists } = this.measure;
    if (!onLists || !listLength) return;
    let start = 0;
    plots.forEach((plot, piece) => {
      const own = memo(this.lists, plot, () => []);
      if (lists) own.push(lists.slice(start, (start += listLength(figures, piece * width))));
      if (own.reduce((sum, { byteLength }) => sum + byteLength, 0) > MOST_LIST_BYTES) {
        const message = 'a plot has too many distinct values to rank or count; ask for other statistics';
        throw new PlotproofError('too_large', message);
      }
      if (--this.piecesLeft[plot] > 0) return;
      this.lists.delete(plot);
      onLists(plot, own, this.measured.figures.subarray(plot * width, (plot + 1) * width));
    });
  }
}
