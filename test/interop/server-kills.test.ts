// The server and its workers are killed without warning, and nothing that was accepted may be lost or repeated.
import { cpSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { CLI, ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { startRedis } from '../support/redis.js';
import {
  client,
  createToken,
  receiver,
  sample,
  serveArguments,
  startCommand,
  until,
  withFieldsOf,
} from '../support/server.js';

const KILLS = 20;
const SEED = Number(process.env.PLOTPROOF_SEED ?? 7);
const WINDOW = { monitoring_end: '2026-06-30' };
const layers = scratchFolder(afterAll);
let expected;

beforeAll(async () => {
  cpSync(sample(''), layers, { recursive: true });
  const flags = ['--layers', join(layers, 'stack.json'), '--to', WINDOW.monitoring_end];
  expected = ndjson((await plotproof(['check', sample('plots.geojson'), ...flags])).stdout);
});

function seeded(seed) {
  return (below) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

/** A worker that may read the program and nothing else, so neither the data folder nor the rasters. */
function startWorker(redis) {
  const root = dirname(dirname(dirname(CLI)));
  const readable = ['dist', 'package.json', 'node_modules'].flatMap((name) => [
    join(root, name),
    realpathSync(join(root, name)),
  ]);
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const flags = [
    permission,
    '--allow-worker',
    '--no-warnings',
    ...[...new Set(readable)].map((path) => `--allow-fs-read=${path}`),
  ];
  const env = { ...process.env, NODE_OPTIONS: flags.join(' ') };
  return startCommand(['worker', '--queue', redis.url, '--workers', '1', '--lease', '1'], { env });
}

async function setUp(redis?) {
  const data = scratchFolder(onTestFinished);
  const token = await createToken(data, 'trader');
  const flags = ['--layers', join(layers, 'stack.json'), '--allow-private-urls', '--chunk-size', '20'];
  const starters = {
    server: () => startCommand(serveArguments(data, ...flags, ...(redis ? ['--queue', redis.url] : []))),
    ...(redis && { worker: () => startWorker(redis) }),
  };
  const running = {};
  const logs = [];
  const start = async (name) => logs.push((running[name] = await starters[name]()).log);
  onTestFinished(() => Promise.all(Object.values(running).map((one) => one.stop())).then());
  await Promise.all(Object.keys(starters).map(start));

  // An event counts as delivered only if the receiver answered it.
  const hooks = { delivered: [], hold: false, held: 0 };
  const target = await receiver(() =>
    hooks.hold ? ++hooks.held : void hooks.delivered.push(target.received.at(-1).event),
  );
  onTestFinished(target.close);
  const api = client(
    {
      get url() {
        return running.server.url;
      },
    },
    token,
  );
  await api.register(target.url);
  return { api, running, start, hooks, target, logs };
}

async function expectWhole({ api, hooks, target }, ids) {
  for (const id of ids) {
    expect(await api.ended(id)).toMatchObject({ status: 'COMPLETED', total: 135, done: 135, failed: 0 });
    expect(withFieldsOf(expected, await api.rows('/fetch_plots', { filename: id }))).toEqual(expected);
    await until(() => hooks.delivered.some(({ data }) => data.tracking_id === id));
    const events = target.received.filter(({ event }) => event.data.tracking_id === id);
    expect(new Set(events.map(({ event }) => event.id)).size).toBe(1);
  }
}

it.each(['local', 'redis'])(`loses nothing to ${KILLS} kills on the %s queue`, { timeout: 900_000 }, async (queue) => {
  const redis = queue === 'redis' ? await startRedis() : undefined;
  if (redis) onTestFinished(redis.stop);
  const setting = await setUp(redis);
  const { api, running, start, hooks, logs } = setting;
  const random = seeded(SEED + queue.length);
  const accepted = [];
  let unfinished = 0;

  for (let kill = 0; kill < KILLS; kill++) {
    const victim = redis && kill % 2 === 1 ? 'worker' : 'server';
    const moment = victim === 'worker' ? 'chunk' : ['upload', 'accepted', 'chunk', 'chunk', 'webhook'][random(5)];
    const [plots, jitter] = [20 * random(5), random(moment === 'upload' ? 250 : 15)];
    hooks.hold = moment === 'webhook';
    hooks.held = 0;
    const submitted = api.submit(WINDOW).then((id) => accepted.push(id));
    if (moment === 'upload') submitted.catch(() => undefined);
    else await submitted;
    if (moment === 'chunk') await until(async () => (await api.progress(accepted.at(-1))).done > plots);
    if (moment === 'webhook') await until(() => hooks.held > 0);
    await sleep(jitter);
    const { log } = running.server;
    const killed = running[victim].stop();
    if (moment !== 'upload' && !log.some(({ event, job }) => event === 'job_done' && job === accepted.at(-1)))
      unfinished++;
    await killed;
    await submitted.catch(() => undefined);
    hooks.hold = false;
    await start(victim);
  }

  await expectWhole(setting, accepted);
  // An upload that was cut off is there whole or not at all.
  expect((await api.rows('/fetch_plots', { plots_only: true })).length % 135).toBe(0);
  expect(unfinished).toBeGreaterThan(KILLS / 4);
  expect(logs.flat().filter(({ event, level }) => event === 'stray' || level === 'error')).toEqual([]);
  if (redis) expect(JSON.stringify(logs)).not.toContain(redis.password);
});

it('goes on when Redis is killed and comes back empty, and stops cleanly', { timeout: 300_000 }, async () => {
  let redis = await startRedis();
  onTestFinished(() => redis.stop());
  const setting = await setUp(redis);
  const { api, running } = setting;
  const first = await api.submit(WINDOW);
  await until(() => running.worker.log.some(({ event }) => event === 'chunk_started'));
  await redis.stop();
  await until(async () => (await api.get('/health')).status === 503);
  const second = await api.submit(WINDOW);
  redis = await startRedis(redis.port);
  await expectWhole(setting, [first, second]);
  expect([await running.worker.stop('SIGTERM'), await running.server.stop('SIGTERM')]).toEqual([0, 0]);
});
