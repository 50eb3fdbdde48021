import type { Fault } from '../core/errors.js';

/** How a job ended. After a trap or a failed allocation the worker's memory cannot be trusted. */
export type Outcome = { output: unknown } | { fault: Fault } | { crash: string };

/** What a worker offers through Comlink. */
export interface EngineWorker {
  /** Resolves to whether the worker holds the Web Lock `lifeline`. */
  start(kernels: WebAssembly.Module, lifeline?: string): Promise<boolean>;
  run(order: { job: string; input: unknown }): Promise<Outcome>;
}
