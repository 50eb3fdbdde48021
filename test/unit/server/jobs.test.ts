import { existsSync, mkdirSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { sleep } from '../../../src/core/run.js';
import { Scheduler } from '../../../src/node/jobs/scheduler.js';
import { until } from '../../support/server.js';
import { testServices } from './services.js';

/** A kind whose chunks are numbers, on a queue of one place that calls `run(number, context)`. */
async function setUp(run = async (number) => number, overrides = {}, options = {}) {
  const services = await testServices({ chunkRetries: [0.01, 0.01], ...options });
  const seen = { committed: [], givenUp: [], finished: 0 };
  const kind = {
    name: 'numbers',
    plan: async ({ params }) => params.map((spec) => ({ spec, size: 10 })),
    task: async (_job, { spec }) => ({ runner: 'none', input: spec }),
    store: async (_job, _chunk, output) => ({ failed: 0, commit: () => seen.committed.push(output) }),
    giveUp: async (_job, { spec }, cause) => void seen.givenUp.push([spec, cause]),
    finish: async () => () => seen.finished++,
    ...overrides,
  };
  const queue = { capacity: () => 1, execute: (_id, { input }, context) => run(input, context) };
  const schedule = () => {
    const scheduler = new Scheduler(services, [kind], { local: queue, shared: queue });
    onTestFinished(() => scheduler.close());
    return scheduler;
  };
  const { jobs } = services;
  const create = (params, user = 'a', receive?) =>
    jobs.create({ id: crypto.randomUUID(), user, kind: 'numbers', params }, receive);
  const reaches = (job, status) =>
    until(() => jobs.find(job.user, job.id).status === status && jobs.find(job.user, job.id));
  return { ...services, seen, create, reaches, schedule, scheduler: schedule() };
}

/** Runs every chunk at once but for the first try of `held`, which waits to be aborted. */
function holding(held) {
  const run = async (number, { signal }) => {
    if (number !== held || run.waited) return number;
    run.waited = true;
    return sleep(60_000, signal);
  };
  return Object.assign(run, { waited: false });
}

it('plans without running until it is started', async () => {
  const { jobs, create, reaches, seen } = await setUp();
  const job = await create([1]);
  expect(jobs.update(job, [1, 2])).toBe(true);
  jobs.plan(job);
  expect(await reaches(job, 'planned')).toMatchObject({ total: 20, done: 0 });
  expect(jobs.update(job, [3])).toBe(false);
  jobs.start(job);
  await reaches(job, 'done');
  expect(seen).toEqual({ committed: [1, 2], givenUp: [], finished: 1 });
  expect([jobs.start(job), jobs.cancel(job), jobs.stop(job, 'x')]).toEqual([false, false, false]);
});

it('retries a chunk, gives up on one that keeps failing, and finishes the rest', async () => {
  const tries = { 1: [], 2: [], 3: [] };
  const { jobs, create, reaches, seen } = await setUp(async (number, { lastTry }) => {
    if (tries[number].push(lastTry) <= [0, 1, 9, 0][number]) throw new Error(`no ${number}`);
    return number;
  });
  const job = await create([1, 2, 3]);
  jobs.start(job);
  expect(await reaches(job, 'done')).toMatchObject({ total: 30, done: 30, failed: 10 });
  expect(tries).toEqual({ 1: [false, false], 2: [false, false, true], 3: [false] });
  expect([seen.committed.sort(), seen.givenUp]).toEqual([[1, 3], [[2, 'no 2']]]);
});

it('fails a job that cannot be planned, with the cause', async () => {
  const { jobs, create, reaches } = await setUp(undefined, { plan: () => Promise.reject(new Error('bad script')) });
  const job = await create([]);
  jobs.start(job);
  expect((await reaches(job, 'failed')).reason).toBe('bad script');
});

it.each(['stop', 'restart'])('goes on after a %s, with each chunk once', async (how) => {
  const run = holding(2);
  const { jobs, create, reaches, seen, scheduler, schedule } = await setUp(run);
  const job = await create([1, 2, 3]);
  jobs.start(job);
  await until(() => run.waited);
  if (how === 'stop') {
    jobs.stop(job, 'asked');
    await sleep(50);
    expect(await reaches(job, 'stopped')).toMatchObject({ done: 10, reason: 'asked' });
    jobs.start(job);
  } else {
    await scheduler.close();
    schedule();
  }
  expect(await reaches(job, 'done')).toMatchObject({ done: 30, failed: 0, reason: null });
  expect(seen).toEqual({ committed: [1, 2, 3], givenUp: [], finished: 1 });
});

it('lets planning end before it stops', async () => {
  const { jobs, create, reaches } = await setUp();
  const job = await create([1]);
  jobs.start(job);
  jobs.stop(job, 'asked');
  expect(await reaches(job, 'stopped')).toMatchObject({ total: 10, done: 0 });
});

it('frees the queue when a job is cancelled, and never finishes it', async () => {
  const run = holding(1);
  const { jobs, create, reaches, seen } = await setUp(run);
  const [first, second] = [await create([1, 2]), await create([3])];
  [first, second].forEach((job) => jobs.start(job));
  await until(() => run.waited);
  jobs.cancel(first);
  await reaches(second, 'done');
  expect([jobs.start(first), seen]).toEqual([false, { committed: [3], givenUp: [], finished: 1 }]);
});

it('gives users turns', async () => {
  const { jobs, create, reaches, seen } = await setUp();
  const [large, small] = [await create([1, 2, 3, 4, 5, 6], 'a'), await create([7], 'b')];
  [large, small].forEach((job) => jobs.start(job));
  await reaches(large, 'done');
  expect(seen.committed.indexOf(7)).toBeLessThan(3);
});

it('waits out a full disk without counting it against the chunk', async () => {
  const faults = [Object.assign(new Error('full'), { code: 'SQLITE_FULL' })];
  const store = async () => (faults.length > 0 ? Promise.reject(faults.pop()) : { failed: 0 });
  const { jobs, create, reaches, entries } = await setUp(undefined, { store }, { chunkRetries: [] });
  const job = await create([1]);
  jobs.start(job);
  expect(await reaches(job, 'done')).toMatchObject({ failed: 0 });
  expect(entries.map(({ event }) => event)).toContain('storage_fault');
});

it('gives up on a chunk that has taken the server down too often', async () => {
  const { jobs, create, reaches, seen, database } = await setUp();
  const job = await create([1, 2]);
  jobs.plan(job);
  await reaches(job, 'planned');
  database.run('UPDATE chunks SET crashes = 25 - number');
  jobs.start(job);
  await reaches(job, 'done');
  expect(seen).toMatchObject({ committed: [2], givenUp: [[1, expect.stringContaining('stopped 25 times')]] });
});

it('leaves nothing of a job that was not received whole', async () => {
  const { jobs, create, database } = await setUp();
  let folder;
  const receive = async (job) => {
    mkdirSync((folder = jobs.folder(job)), { recursive: true });
    expect(jobs.find('a', job.id)).toBeUndefined();
    throw new Error('cut short');
  };
  await expect(create([1], 'a', receive)).rejects.toThrow('cut short');
  await until(() => database.all('SELECT 1 FROM jobs').length === 0);
  expect(existsSync(folder)).toBe(false);
});

it('removes jobs that have been idle for too long, and no others', async () => {
  const { jobs, create, database, scheduler, schedule } = await setUp(holding(1));
  await scheduler.close();
  const [old, recent, running] = [await create([]), await create([]), await create([1])];
  jobs.start(running);
  for (const [job, days] of [
    [old, 30.1],
    [recent, 29.9],
    [running, 99],
  ]) {
    database.run('UPDATE jobs SET updated_at = ? WHERE key = ?', Date.now() - days * 86_400_000, job.key);
  }
  schedule();
  await until(() => database.all('SELECT 1 FROM jobs').length === 2);
  expect(jobs.list('a', 'numbers').map(({ id }) => id)).toEqual([running.id, recent.id]);
});

it('migrates each area step by step, whole or not at all, and refuses a newer database', async () => {
  const { database } = await testServices();
  const steps = ['CREATE TABLE t (a); INSERT INTO t VALUES (1)', 'ALTER TABLE t ADD b DEFAULT 2'];
  database.migrate('test', steps.slice(0, 1));
  expect(() => database.migrate('test', [...steps, 'not SQL'])).toThrow();
  expect(database.all('SELECT * FROM t')).toEqual([{ a: 1 }]);
  database.migrate('test', steps);
  expect(database.all('SELECT * FROM t')).toEqual([{ a: 1, b: 2 }]);
  expect(() => database.migrate('test', steps.slice(0, 1))).toThrow('written by a newer Plotproof');
});
