import { statfsSync } from 'node:fs';
import { STATS } from '../../screening/check.js';
import { loadStack } from '../../screening/stack/load.js';
import { namedSources } from '../../screening/stack/sources.js';
import { Jobs } from '../jobs/jobs.js';
import type { RedisQueue } from '../jobs/redis/queue.js';
import { localQueue } from '../jobs/runners.js';
import { Scheduler } from '../jobs/scheduler.js';
import { Outbox } from '../webhooks/outbox.js';
import { createApp } from './app.js';
import { authenticator } from './auth.js';
import { Checkpointer } from './checkpointer.js';
import { lockFolder, openDatabase } from './database.js';
import { GROUPS } from './groups.js';
import { UrlGuard } from './guard/urls.js';
import { listen } from './listen.js';
import { createLog } from './log.js';
import { Metrics } from './metrics.js';
import { settle, type ServeOptions, type Server, type Settings } from './options.js';
import type { RouteGroup, Services } from './services.js';
import { Tokens } from './tokens.js';

/** Notes a part for closing, and gives it back. */
type Keep = <Part extends { close?(): unknown }>(part: Part) => Part;

const LOW_DISK_BYTES = 16 * 2 ** 20;

async function openServices(settings: Settings, keep: Keep): Promise<Services> {
  const log = createLog(settings.onLog);
  const metrics = new Metrics();
  const load: Services['stack'] = async () => namedSources(await loadStack({ ...settings, stats: STATS }));
  const atStart = await load();
  // The public alerts reach up to today, so that stack is made anew for each request.
  const stack: Services['stack'] = settings.layers === undefined ? load : () => Promise.resolve(atStart);
  keep(await lockFolder(settings.data));
  const database = keep(await openDatabase(settings.data));
  const checkpointer = keep(new Checkpointer(database.path));
  database.onUnflushed = () => checkpointer.nudge();
  const tokens = new Tokens(database);
  const authenticate = await authenticator(tokens, settings.jwt);
  const guard = keep(new UrlGuard(settings));
  const jobs = new Jobs(database, settings);
  const outbox = keep(new Outbox({ database, log, metrics, settings }));
  return { settings, stack, database, tokens, authenticate, jobs, outbox, guard, metrics, log };
}

async function openRedis(url: string, { settings, log, metrics }: Services): Promise<RedisQueue> {
  const queue = await (await import('../jobs/redis/queue.js')).RedisQueue.open(url, settings.data, log);
  metrics.gauge('queue_workers', 'Workers of this version on the queue.', () => [{ value: queue.workers }]);
  return queue;
}

function healthFault(settings: Settings, redis?: RedisQueue): string | undefined {
  const { bavail, bsize } = statfsSync(settings.data);
  if (bavail * bsize < LOW_DISK_BYTES) return 'the disk of the data folder is full';
  return redis?.connected === false ? 'the queue cannot be reached' : undefined;
}

export async function serve(options: ServeOptions): Promise<Server> {
  const settings = settle(options);
  const parts: { close?(): unknown }[] = [];
  const keep: Keep = (part) => {
    parts.unshift(part);
    return part;
  };
  const closeParts = async (): Promise<void> => {
    for (const part of parts) await part.close?.();
  };
  try {
    const services = await openServices(settings, keep);
    const { log, outbox } = services;
    const groups: RouteGroup[] = [];
    for (const open of GROUPS) groups.push(keep(await open(services)));
    const redis = settings.queue === undefined ? undefined : keep(await openRedis(settings.queue, services));
    const app = createApp(services, groups, () => healthFault(settings, redis));
    const { url } = keep(await listen(app, settings));
    const local = localQueue(settings);
    const kinds = groups.flatMap((group) => group.kinds);
    keep(new Scheduler(services, kinds, { local, shared: redis ?? local }));
    outbox.deliverIn(0);
    log('info', 'listening', { url, version: PLOTPROOF_VERSION, queue: redis ? 'redis' : 'local' });
    let closed: Promise<void> | undefined;
    return { url, close: () => (closed ??= closeParts().then(() => log('info', 'stopped'))) };
  } catch (error) {
    await closeParts();
    throw error;
  }
}
