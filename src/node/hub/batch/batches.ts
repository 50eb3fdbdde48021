import { isoTime } from '../../../geo/time.js';
import type { Job, JobStatus } from '../../jobs/types.js';
import type { Database } from '../../server/database.js';
import { accountIdOf } from '../../storage/storage.js';

export interface BatchParams {
  /** The body without its credentials. */
  request: Record<string, unknown>;
  /** The whole body. */
  sealed: string;
}

export type Batch = Job<BatchParams>;
export type UserAction = 'ANALYSE' | 'START' | 'STOP';
export type StopReason = 'USER_ACTION' | 'OUT_OF_PU' | 'UNHEALTHY';

interface Row {
  description: string | null;
  user_action: UserAction | 'NONE';
  user_action_at: number | null;
  units: number;
}

export const STATUSES: Record<JobStatus, string> = {
  created: 'CREATED',
  planning: 'ANALYSING',
  planned: 'ANALYSIS_DONE',
  running: 'PROCESSING',
  stopped: 'STOPPED',
  cancelled: 'STOPPED',
  done: 'DONE',
  failed: 'FAILED',
};

/** The client's monitor waits for 100 and looks at nothing else. So a failed batch has it, and a running one never. */
function completionOf({ status, done, total }: Batch): number {
  if (status === 'done' || status === 'failed') return 100;
  return total === 0 ? 0 : Math.min(99.9, Math.floor((1000 * done) / total) / 10);
}

/** What Sentinel Hub says of a batch beyond what every job has. */
export class Batches {
  constructor(private readonly database: Database) {}

  private row({ key }: Batch): Row {
    return this.database.get<Row>('SELECT * FROM hub_batches WHERE job = ?', key)!;
  }

  setDescription({ key }: Batch, description?: string): void {
    const sql =
      'INSERT INTO hub_batches (job, description) VALUES (?, ?) ON CONFLICT DO UPDATE SET description = excluded.description';
    this.database.run(sql, key, description ?? null);
  }

  description(batch: Batch): string | null {
    return this.row(batch).description;
  }

  recordAction({ key }: Batch, action: UserAction): void {
    this.database.run(
      'UPDATE hub_batches SET user_action = ?, user_action_at = ? WHERE job = ?',
      action,
      Date.now(),
      key,
    );
  }

  units(batch: Batch): number {
    return this.row(batch).units;
  }

  addUnits({ key }: Batch, units: number): void {
    this.database.run('UPDATE hub_batches SET units = units + ? WHERE job = ?', units, key);
  }

  status(batch: Batch): object {
    const { id, status, reason, updatedAt } = batch;
    const row = this.row(batch);
    return {
      id,
      status: STATUSES[status],
      completionPercentage: completionOf(batch),
      costPU: row.units,
      lastUpdated: isoTime(updatedAt),
      userAction: row.user_action,
      ...(row.user_action_at !== null && { userActionUpdated: isoTime(row.user_action_at) }),
      ...(status === 'failed' && { error: reason }),
      ...(status === 'stopped' && { stoppedStatusReason: reason }),
    };
  }

  describe(batch: Batch): object {
    const { user, createdAt, params, total, failed } = batch;
    return {
      ...this.status(batch),
      request: { ...params.request, description: this.description(batch) ?? undefined },
      userId: user,
      domainAccountId: accountIdOf(user),
      created: isoTime(createdAt),
      featureCount: total,
      fatalFeatureCount: failed,
    };
  }
}
