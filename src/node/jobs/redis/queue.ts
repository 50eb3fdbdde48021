import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type * as BullMq from 'bullmq';
import { messageOf } from '../../../core/errors.js';
import { sleep } from '../../../core/run.js';
import type { Log } from '../../server/log.js';
import { unlessAborted } from '../../unless-aborted.js';
import type { Queue, RunContext, Task } from '../types.js';
import { connect, KEEP_SECONDS, KEYS, QUEUE_NAME, type Connection, type SentTask } from './connection.js';
import { FileServer } from './file-server.js';

const POLL_MS = { first: 20, longest: 250 };
const COUNT_WORKERS_MS = 2000;
const FAULT_PAUSE_MS = 1000;

type Outcome = { output: string } | { failure: string };

/**
 * Hands tasks to `plotproof worker` processes through BullMQ. It asks after each task rather than listening for events,
 * so that no missed message, restart or emptied Redis can leave one waiting for ever.
 */
export class RedisQueue implements Queue {
  private readonly queue: BullMq.Queue;
  private readonly files: FileServer;
  private readonly timer: NodeJS.Timeout;
  workers = 0;

  private constructor(
    private readonly connection: Connection,
    private readonly server: string,
    private readonly log: Log,
  ) {
    this.queue = new connection.bullmq.Queue(QUEUE_NAME, { connection: connection.redis });
    // The connection logs its own faults.
    this.queue.on('error', () => undefined);
    this.files = new FileServer(connection, server);
    this.timer = setInterval(() => this.countWorkers(), COUNT_WORKERS_MS);
    this.countWorkers();
  }

  static async open(url: string, dataFolder: string, log: Log): Promise<RedisQueue> {
    const server = createHash('sha256').update(`${hostname()}:${dataFolder}`).digest('hex').slice(0, 16);
    return new RedisQueue(await connect(url, log), server, log);
  }

  get connected(): boolean {
    return this.connection.redis.status === 'ready';
  }

  private countWorkers(): void {
    if (!this.connected) return;
    this.queue.getWorkersCount().then(
      (count) => (this.workers = count),
      () => undefined,
    );
  }

  /** Each worker has a task waiting behind the one that it runs. The floor is for a Redis that lists no clients. */
  capacity(): number {
    return Math.max(8, 2 * this.workers);
  }

  /** Looks once, and sends the task if Redis does not have it. */
  private async look(id: string, sent: SentTask): Promise<Outcome | undefined> {
    const { redis } = this.connection;
    const state = await this.queue.getJobState(id);
    const output = await redis.get(KEYS.output(id));
    if (output !== null) return { output };
    if (state === 'failed') return { failure: (await this.queue.getJob(id))?.failedReason ?? 'the worker failed' };
    if (state === 'completed') await this.queue.remove(id);
    if (state === 'completed' || state === 'unknown') {
      await redis.set(KEYS.task(id), JSON.stringify(sent), 'EX', KEEP_SECONDS);
      const options = { jobId: id, removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS } };
      await this.queue.add(sent.task.runner, {}, options);
    }
    return undefined;
  }

  private async outcome(id: string, sent: SentTask, signal: AbortSignal): Promise<Outcome> {
    for (let wait = POLL_MS.first; ; wait = Math.min(wait * 1.2, POLL_MS.longest)) {
      try {
        const outcome = await unlessAborted(this.look(id, sent), signal);
        if (outcome) return outcome;
      } catch (error) {
        signal.throwIfAborted();
        // A Redis that is full or still loading is no fault of the chunk's.
        this.log('error', 'queue_fault', { cause: messageOf(error) });
        wait = FAULT_PAUSE_MS;
      }
      await sleep(wait, signal);
    }
  }

  async execute(name: string, task: Task, context: Pick<RunContext, 'signal' | 'lastTry'>): Promise<unknown> {
    const id = `${this.server}-${name.replaceAll(':', '-')}`;
    const withdraw = this.files.offer(id, task.files ?? []);
    try {
      const outcome = await this.outcome(id, { task, lastTry: context.lastTry, server: this.server }, context.signal);
      if ('failure' in outcome) throw new Error(outcome.failure);
      return JSON.parse(outcome.output);
    } finally {
      withdraw();
      // A worker that finds the task gone drops it.
      const forgotten = [this.connection.redis.unlink(KEYS.task(id), KEYS.output(id)), this.queue.remove(id)];
      await Promise.race([Promise.allSettled(forgotten), this.connected && sleep(FAULT_PAUSE_MS)]);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.files.close();
    await this.queue.close();
    this.connection.close();
  }
}
