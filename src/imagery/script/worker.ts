import { transfer, wrap } from 'comlink';
import workerSource from '../../../workers/script.ts?worker-source';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { platform, type WorkerHandle } from '../../core/platform.js';
import type { ArgumentOf, CallName, Reply, ResultOf, Serve } from './protocol.js';
import { outOfTime, ScriptError } from './script-error.js';

const TICK_MS = 500;
/** How much longer than a step's limit a worker may stay silent before it is taken to be stuck. */
const GRACE_SECONDS = 3;
const MOST_IDLE = 2;

const idle: ScriptWorker[] = [];

/**
 * A worker for scripts, which takes one call at a time. QuickJS stops a script at its deadline, except inside some
 * built-in functions; for those, the worker is ended from here.
 */
export class ScriptWorker {
  /** Why it can no longer be used, if so. */
  death?: Error;
  private readonly handle: WorkerHandle;
  private readonly serve: Serve;
  private stepSeconds = 0;
  /** Counted in ticks, so that time for which this thread was itself blocked does not count. Null until it starts. */
  private silentTicks: number | null = null;
  private queue: Promise<unknown> = Promise.resolve();
  private pending = 0;
  private failCall?: (error: Error) => void;

  static take(stepSeconds: number): ScriptWorker {
    let worker = idle.pop();
    while (worker?.death) worker = idle.pop();
    worker ??= new ScriptWorker();
    worker.stepSeconds = stepSeconds;
    return worker;
  }

  private constructor() {
    this.handle = platform.startWorker(workerSource, (cause) =>
      this.end(new PlotproofError('worker_failed', `The worker for evalscripts stopped: ${cause}`)),
    );
    this.serve = wrap<Serve>(this.handle.endpoint);
    this.handle.endpoint.addEventListener('message', () => (this.silentTicks = 0));
  }

  /** A signal ends the worker only if it fires during this call. */
  call<Name extends CallName>(
    name: Name,
    argument: ArgumentOf<Name>,
    { signal, buffers = [] }: { signal?: AbortSignal; buffers?: ArrayBuffer[] } = {},
  ): Promise<ResultOf<Name>> {
    this.pending++;
    const result = this.queue.then(async () => {
      signal?.throwIfAborted();
      if (this.death) throw new PlotproofError('worker_failed', `The script's worker was ended: ${this.death.message}`);
      const reply = await this.watch(name, buffers.length > 0 ? transfer(argument, buffers) : argument, signal);
      if ('failure' in reply) throw new ScriptError(reply.failure.reason, reply.failure);
      return reply.value as ResultOf<Name>;
    });
    this.queue = result.catch(() => undefined);
    return result.finally(() => this.pending--);
  }

  /** A call that only frees something. If it fails, the worker is gone, and with it all that there was to free. */
  tidy<Name extends 'end' | 'unload'>(name: Name, argument: ArgumentOf<Name>): void {
    this.queue = this.queue.then(() => (this.death ? null : this.watch(name, argument))).catch(() => undefined);
  }

  /** Keeps the worker for the next script, unless it is busy or enough are kept. */
  release(): void {
    if (this.pending > 0 || idle.length >= MOST_IDLE) return this.end(new Error('the script was closed'));
    this.tidy('unload', null);
    idle.push(this);
  }

  private async watch(name: CallName, argument: unknown, signal?: AbortSignal): Promise<Reply> {
    if (this.silentTicks !== null) this.silentTicks = 0;
    const timer = setInterval(() => {
      if (this.silentTicks === null) return;
      if (++this.silentTicks * TICK_MS > 1000 * (this.stepSeconds + GRACE_SECONDS))
        this.end(outOfTime(this.stepSeconds));
    }, TICK_MS);
    const abort = (): void => this.end(signal?.reason as Error);
    signal?.addEventListener('abort', abort);
    this.handle.keepAlive(true);
    try {
      return await new Promise<Reply>((resolve, reject) => {
        this.failCall = reject;
        this.serve(name, argument).then(resolve, (cause: unknown) =>
          this.end(new PlotproofError('worker_failed', `The worker for evalscripts failed: ${messageOf(cause)}`)),
        );
      });
    } finally {
      this.failCall = undefined;
      clearInterval(timer);
      signal?.removeEventListener('abort', abort);
      this.handle.keepAlive(false);
    }
  }

  private end(cause: Error): void {
    this.failCall?.(cause);
    this.death ??= new Error(messageOf(cause));
    this.handle.terminate();
  }
}
