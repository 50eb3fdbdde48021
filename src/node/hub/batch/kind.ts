import { LEAST_UNITS } from '../../../imagery/batch/processing-units.js';
import { sleep } from '../../../core/run.js';
import type { Chunk, JobKind, RunContext } from '../../jobs/types.js';
import { refuse } from '../errors.js';
import type { Hub } from '../hub.js';
import { BATCH_RESERVE } from '../limits.js';
import { analyse } from './analyse.js';
import type { Batch, BatchParams, StopReason } from './batches.js';
import type { Start } from './ledger.js';
import { KINDS } from './orders.js';
import { abandon, workOn } from './work.js';
import { withWorkspace } from './workspace.js';
import { finishZarr } from './zarr-product.js';

/** After this many tries in a row that reach no file, the storage is taken to be down. */
const UNHEALTHY_TRIES = 50;
/** A queue of workers has room for more chunks than this process has memory for. */
const CHUNKS_AT_ONCE = 2;
const KEEP_DAYS: Partial<Record<Batch['status'], number>> = { created: 7, failed: 15 };

/** Both batch APIs, as jobs. */
export function batchKinds(hub: Hub): JobKind<BatchParams, Start, void>[] {
  const { jobs, limits, batches, executions, settings } = hub;
  const unreached = new Map<number, number>();
  const running = new Set<Promise<unknown>>();

  const stop = (batch: Batch, reason: StopReason): boolean => jobs.stop(batch, reason);
  const spend = (batch: Batch, units: number): void => {
    batches.addUnits(batch, units);
    limits.record(batch.user, units);
  };

  async function work(batch: Batch, chunk: Chunk<Start>, { signal, lastTry }: RunContext): Promise<void> {
    let isStopped = false;
    // The count goes on after a stop, so a batch that is started again on dead files ends with them FATAL.
    const onTry = (isReached: boolean): void => {
      unreached.set(batch.key, isReached ? 0 : (unreached.get(batch.key) ?? 0) + 1);
      if (unreached.get(batch.key) === UNHEALTHY_TRIES) isStopped = stop(batch, 'UNHEALTHY');
    };
    try {
      await withWorkspace(hub, batch, signal, (workspace) => workOn(workspace, chunk, lastTry, onTry));
    } finally {
      // The scheduler is about to cancel this try, which then does not count as one that failed.
      if (isStopped) await sleep(1000, signal).catch(() => undefined);
      if (signal.aborted && jobs.find(batch.user, batch.id)?.status === 'stopped') executions.refresh(batch);
    }
  }

  async function inTurn(start: () => Promise<void>, signal: AbortSignal): Promise<void> {
    while (running.size >= CHUNKS_AT_ONCE) await Promise.race(running);
    signal.throwIfAborted();
    const started = start();
    const ended: Promise<unknown> = started.catch(() => undefined).then(() => running.delete(ended));
    running.add(ended);
    return started;
  }

  const kind: Omit<JobKind<BatchParams, Start, void>, 'name'> = {
    async plan(batch, signal) {
      const chunks = await analyse(hub, batch, signal);
      await executions.upload(batch);
      return chunks;
    },
    task(batch, chunk) {
      const input = (context: RunContext): Promise<void> => inTurn(() => work(batch, chunk, context), context.signal);
      return Promise.resolve({ runner: 'batch', input, local: true });
    },
    async store(batch, chunk, _, signal) {
      const { failed, units } = await withWorkspace(hub, batch, signal, ({ ledger }) =>
        ledger.totals(chunk.spec, chunk.size),
      );
      executions.refreshIfDue(batch);
      const commit = (): void => {
        spend(batch, units);
        const now = limits.left(batch.user) < BATCH_RESERVE ? jobs.find(batch.user, batch.id) : undefined;
        if (now && now.done < now.total && stop(batch, 'OUT_OF_PU')) executions.refresh(batch);
      };
      return { failed, commit };
    },
    giveUp: (batch, chunk, cause, signal) =>
      withWorkspace(hub, batch, signal, (workspace) => abandon(workspace, chunk, cause)),
    async finish(batch, signal) {
      unreached.delete(batch.key);
      executions.forget(batch);
      await withWorkspace(hub, batch, signal, async (workspace) => {
        const failure = workspace.ledger.totalFailure();
        // If the storage is why every feature failed, their cause says more than this upload's.
        await executions.upload(batch).catch((error: unknown) => {
          if (!failure) throw error;
        });
        if (failure) refuse(`every feature failed; the first: ${failure}`);
        if (workspace.order.type === 'zarr') await finishZarr(workspace);
      });
      return () => spend(batch, Math.max(0, LEAST_UNITS.batch - batches.units(batch)));
    },
    keepDays: ({ status }) => Math.min(settings.keepDays, KEEP_DAYS[status] ?? Infinity),
  };
  return Object.values(KINDS).map((name) => ({ ...kind, name }));
}
