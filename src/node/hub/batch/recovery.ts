import { messageOf } from '../../../core/errors.js';
import type { Hub } from '../hub.js';
import type { StopReason } from './batches.js';
import { KINDS } from './orders.js';

const LOOK_MS = 30_000;
const LEAST_REST_SECONDS = 60;
const UNHEALTHY: StopReason = 'UNHEALTHY';

/**
 * Starts unhealthy batches again once they have rested, since their owners' monitors would otherwise wait for ever.
 * Gives the function that ends this.
 */
export function restartUnhealthy({ database, jobs, settings, log }: Hub): () => void {
  const look = (): void => {
    const rested = Date.now() - 1000 * Math.max(settings.restartDelay, LEAST_REST_SECONDS);
    const sql =
      "SELECT id, user FROM jobs WHERE status = 'stopped' AND NOT hidden AND kind IN (?, ?) AND reason = ? AND updated_at <= ?";
    try {
      for (const { id, user } of database.all<{ id: string; user: string }>(
        sql,
        KINDS.statistics,
        KINDS.process,
        UNHEALTHY,
        rested,
      )) {
        jobs.start(jobs.find(user, id)!);
      }
    } catch (error) {
      log('error', 'scheduler_fault', { cause: messageOf(error) });
    }
  };
  look();
  const timer = setInterval(look, LOOK_MS);
  return () => clearInterval(timer);
}
