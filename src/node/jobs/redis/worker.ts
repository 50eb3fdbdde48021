import { messageOf } from '../../../core/errors.js';
import { sleep } from '../../../core/run.js';
import { createLog } from '../../server/log.js';
import { expectCount, expectPositive, expectUrl, type ServeOptions } from '../../server/options.js';
import { runTask } from '../runners.js';
import { connect, KEEP_SECONDS, KEYS, QUEUE_NAME, type SentTask } from './connection.js';
import { FileClient } from './file-client.js';

export interface WorkerOptions extends Pick<ServeOptions, 'workers' | 'cache'> {
  queue: string;
  /** Seconds after which a silent worker's chunk goes to another. Default 30. */
  lease?: number;
}

const WATCH_MS = 1000;
/** Workers that may die on one try of a chunk before it counts as failed. */
const MAX_STALLS = 8;

/** Runs the chunks that servers put on the queue, one at a time, until it is closed. */
export async function startWorker(options: WorkerOptions): Promise<{ close(): Promise<void> }> {
  const { queue, workers, cache, lease = 30 } = options;
  expectUrl('the queue', queue, 'redis');
  expectCount('the number of workers', workers);
  expectPositive('the lease', lease);
  const log = createLog();
  const connection = await connect(queue, log);
  const { bullmq, redis } = connection;
  const files = new FileClient(connection);
  let current: AbortController | undefined;

  // A task that is dropped ends without an output, and a server that still wants it sends it again.
  const work = async (id: string): Promise<void> => {
    const control = (current = new AbortController());
    const { signal } = control;
    const sent = await redis.get(KEYS.task(id));
    if (sent === null) return;
    const { task, lastTry, server } = JSON.parse(sent) as SentTask;
    const dropIfGone = async (): Promise<void> => {
      if ((await redis.exists(KEYS.task(id))) === 0) control.abort();
    };
    const watch = setInterval(() => void dropIfGone().catch(() => undefined), WATCH_MS);
    log('info', 'chunk_started', { task: id });
    try {
      const output = await runTask(task, {
        signal,
        lastTry,
        workers,
        cache,
        resolve: files.resolver(server, id, signal),
      });
      signal.throwIfAborted();
      await redis.set(KEYS.output(id), JSON.stringify(output ?? null), 'EX', KEEP_SECONDS);
      log('info', 'chunk_done', { task: id });
    } catch (error) {
      if (signal.aborted) return;
      log('warn', 'chunk_failed', { task: id, cause: messageOf(error) });
      throw error;
    } finally {
      clearInterval(watch);
      control.abort();
    }
  };

  const leaseMs = Math.ceil(lease * 1000);
  const worker = new bullmq.Worker(QUEUE_NAME, (job) => work(job.id!), {
    connection: redis,
    lockDuration: leaseMs,
    stalledInterval: Math.ceil(leaseMs / 2),
    maxStalledCount: MAX_STALLS,
  });
  worker.on('error', (error) => {
    if (redis.status === 'ready') log('warn', 'queue_fault', { cause: messageOf(error) });
  });
  await worker.waitUntilReady();
  log('info', 'worker_ready', { version: PLOTPROOF_VERSION });
  return {
    async close() {
      const closed = worker.close(redis.status !== 'ready');
      current?.abort();
      await Promise.race([closed, sleep(5000)]);
      files.close();
      connection.close();
      log('info', 'stopped');
    },
  };
}
