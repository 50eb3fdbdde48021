import type { Cells } from '../../raster/write/cells.js';
import type { Description, RunPlan } from './protocol.js';
import type { RunReport, ScriptOutput, ScriptRun } from './types.js';
import type { ScriptWorker } from './worker.js';

interface Context {
  worker: ScriptWorker;
  description: Description;
  spec: string;
  plan: RunPlan;
  signal?: AbortSignal;
  /** Fires when the script is closed, after which its worker may be another script's. */
  closed: AbortSignal;
}

let lastId = 0;

/** The calling side of one run. Until its script leaves something in the worker, it costs one message a block. */
export class Run implements ScriptRun {
  readonly kept: number[][];
  readonly outputs: ScriptOutput[];
  private readonly id = ++lastId;
  private readonly context: Context;
  private readonly misfits = new Set<ScriptOutput>();
  private secondsLeft: number;
  private obstacle?: string;
  private isOpen = false;
  private isOver = false;

  constructor(context: Context, seconds: number) {
    this.context = context;
    this.secondsLeft = seconds;
    this.kept = context.plan.kept;
    this.outputs = context.plan.outputs;
    this.obstacle = context.plan.obstacle;
  }

  async evaluate(samples: ArrayLike<number>[][][], count: number): Promise<Cells[][]> {
    const { worker, spec, signal, closed } = this.context;
    closed.throwIfAborted();
    const planes = this.pack(samples, count);
    const request = { spec, run: this.id, count, planes, seconds: this.secondsLeft };
    const pixels = await worker.call('evaluate', request, { signal, buffers: [planes.buffer] });
    this.secondsLeft -= pixels.seconds;
    this.obstacle ??= pixels.obstacle;
    this.isOpen ||= pixels.isOpen;
    this.outputs.forEach((output, index) => pixels.misfits[index] && this.misfits.add(output));
    if (this.isOver) this.abandon();
    return pixels.outputs;
  }

  async finish(): Promise<RunReport> {
    const { worker, description, spec, signal, closed } = this.context;
    closed.throwIfAborted();
    let userData: unknown = null;
    if (description.writesMetadata) {
      userData = await worker.call('end', { run: this.id, spec }, { signal });
      this.isOpen = false;
    }
    this.abandon();
    const misfits = [...this.misfits].map(
      ({ id, bands }) =>
        `evalscript: for some pixels it did not return ${bands} value${bands === 1 ? '' : 's'} for output "${id}"; ` +
        'missing values count as NaN, and extra ones are left out',
    );
    const warnings = [...description.warnings, ...misfits];
    const reason = this.obstacle;
    return reason ? { engine: 'quickjs', reason, userData, warnings } : { engine: 'webassembly', userData, warnings };
  }

  abandon(): void {
    const { worker, closed } = this.context;
    if (this.isOpen && !closed.aborted) worker.tidy('end', { run: this.id });
    this.isOpen = false;
    this.isOver = true;
  }

  private pack(samples: ArrayLike<number>[][][], count: number): Float64Array<ArrayBuffer> {
    const { inputs } = this.context.description.setup;
    const expected = inputs.reduce((sum, { bands }, index) => sum + bands.length * this.kept[index].length, 0);
    const bands = samples.flat(2);
    if (bands.length !== expected || bands.some((band) => band.length !== count)) {
      throw new RangeError(`Expected ${expected} bands of ${count} values, one for each input, kept scene and band`);
    }
    const planes = new Float64Array(bands.length * count);
    bands.forEach((band, index) => planes.set(band, index * count));
    return planes;
  }
}
