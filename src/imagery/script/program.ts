import { Lru } from '../../core/lru.js';
import { compilePixel } from './compile/compile.js';
import { NotCompilable } from './compile/graph.js';
import type { Kernel } from './compile/kernel.js';
import { Interpreter } from './interpreter.js';
import { LastWriters } from './last-writers.js';
import type { Description, PixelRequest, Pixels, RunPlan, RunSpec, ScriptSource } from './protocol.js';
import { newOutputs, storeSamples } from './sample-types.js';
import { outOfTime, ScriptError } from './script-error.js';
import { readInputs, readOutputs } from './setup.js';
import { SLICE } from './slice.js';
import { prepareScript, type PreparedScript } from './syntax.js';
import { ignoresScenes, unlistedBands } from './usage.js';

const PLAN_CACHE_BYTES = 8_000_000;
/** Roughly what a plan takes beside its spec and its code. */
const PLAN_BYTES = 20_000;
/** Runs that overlap each need an interpreter, and a new one costs as much as dozens of small runs. */
const MOST_SPARES = 16;

interface Planned {
  plan: RunPlan;
  kernel?: Kernel;
}

interface RunState {
  writers: LastWriters;
  /** Set from the moment that the run is in QuickJS. */
  interpreter?: Interpreter;
  obstacle?: string;
}

/** One script, in its worker: its setup, a plan and compiled code for each set of scenes, and its open runs. */
export class Program {
  readonly description: Description;
  private readonly source: ScriptSource;
  private readonly prepared: PreparedScript;
  private readonly onStep: () => void;
  private readonly plans = new Lru<string, Planned>(PLAN_CACHE_BYTES);
  private readonly runs = new Map<number, RunState>();
  /** The kernels' scratch space. It grows to the largest one's need. */
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  /** An interpreter comes back here only after work that went well, as a failure may leave it broken. */
  private readonly spares: Interpreter[];

  static async load(source: ScriptSource, onStep: () => void): Promise<Program> {
    const prepared = prepareScript(source.text, source.sources);
    return new Program(source, prepared, onStep, await Interpreter.open(source, prepared, onStep));
  }

  private constructor(source: ScriptSource, prepared: PreparedScript, onStep: () => void, first: Interpreter) {
    this.source = source;
    this.prepared = prepared;
    this.onStep = onStep;
    this.spares = [first];
    const { setup, hasSceneHooks, writesMetadata } = first.described;
    const inputs = readInputs(setup, source.sources, source.text);
    this.description = {
      setup: { inputs, outputs: readOutputs(setup, source.sampleType) },
      fusion: source.sources.length > 1 || inputs.length > 1,
      seesScenes: hasSceneHooks === true || writesMetadata === true || !ignoresScenes(prepared.program),
      writesMetadata: writesMetadata === true,
      warnings: unlistedBands(prepared.program, inputs),
    };
  }

  async plan(spec: string): Promise<RunPlan> {
    return (await this.planned(spec)).plan;
  }

  async evaluate({ spec, run, count, planes, seconds }: PixelRequest): Promise<Pixels> {
    const began = performance.now();
    const state = this.takeRun(run);
    const { plan, kernel } = await this.planned(spec);
    const outputs = newOutputs(plan.outputs, count);
    const misfits = plan.outputs.map(() => false);
    for (let start = 0; start < count;) {
      const most = state.interpreter?.sliceLength(plan, planes.length / count) ?? SLICE;
      const slice = { planes, stride: count, start, count: Math.min(most, count - start) };
      const result = state.interpreter ? state.interpreter.evaluate(plan, slice) : kernel?.run(slice, state.writers);
      if (!result) {
        state.obstacle = plan.obstacle ?? kernel?.whyEscaped();
        state.interpreter = await this.resume(spec, state);
        continue;
      }
      let next = 0;
      plan.outputs.forEach(({ sampleType }, index) => {
        for (const band of outputs[index]) storeSamples(result.bands[next++], sampleType, band, start);
        misfits[index] ||= result.misfits[index];
      });
      start += slice.count;
      this.onStep();
      if (performance.now() - began > 1000 * seconds) throw outOfTime(this.source.limits.seconds);
    }
    const isOpen = state.interpreter !== undefined || !state.writers.isEmpty;
    if (isOpen) this.runs.set(run, state);
    return { outputs, misfits, seconds: (performance.now() - began) / 1000, obstacle: state.obstacle, isOpen };
  }

  async end(run: number, spec?: string): Promise<unknown> {
    const state = this.takeRun(run);
    const userData = spec && (state.interpreter ??= await this.resume(spec, state)).finish();
    if (state.interpreter && this.spares.length < MOST_SPARES) this.spares.push(state.interpreter);
    return userData;
  }

  /** A run is out of the table while it works, so one that fails is forgotten. */
  private takeRun(run: number): RunState {
    const state = this.runs.get(run) ?? { writers: new LastWriters() };
    this.runs.delete(run);
    return state;
  }

  private async begin(spec: RunSpec): Promise<[Interpreter, RunPlan]> {
    const interpreter = this.spares.pop() ?? (await Interpreter.open(this.source, this.prepared, this.onStep));
    return [interpreter, interpreter.begin(spec, this.description.setup.outputs)];
  }

  /** An interpreter whose globals are as the run's pixels so far have left them. */
  private async resume(spec: string, { writers }: RunState): Promise<Interpreter> {
    const expected = await this.plan(spec);
    const [interpreter, plan] = await this.begin(JSON.parse(spec) as RunSpec);
    if (JSON.stringify([plan.kept, plan.outputs]) !== JSON.stringify([expected.kept, expected.outputs])) {
      throw new ScriptError('it chose other scenes or outputs when it was asked again; the choice may not be random');
    }
    for (const slice of writers.slices()) interpreter.evaluate(plan, slice);
    return interpreter;
  }

  private async planned(key: string): Promise<Planned> {
    const known = this.plans.get(key);
    if (known) return known;
    const spec = JSON.parse(key) as RunSpec;
    const [interpreter, plan] = await this.begin(spec);
    const { limits, compiles } = this.source;
    let kernel: Kernel | undefined;
    try {
      if (!compiles) throw new NotCompilable('QuickJS was asked for');
      const { prepared: script, memory, onStep } = this;
      kernel = compilePixel({ sandbox: interpreter.sandbox, script, spec, plan, limits, memory, onStep });
    } catch (error) {
      if (!(error instanceof NotCompilable)) throw error;
      plan.obstacle = error.message;
    }
    this.spares.push(interpreter);
    this.plans.set(key, { plan, kernel }, PLAN_BYTES + key.length + (kernel?.codeBytes ?? 0));
    return { plan, kernel };
  }
}
