import type { Cells } from '../../raster/write/cells.js';

export const SAMPLE_TYPES = ['AUTO', 'INT8', 'UINT8', 'INT16', 'UINT16', 'FLOAT32'] as const;
export const MOSAICKINGS = ['SIMPLE', 'ORBIT', 'TILE'] as const;
export type SampleType = (typeof SAMPLE_TYPES)[number];
export type Mosaicking = (typeof MOSAICKINGS)[number];
export type ScriptEngine = 'webassembly' | 'quickjs';

export interface ScriptLimits {
  /** The time that a script may compute for one picture or one interval. Default 120. */
  seconds: number;
  /** The time that one hook, or one slice of up to 1,024 pixels, may take. Default 5. */
  stepSeconds: number;
  /** All the memory that one run of a script may use. Default 64, at least 16. */
  megabytes: number;
}

/** One entry of a request's `input.data`. */
export interface DataSource {
  id?: string;
  /** Every band that it has. `dataMask` goes without saying. */
  bands: string[];
}

export interface ScriptOptions {
  sources: DataSource[];
  /** The sample type of an output that names none. Default AUTO. */
  sampleType?: SampleType;
  limits?: Partial<ScriptLimits>;
  /** `quickjs` never compiles. By default a script is compiled where it can be. */
  engine?: 'quickjs';
  signal?: AbortSignal;
}

export interface ScriptInput {
  /** The position of its data source in the request. */
  source: number;
  /** Its key in `samples` where data are fused. */
  key: string;
  bands: string[];
  /** For each band, in upper case, or null for its default. */
  units: (string | null)[];
  mosaicking: Mosaicking;
  /** Whether tiles should carry `dataGeometry` and `dataEnvelope`. */
  wantsBounds: boolean;
}

export interface ScriptOutput {
  id: string;
  bands: number;
  /** Set where the script lists its bands by name. */
  bandNames?: string[];
  sampleType: SampleType;
  nodataValue?: number;
}

export interface ScriptSetup {
  inputs: ScriptInput[];
  /** As `setup()` gives them. `updateOutput` may change them for a run. */
  outputs: ScriptOutput[];
}

export interface TileScene {
  /** An ISO time. */
  date: string;
  shId?: number | string;
  cloudCoverage?: number;
  dataPath?: string;
  dataGeometry?: object;
  dataEnvelope?: object;
}

export interface OrbitScene {
  dateFrom: string;
  dateTo: string;
  tiles: TileScene[];
}

export interface RunInput {
  /** In mosaicking order: orbits for ORBIT, otherwise tiles. For SIMPLE it only matters whether there are any. */
  scenes: OrbitScene[] | TileScene[];
  /** The period asked for, as ISO times. */
  from?: string;
  to?: string;
}

export interface RunRequest {
  /** One for each of the setup's inputs. */
  inputs: RunInput[];
  /** The ids of the outputs to compute. Default: all. */
  outputs?: string[];
  /** What turns a digital number into reflectance. Default 1. */
  normalizationFactor?: number;
  signal?: AbortSignal;
}

export interface RunReport {
  /** `quickjs` if any pixel ran there. */
  engine: ScriptEngine;
  /** Why it did not run as WebAssembly. */
  reason?: string;
  /** What `updateOutputMetadata` set, or null. */
  userData: unknown;
  warnings: string[];
}

/** One picture, or one interval. The script's globals last from block to block, and no longer. */
export interface ScriptRun {
  /**
   * For each input, the positions of the scenes that the script kept, in its order.
   * A SIMPLE input has `[0]`, its one mosaic, or `[]` if it is fused and has no scene.
   */
  readonly kept: number[][];
  /** The outputs asked for, in the script's order, after `updateOutput`. */
  readonly outputs: ScriptOutput[];
  /**
   * Evaluates `count` pixels. `samples[input][kept scene][band]` holds `count` values in the script's units, and is
   * copied. The result is `[output][band]`, in each output's sample type.
   */
  evaluate(samples: ArrayLike<number>[][][], count: number): Promise<Cells[][]>;
  /** Runs `updateOutputMetadata`, and ends the run. */
  finish(): Promise<RunReport>;
  /** Ends a run that will not be finished. It does nothing after `finish` or a failure. */
  abandon(): void;
}

/** A script in its worker. Runs may overlap, and one that fails leaves the script usable. */
export interface Script {
  readonly setup: ScriptSetup;
  /** Runs `preProcessScenes` and `updateOutput`. */
  start(request: RunRequest): Promise<ScriptRun>;
  close(): void;
}
