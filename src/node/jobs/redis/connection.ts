import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { messageOf, PlotproofError } from '../../../core/errors.js';
import { displayUrl } from '../../../raster/sources/request.js';
import type { Log } from '../../server/log.js';
import { loadOptional } from '../../server/optional.js';
import type { Task } from '../types.js';

/** Workers take only the tasks of a server of their own version, so that one job never mixes two. */
export const QUEUE_NAME = `plotproof-${PLOTPROOF_VERSION}`;

/** How long Redis keeps what a dead server or worker left behind. */
export const KEEP_SECONDS = 86_400;

/**
 * Inputs and outputs have keys of their own. As a BullMQ job's data they would be copied into its stream of events.
 */
export const KEYS = {
  task: (id: string) => `plotproof:task:${id}`,
  output: (id: string) => `plotproof:output:${id}`,
  reads: (server: string) => `plotproof:reads:${server}`,
  reply: (worker: string) => `plotproof:replies:${worker}`,
};

export interface SentTask {
  task: Task;
  lastTry: boolean;
  /** Who answers for the task's files. */
  server: string;
}

export interface Connection {
  bullmq: typeof BullMq;
  redis: Redis;
  /** A further client, for a command that blocks. */
  another(): Redis;
  close(): void;
}

/** Fails if Redis cannot be reached now. After that, commands wait for it to come back. */
export async function connect(url: string, log: Log): Promise<Connection> {
  const [bullmq, ioredis] = await loadOptional('a Redis queue', 'bullmq@6 ioredis@6', () =>
    Promise.all([import('bullmq'), import('ioredis')]),
  );
  const redis = new ioredis.Redis(url, { maxRetriesPerRequest: null, lazyConnect: true });
  const clients = [redis];
  let fault: string | undefined;
  redis.on('ready', () => (fault = undefined));
  redis.on('error', (error) => {
    if (fault === undefined) log('error', 'queue_fault', { cause: messageOf(error) });
    fault = messageOf(error);
  });
  try {
    await redis.connect();
  } catch (cause) {
    redis.disconnect();
    throw new PlotproofError('unreachable', `${displayUrl(url)}: ${fault ?? messageOf(cause)}`);
  }
  return {
    bullmq,
    redis,
    another() {
      clients.push(redis.duplicate().on('error', () => undefined));
      return clients.at(-1)!;
    },
    close: () => clients.forEach((client) => client.disconnect()),
  };
}
