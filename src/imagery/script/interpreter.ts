import { SLICE, type Slice, type SliceResult } from './slice.js';
import type { RunPlan, RunSpec, ScriptSource } from './protocol.js';
import { Sandbox } from './sandbox.js';
import { ScriptError } from './script-error.js';
import { fieldsOf, readKept, readOutput } from './setup.js';
import type { PreparedScript } from './syntax.js';
import type { ScriptOutput } from './types.js';

/** The most values in one step, so that a long series of scenes stays within the step's time and the memory. */
const VALUES_PER_STEP = 16_384;

/** A script in a sandbox of its own, with its top level and `setup()` run. It serves one run after another. */
export class Interpreter {
  readonly sandbox: Sandbox;
  /** What the guest's `describe` gave. */
  readonly described: Record<string, unknown>;
  private readonly source: ScriptSource;
  private readonly isSimple: boolean;

  static async open(source: ScriptSource, prepared: PreparedScript, onStep: () => void): Promise<Interpreter> {
    return new Interpreter(await Sandbox.open(source.limits, onStep), source, prepared);
  }

  private constructor(sandbox: Sandbox, source: ScriptSource, { text, simpleBands }: PreparedScript) {
    this.sandbox = sandbox;
    this.source = source;
    this.isSimple = simpleBands !== undefined;
    sandbox.load(text);
    if (simpleBands) {
      sandbox.save();
      const bands = this.naming(() => sandbox.call('driver', 'countBands', simpleBands));
      this.described = { setup: { input: simpleBands, output: { bands } } };
    } else {
      this.described = fieldsOf(sandbox.call('driver', 'describe'));
      sandbox.save();
    }
  }

  /** Starts a run with fresh globals, and calls the hooks that come before the pixels. */
  begin(spec: RunSpec, outputs: ScriptOutput[]): RunPlan {
    this.sandbox.restore();
    // JSON would turn a nodata value of NaN or Infinity into null.
    const given = outputs.map((output) => ({ ...output, nodataValue: output.nodataValue?.toString() }));
    const reply = fieldsOf(this.sandbox.call('driver', 'begin', { ...spec, outputs: given }));
    const all = outputs.map(({ id }, index) =>
      readOutput({ ...fieldsOf(fieldsOf(reply.outputs)[index]), id }, this.source.sampleType),
    );
    return {
      kept: spec.inputs.map(({ scenes }, index) => readKept(fieldsOf(reply.kept)[index], scenes.length)),
      outputs: all.filter(({ id }) => spec.wanted.includes(id)),
      main: (all.find(({ id }) => id === 'default') ?? all[0]).id,
    };
  }

  /** How many pixels to evaluate at once. */
  sliceLength(plan: RunPlan, planeCount: number): number {
    const values = plan.outputs.reduce((sum, { bands }) => sum + bands, planeCount);
    return Math.min(SLICE, Math.ceil(VALUES_PER_STEP / values));
  }

  evaluate({ outputs, main }: RunPlan, { planes, stride, start, count }: Slice): SliceResult {
    const packed = new Float64Array((planes.length / stride) * count);
    for (let from = start, to = 0; to < packed.length; from += stride, to += count) {
      packed.set(planes.subarray(from, from + count), to);
    }
    const wanted = outputs.map(({ id, bands }) => ({ id, bands, isMain: id === main }));
    const results = this.naming(() => this.sandbox.evaluate({ count, wanted }, packed));
    const length = outputs.reduce((sum, { bands }) => sum + bands, 0);
    return {
      bands: Array.from({ length }, (_, band) => results.subarray(band * count, (band + 1) * count)),
      misfits: outputs.map((_, index) => results[length * count + index] === 1),
    };
  }

  finish(): unknown {
    return this.sandbox.call('driver', 'finish') ?? null;
  }

  /** In a simple script, an unknown band shows as an unknown variable. */
  private naming<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(this.isSimple && error instanceof ScriptError && /is not defined/.test(error.reason))) throw error;
      throw new ScriptError(`${error.reason}; the bands are ${this.source.sources[0].bands.join(', ')}`, error);
    }
  }
}
