// What passes between a script's worker and the thread that uses it.
import type { Cells } from '../../raster/write/cells.js';
import type { ScriptError } from './script-error.js';
import type { DataSource, Mosaicking, SampleType, ScriptLimits, ScriptOutput, ScriptSetup } from './types.js';

/** A worker posts this once it has started and then between steps, to show that it is not stuck. */
export const HEARTBEAT = 'heartbeat';

export interface ScriptSource {
  text: string;
  sources: DataSource[];
  sampleType: SampleType;
  limits: ScriptLimits;
  compiles: boolean;
}

export interface Description {
  setup: ScriptSetup;
  fusion: boolean;
  /** If not, only the number of scenes matters, and many runs can share a plan. */
  seesScenes: boolean;
  writesMetadata: boolean;
  warnings: string[];
}

export interface SpecInput {
  key: string;
  bands: string[];
  mosaicking: Mosaicking;
  from?: string;
  to?: string;
  /** Orbits or tiles, as the script sees them. SIMPLE has one empty object; none if fused and without a scene. */
  scenes: object[];
}

/** Everything but the pixels that a run depends on. As JSON, it is the key to its plan and its compiled code. */
export interface RunSpec {
  fusion: boolean;
  inputs: SpecInput[];
  inputMetadata: { serviceVersion: string; normalizationFactor: number };
  /** The ids of the outputs to compute. */
  wanted: string[];
}

/** What the hooks before `evaluatePixel` decided. */
export interface RunPlan {
  kept: number[][];
  /** The wanted outputs. */
  outputs: ScriptOutput[];
  /** The id of the output that a bare array goes to. */
  main: string;
  /** Why the script is not compiled, if so. */
  obstacle?: string;
}

export interface PixelRequest {
  spec: string;
  run: number;
  count: number;
  /** One plane of `count` values for each input, kept scene and band, nested in that order. */
  planes: Float64Array;
  /** The time left to this run. */
  seconds: number;
}

export interface Pixels {
  /** The bands of each wanted output, in its sample type. */
  outputs: Cells[][];
  /** For each wanted output, whether some pixel had too few or too many values. */
  misfits: boolean[];
  seconds: number;
  /** Why the run is in QuickJS, if it is. */
  obstacle?: string;
  /** Whether the worker keeps something for this run until it is ended. */
  isOpen: boolean;
}

export interface Calls {
  load(source: ScriptSource): Promise<Description>;
  plan(spec: string): Promise<RunPlan>;
  evaluate(request: PixelRequest): Promise<Pixels>;
  /** Ends a run. Given its spec, it first runs `updateOutputMetadata` and gives the user data. */
  end(request: { run: number; spec?: string }): Promise<unknown>;
  unload(nothing: null): Promise<void>;
}

export type CallName = keyof Calls;
export type ArgumentOf<Name extends CallName> = Parameters<Calls[Name]>[0];
export type ResultOf<Name extends CallName> = Awaited<ReturnType<Calls[Name]>>;

/** Comlink keeps only an error's message, so a script's error travels as a value. */
export type Reply = { value: unknown } | { failure: Pick<ScriptError, 'reason' | 'line' | 'limit'> };
/** Makes the call once for each argument, in order. */
export type Serve = (name: CallName, each: unknown[]) => Promise<Reply[]>;
