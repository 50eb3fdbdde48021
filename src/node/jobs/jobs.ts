import { join } from 'node:path';
import type { Database } from '../server/database.js';
import { HttpError } from '../server/http-error.js';
import type { Settings } from '../server/options.js';
import type { Job, JobStatus } from './types.js';

const MIGRATIONS = [
  `CREATE TABLE jobs (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    user TEXT NOT NULL,
    kind TEXT NOT NULL,
    params TEXT NOT NULL,
    status TEXT NOT NULL,
    -- 1 while a job is being received or removed.
    hidden INTEGER NOT NULL,
    after_planning TEXT NOT NULL DEFAULT 'planned',
    planned INTEGER NOT NULL DEFAULT 0,
    reason TEXT,
    total INTEGER NOT NULL DEFAULT 0,
    done INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL
  );
  CREATE INDEX jobs_by_user ON jobs (user, kind);
  CREATE INDEX jobs_by_status ON jobs (status);
  CREATE INDEX hidden_jobs ON jobs (key) WHERE hidden;
  CREATE TABLE chunks (
    job INTEGER NOT NULL REFERENCES jobs (key) ON DELETE CASCADE,
    number INTEGER NOT NULL,
    spec TEXT NOT NULL,
    size INTEGER NOT NULL,
    ended INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    crashes INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (job, number)
  );
  CREATE INDEX open_chunks ON chunks (job, number) WHERE ended = 0;`,
];

const COLUMNS = `key, id, user, kind, params, status, after_planning AS afterPlanning, reason, total, done, failed,
  created_at AS createdAt, updated_at AS updatedAt`;
const ACTIVE = "status IN ('planning', 'running')";

export type NewJob<Params> = Pick<Job<Params>, 'id' | 'user' | 'kind' | 'params'>;

/** The jobs in the database, and what may be asked of them. The scheduler does the work. */
export class Jobs {
  /** Hidden jobs that are still being received. Any other hidden job is left over, and is removed. */
  private readonly drafts = new Set<number>();
  /** The scheduler listens here. */
  onChange?: () => void;

  constructor(
    private readonly database: Database,
    private readonly settings: Pick<Settings, 'data' | 'maxJobs'>,
  ) {
    database.migrate('jobs', MIGRATIONS);
  }

  private select<Params>(where: string, ...values: (string | number)[]): Job<Params>[] {
    const rows = this.database.all<Job<string>>(`SELECT ${COLUMNS} FROM jobs WHERE ${where}`, ...values);
    return rows.map((row) => ({ ...row, params: JSON.parse(row.params) as Params }));
  }

  /** A folder for the job's own files, which goes when the job does. */
  folder(job: Pick<Job, 'key'>): string {
    return join(this.settings.data, 'jobs', String(job.key));
  }

  /** Throws a 429 if the user has too many unfinished jobs. */
  expectRoom(user: string): void {
    const { maxJobs } = this.settings;
    const sql = `SELECT count(*) AS count FROM jobs WHERE user = ? AND ${ACTIVE} AND NOT hidden`;
    if (this.database.get<{ count: number }>(sql, user)!.count < maxJobs) return;
    throw new HttpError(429, 'too_many_jobs', `you have reached the limit of ${maxJobs} unfinished jobs`, 30);
  }

  /**
   * Stores a job, which nobody sees until `receive` has stored all that belongs to it. What `receive` gives runs in
   * the transaction that shows the job; it may `start` it. If anything throws, or the process dies, nothing is left.
   */
  async create<Params>(
    { id, user, kind, params }: NewJob<Params>,
    receive?: (job: Job<Params>) => Promise<(() => void) | undefined>,
  ): Promise<Job<Params>> {
    const now = Date.now();
    const sql = `INSERT INTO jobs (id, user, kind, params, status, hidden, created_at, updated_at)
      VALUES (?, ?, ?, ?, 'created', 1, ?, ?)`;
    const key = Number(this.database.run(sql, id, user, kind, JSON.stringify(params), now, now).lastInsertRowid);
    this.drafts.add(key);
    try {
      const commit = await receive?.(this.select<Params>('key = ?', key)[0]);
      this.database.transaction(() => {
        this.database.run('UPDATE jobs SET hidden = 0 WHERE key = ?', key);
        commit?.();
      });
      return this.select<Params>('key = ?', key)[0];
    } finally {
      this.drafts.delete(key);
      this.onChange?.();
    }
  }

  /** One of this user's jobs. Another user's is as absent as one that never was. */
  find<Params>(user: string, id: string): Job<Params> | undefined {
    return this.select<Params>('id = ? AND user = ? AND NOT hidden', id, user)[0];
  }

  /** The user's jobs of one kind, newest first. */
  list<Params>(user: string, kind: string): Job<Params>[] {
    return this.select('user = ? AND kind = ? AND NOT hidden ORDER BY key DESC', user, kind);
  }

  active(): Job[] {
    return this.select(`${ACTIVE} AND NOT hidden ORDER BY key`);
  }

  idle(): Job[] {
    return this.select(`NOT ${ACTIVE} AND NOT hidden`);
  }

  leftOver(): Job[] {
    return this.select('hidden').filter((job) => !this.drafts.has(job.key));
  }

  private change(job: Job, from: JobStatus[], set: string, ...values: (string | null)[]): boolean {
    const sql = `UPDATE jobs SET ${set}, updated_at = ? WHERE key = ? AND status IN (SELECT value FROM json_each(?))`;
    const { changes } = this.database.run(sql, ...values, Date.now(), job.key, JSON.stringify(from));
    this.onChange?.();
    return changes > 0;
  }

  // Each of the following says whether the job's status allowed it.

  /** Replaces the parameters of a job that has not been planned. */
  update<Params>(job: Job<Params>, params: Params): boolean {
    return this.change(job, ['created'], 'params = ?', JSON.stringify(params));
  }

  /** Plans the job, and then waits for `start`. */
  plan(job: Job): boolean {
    return this.change(job, ['created'], "status = 'planning', after_planning = 'planned'");
  }

  /** Runs the job, after planning it if need be. A stopped job goes on where it was. */
  start(job: Job): boolean {
    const set = "status = iif(planned, 'running', 'planning'), after_planning = 'running', reason = NULL";
    return this.change(job, ['created', 'planning', 'planned', 'stopped'], set);
  }

  /** Planning that is under way ends first. Chunks that are under way are dropped, and run again after `start`. */
  stop(job: Job, reason: string): boolean {
    const set = "status = iif(status = 'planning', status, 'stopped'), after_planning = 'stopped', reason = ?";
    return this.change(job, ['planning', 'planned', 'running'], set, reason);
  }

  cancel(job: Job): boolean {
    return this.change(job, ['created', 'planning', 'planned', 'running', 'stopped'], "status = 'cancelled'");
  }

  fail(job: Job, reason: string): boolean {
    return this.change(job, ['planning', 'running'], "status = 'failed', reason = ?", reason);
  }

  /** For the scheduler, once the chunks are stored. */
  markPlanned(job: Job): boolean {
    const total = '(SELECT coalesce(sum(size), 0) FROM chunks WHERE job = key)';
    return this.change(job, ['planning'], `status = after_planning, planned = 1, total = ${total}`);
  }

  /** For the scheduler, once every chunk has ended. */
  markDone(job: Job): boolean {
    return this.change(job, ['running'], "status = 'done'");
  }

  /** Hides the job at once. Its rows and its folder go in the background. */
  remove(job: Job): void {
    this.database.run('UPDATE jobs SET hidden = 1 WHERE key = ?', job.key);
    this.onChange?.();
  }
}
