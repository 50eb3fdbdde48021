import { PlotproofError } from '../../core/errors.js';
import { Lru } from '../../core/lru.js';
import type { Description, RunPlan, RunSpec, ScriptSource, SpecInput } from './protocol.js';
import { Run } from './run.js';
import { ScriptError } from './script-error.js';
import type { RunRequest, Script, ScriptLimits, ScriptOptions, ScriptRun, ScriptSetup } from './types.js';
import { ScriptWorker } from './worker.js';

const LONGEST_SCRIPT = 2_000_000;
const PLAN_CACHE_BYTES = 4_000_000;
const DEFAULT_LIMITS: ScriptLimits = { seconds: 120, stepSeconds: 5, megabytes: 64 };
const RANGES = { seconds: [0.001, Infinity], stepSeconds: [0.001, Infinity], megabytes: [16, 2048] };

function readLimits(given: Partial<ScriptLimits> = {}): ScriptLimits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given) as [keyof ScriptLimits, unknown][]) {
    if (!Object.hasOwn(RANGES, name)) {
      const known = Object.keys(RANGES).join(', ');
      throw new PlotproofError('invalid_option', `There is no script limit "${name}"; the limits are ${known}`);
    }
    if (value === undefined) continue;
    const [least, most] = RANGES[name];
    if (typeof value !== 'number' || !(value >= least && value <= most)) {
      const expected = `a number from ${least}${most < Infinity ? ` to ${most}` : ''}`;
      throw new PlotproofError(
        'invalid_option',
        `The script limit ${name} is ${JSON.stringify(value)}; expected ${expected}`,
      );
    }
    limits[name] = value;
  }
  return { ...limits, stepSeconds: Math.min(limits.stepSeconds, limits.seconds) };
}

async function openWorker(source: ScriptSource, signal?: AbortSignal): Promise<[ScriptWorker, Description]> {
  const worker = ScriptWorker.take(source.limits.stepSeconds);
  try {
    return [worker, await worker.call('load', source, { signal })];
  } catch (error) {
    worker.release();
    throw error;
  }
}

class LoadedScript implements Script {
  readonly setup: ScriptSetup;
  private readonly source: ScriptSource;
  private readonly description: Description;
  private readonly plans = new Lru<string, RunPlan>(PLAN_CACHE_BYTES);
  private readonly closed = new AbortController();
  private worker: ScriptWorker;
  private restart?: Promise<void>;

  constructor(source: ScriptSource, worker: ScriptWorker, description: Description) {
    this.source = source;
    this.worker = worker;
    this.description = description;
    this.setup = description.setup;
  }

  async start(request: RunRequest): Promise<ScriptRun> {
    const { signal } = request;
    const spec = JSON.stringify(this.specOf(request));
    if (this.worker.death) await (this.restart ??= this.replaceWorker());
    this.closed.signal.throwIfAborted();
    signal?.throwIfAborted();
    const { worker, description } = this;
    const plan = this.plans.get(spec) ?? (await worker.call('plan', spec, { signal }));
    this.plans.set(spec, plan, spec.length);
    return new Run({ worker, description, spec, plan, signal, closed: this.closed.signal }, this.source.limits.seconds);
  }

  close(): void {
    if (this.closed.signal.aborted) return;
    this.closed.abort(new PlotproofError('invalid_option', 'The evalscript has been closed'));
    this.worker.release();
  }

  private async replaceWorker(): Promise<void> {
    try {
      [this.worker] = await openWorker(this.source, this.closed.signal);
    } finally {
      this.restart = undefined;
    }
  }

  private specOf({ inputs, outputs, normalizationFactor = 1 }: RunRequest): RunSpec {
    const { fusion, seesScenes } = this.description;
    const ids = this.setup.outputs.map(({ id }) => id);
    const unknown = outputs?.find((id) => !ids.includes(id));
    if (unknown !== undefined)
      throw new ScriptError(`it has no output "${unknown}"; its outputs are ${ids.join(', ')}`);
    return {
      fusion,
      inputs: this.setup.inputs.map(({ key, bands, mosaicking }, index): SpecInput => {
        const { scenes, from, to } = inputs[index];
        const input = { key, bands, mosaicking };
        if (mosaicking === 'SIMPLE') return { ...input, scenes: fusion && scenes.length === 0 ? [] : [{}] };
        return seesScenes ? { ...input, scenes, from, to } : { ...input, scenes: scenes.map(() => ({})) };
      }),
      inputMetadata: { serviceVersion: `plotproof ${PLOTPROOF_VERSION}`, normalizationFactor },
      wanted: outputs ?? ids,
    };
  }
}

/** Loads an evalscript into a worker and runs its `setup()`. Close it when done. */
export async function loadScript(text: string, options: ScriptOptions): Promise<Script> {
  if (typeof text !== 'string' || text.trim() === '') throw new ScriptError('it is empty');
  if (text.length > LONGEST_SCRIPT) {
    throw new PlotproofError(
      'too_large',
      `The evalscript has ${text.length} characters; the limit is ${LONGEST_SCRIPT}`,
    );
  }
  const source: ScriptSource = {
    text,
    sources: options.sources.map(({ id, bands }) => ({ id, bands: [...new Set([...bands, 'dataMask'])] })),
    sampleType: options.sampleType ?? 'AUTO',
    limits: readLimits(options.limits),
    compiles: options.engine !== 'quickjs',
  };
  return new LoadedScript(source, ...(await openWorker(source, options.signal)));
}
