import { rm } from 'node:fs/promises';
import { messageOf } from '../../core/errors.js';
import type { Services } from '../server/services.js';
import { persist } from '../server/storage-fault.js';
import { Chunks } from './chunks.js';
import type { Chunk, Job, JobKind, Queue, Stored } from './types.js';

export type StepServices = Pick<Services, 'database' | 'jobs' | 'log' | 'metrics' | 'settings'>;

/** A chunk that takes the server down must not do so for ever. The limit is high, as most kills are not its fault. */
const MAX_CRASHES = 25;

/** The steps of a job. Each ends in one transaction, so after a kill it either is done or can be done again. */
export class Steps {
  readonly chunks: Chunks;
  private readonly countChunk;

  constructor(
    private readonly services: StepServices,
    private readonly queues: { local: Queue; shared: Queue },
  ) {
    this.chunks = new Chunks(services.database);
    this.countChunk = services.metrics.counter('chunks_total', 'Tries of chunks, by outcome.');
  }

  private commit(writes: () => void, signal: AbortSignal): Promise<void> {
    return persist(() => this.services.database.transaction(writes), this.services.log, signal);
  }

  /** Does a step on which the whole job depends. `prepare` gives the writes that record it. */
  private async orFail(job: Job, signal: AbortSignal, prepare: () => Promise<() => void>): Promise<void> {
    const { jobs, log } = this.services;
    try {
      await this.commit(await persist(prepare, log, signal), signal);
    } catch (error) {
      signal.throwIfAborted();
      log('error', 'job_failed', { job: job.id, cause: messageOf(error) });
      await this.commit(() => jobs.fail(job, messageOf(error)), signal);
    }
  }

  plan(kind: JobKind, job: Job, signal: AbortSignal): Promise<void> {
    return this.orFail(job, signal, async () => {
      const plans = await kind.plan(job, signal);
      return () => {
        this.chunks.add(job, plans);
        this.services.jobs.markPlanned(job);
      };
    });
  }

  finish(kind: JobKind, job: Job, signal: AbortSignal): Promise<void> {
    return this.orFail(job, signal, async () => {
      const commit = await kind.finish(job, signal);
      return () => {
        if (!this.services.jobs.markDone(job)) return;
        commit?.();
        this.services.log('info', 'job_done', { job: job.id, total: job.total, failed: job.failed });
      };
    });
  }

  private async attempt(kind: JobKind, job: Job, chunk: Chunk, lastTry: boolean, signal: AbortSignal): Promise<Stored> {
    const { log } = this.services;
    const task = await persist(() => kind.task(job, chunk, signal), log, signal);
    const queue = task.local ? this.queues.local : this.queues.shared;
    const run = (): Promise<unknown> =>
      queue.execute(`${job.id}-${chunk.number}-${chunk.failures}`, task, { signal, lastTry });
    const output = await (queue === this.queues.local ? this.countingCrashes(job, chunk, signal, run) : run());
    return persist(() => kind.store(job, chunk, output, signal), log, signal);
  }

  /** The try is recorded as a crash beforehand, since a crash cannot record itself. */
  private async countingCrashes(job: Job, chunk: Chunk, signal: AbortSignal, run: () => unknown): Promise<unknown> {
    if (chunk.crashes >= MAX_CRASHES) throw new Error(`the server stopped ${chunk.crashes} times while working on it`);
    await this.commit(() => this.chunks.setCrashes(job, chunk, chunk.crashes + 1), signal);
    try {
      return await persist(run, this.services.log, signal);
    } finally {
      await this.commit(() => this.chunks.setCrashes(job, chunk, chunk.crashes), signal);
    }
  }

  async run(kind: JobKind, job: Job, chunk: Chunk, signal: AbortSignal): Promise<void> {
    const { log, settings } = this.services;
    const delay = settings.chunkRetries.at(chunk.failures);
    try {
      const { failed, commit } = await this.attempt(kind, job, chunk, delay === undefined, signal);
      await this.commit(() => {
        this.chunks.end(job, chunk, failed);
        commit?.();
      }, signal);
      this.countChunk({ outcome: 'done' });
    } catch (error) {
      signal.throwIfAborted();
      const cause = messageOf(error);
      log('warn', 'chunk_failed', { job: job.id, chunk: chunk.number, retry_in: delay ?? null, cause });
      this.countChunk({ outcome: delay === undefined ? 'failed' : 'retried' });
      if (delay !== undefined)
        return this.commit(() => this.chunks.retryAt(job, chunk, Date.now() + delay * 1000), signal);
      await this.orFail(job, signal, async () => {
        await kind.giveUp(job, chunk, cause, signal);
        return () => this.chunks.end(job, chunk, chunk.size);
      });
    }
  }

  async remove(kind: JobKind, job: Job, signal: AbortSignal): Promise<void> {
    const { database, jobs, log } = this.services;
    // The files go first: on a full disk that makes room for the writes that delete the rows.
    await rm(jobs.folder(job), { recursive: true, force: true });
    await persist(() => kind.remove?.(job, signal), log, signal);
    await this.commit(() => database.run('DELETE FROM jobs WHERE key = ?', job.key), signal);
  }
}
