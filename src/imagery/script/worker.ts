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
const SMALL_BYTES = 64 * 1024;

interface Message {
  signal?: AbortSignal;
  each: unknown[];
  buffers: ArrayBuffer[];
  replies: Promise<Reply[]>;
}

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
  /** The last message in the queue, while more blocks may join it. */
  private open?: Message;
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

  /**
   * A signal ends the worker only if it fires during this call.
   * Small blocks of pixels that wait together go in one message, which costs more than the script does on any of them.
   */
  async call<Name extends CallName>(
    name: Name,
    argument: ArgumentOf<Name>,
    { signal, buffers = [] }: { signal?: AbortSignal; buffers?: ArrayBuffer[] } = {},
  ): Promise<ResultOf<Name>> {
    const isSmall = name === 'evaluate' && buffers.every(({ byteLength }) => byteLength <= SMALL_BYTES);
    const message = isSmall && this.open && this.open.signal === signal ? this.open : this.enqueue(name, signal);
    this.open = isSmall ? message : undefined;
    const index = message.each.push(argument) - 1;
    message.buffers.push(...buffers);
    this.pending++;
    const reply = (await message.replies.finally(() => this.pending--))[index];
    if ('failure' in reply) throw new ScriptError(reply.failure.reason, reply.failure);
    return reply.value as ResultOf<Name>;
  }

  private enqueue(name: CallName, signal?: AbortSignal): Message {
    const send = async (): Promise<Reply[]> => {
      const { each, buffers } = message;
      if (this.open === message) this.open = undefined;
      signal?.throwIfAborted();
      if (!this.death) {
        try {
          return await this.watch(name, transfer(each, buffers), signal);
        } catch (error) {
          // Of several calls, none can be blamed for a worker that got stuck.
          if (each.length === 1 || !(error instanceof ScriptError)) throw error;
        }
      }
      throw new PlotproofError('worker_failed', `The script's worker was ended: ${this.death!.message}`);
    };
    const message: Message = { signal, each: [], buffers: [], replies: this.queue.then(send) };
    this.queue = message.replies.catch(() => undefined);
    return message;
  }

  /** A call that only frees something. If it fails, the worker is gone, and with it all that there was to free. */
  tidy<Name extends 'end' | 'unload'>(name: Name, argument: ArgumentOf<Name>): void {
    this.open = undefined;
    this.queue = this.queue.then(() => (this.death ? null : this.watch(name, [argument]))).catch(() => undefined);
  }

  /** Keeps the worker for the next script, unless it is busy or enough are kept. */
  release(): void {
    if (this.pending > 0 || idle.length >= MOST_IDLE) return this.end(new Error('the script was closed'));
    this.tidy('unload', null);
    idle.push(this);
  }

  private async watch(name: CallName, each: unknown[], signal?: AbortSignal): Promise<Reply[]> {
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
      return await new Promise<Reply[]>((resolve, reject) => {
        this.failCall = reject;
        this.serve(name, each).then(resolve, (cause: unknown) =>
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
