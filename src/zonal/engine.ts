import { PlotproofError } from '../core/errors.js';
import { platform } from '../core/platform.js';
import { onAbort } from '../core/run.js';
import { Rasters, type RasterOptions } from '../raster/rasters.js';
import type { Job } from './job.js';
import { poolOf, type Pool } from './pool.js';

export interface EngineOptions extends RasterOptions {
  /** How many workers to use. Default: one for each core, up to 8. */
  workers?: number;
}

const MOST_BY_DEFAULT = 8;
const MOST_WORKERS = 256;

/** The open rasters and the workers of one run. Whoever makes one closes it. */
export class Engine {
  readonly rasters: Rasters;
  readonly workers: number;
  /** Fires when the run is cancelled or closed. */
  readonly signal: AbortSignal;
  private readonly control = new AbortController();
  private readonly pool: Pool;
  private readonly stopListening: () => void;

  constructor(options: EngineOptions = {}) {
    const { workers = Math.min(platform.cores(), MOST_BY_DEFAULT), signal } = options;
    if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
      throw new PlotproofError(
        'invalid_option',
        `workers is ${workers}; expected a whole number, 1 to ${MOST_WORKERS}`,
      );
    }
    signal?.throwIfAborted();
    this.workers = workers;
    this.signal = this.control.signal;
    this.stopListening = onAbort(signal, () => this.control.abort(signal?.reason));
    this.rasters = new Rasters({ ...options, signal: this.signal });
    this.pool = poolOf(workers);
  }

  /** Starts some workers now, so that they are ready when the work is. */
  warm(count = this.workers): void {
    this.pool.warm(count);
  }

  /** Runs NAME.job.ts in a worker. `input` is called again if the worker dies. */
  async run<Code extends Job>(
    job: string,
    input: () => Parameters<Code>[0] | Promise<Parameters<Code>[0]>,
    slots = 2,
  ): Promise<Awaited<ReturnType<Code>>> {
    return (await this.pool.run({ job, input, slots, signal: this.signal })) as Awaited<ReturnType<Code>>;
  }

  async close(): Promise<void> {
    this.stopListening();
    this.control.abort();
    await this.rasters.close();
  }
}

/** Runs `work` with an engine, and closes that afterwards. */
export async function withEngine<Result>(
  options: EngineOptions,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = new Engine(options);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}
