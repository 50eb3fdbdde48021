import { randomUUID } from 'node:crypto';
import { messageOf } from '../../core/errors.js';
import type { Job } from '../jobs/types.js';
import { withoutSecrets } from '../server/log.js';
import type { Services } from '../server/services.js';
import { persist } from '../server/storage-fault.js';

const MIGRATIONS = [
  `CREATE TABLE outbox (
    id TEXT PRIMARY KEY,
    user TEXT NOT NULL,
    job INTEGER REFERENCES jobs (key) ON DELETE CASCADE,
    channel TEXT NOT NULL,
    body TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'pending',
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER NOT NULL,
    error TEXT
  );
  CREATE INDEX outbox_by_job ON outbox (job);
  CREATE INDEX outbox_by_status ON outbox (status, due_at);`,
];

const TICK_MS = 1000;
/** One user's slow receiver can hold only a few of the places. */
const AT_ONCE = { all: 32, user: 4 };

export interface Message {
  id: string;
  user: string;
  channel: string;
  body: string;
  attempts: number;
}

export interface Delivery {
  channel: string;
  status: 'pending' | 'delivered' | 'failed';
  attempts: number;
  error: string | null;
}

/** Delivers a message, or throws the cause. */
export type Channel = (message: Message, signal: AbortSignal) => Promise<void>;

/** Messages are stored with the change that they tell of, and delivered at least once, also after a restart. */
export class Outbox {
  private readonly channels = new Map<string, Channel>();
  private readonly underWay = new Map<string, { user: string; ended: Promise<string | null> }>();
  private readonly closing = new AbortController();
  private readonly count;
  private timer?: NodeJS.Timeout;

  constructor(private readonly services: Pick<Services, 'database' | 'log' | 'metrics' | 'settings'>) {
    services.database.migrate('outbox', MIGRATIONS);
    this.count = services.metrics.counter('deliveries_total', 'Tries of webhooks and mails, by outcome.');
    services.metrics.gauge('outbox_pending', 'Webhooks and mails that wait to be delivered.', () =>
      services.database.all("SELECT count(*) AS value FROM outbox WHERE status = 'pending'"),
    );
  }

  addChannel(name: string, channel: Channel): void {
    this.channels.set(name, channel);
  }

  /** `body` is given the message's id, which stays the same on every try. */
  add(channel: string, user: string, job: Job | null, body: (id: string) => string): Message {
    const id = randomUUID().replaceAll('-', '');
    const message = { id, user, channel, body: body(id), attempts: 0 };
    const sql = 'INSERT INTO outbox (id, user, job, channel, body, due_at) VALUES (?, ?, ?, ?, ?, ?)';
    this.services.database.run(sql, id, user, job?.key ?? null, channel, message.body, Date.now());
    this.deliverIn(0);
    return message;
  }

  deliveriesOf(job: Job): Delivery[] {
    return this.services.database.all('SELECT channel, status, attempts, error FROM outbox WHERE job = ?', job.key);
  }

  /** Delivers what is due after `ms`, and from then on. */
  deliverIn(ms: number): void {
    clearTimeout(this.timer);
    if (!this.closing.signal.aborted) this.timer = setTimeout(() => this.deliverDue(), ms);
  }

  private deliverDue(): void {
    const sql = `SELECT id, user, channel, body, attempts, due_at AS due FROM outbox
      WHERE status = 'pending' AND due_at <= ? ORDER BY due_at`;
    let wait = TICK_MS;
    try {
      for (const message of this.services.database.all<Message & { due: number }>(sql, Date.now() + TICK_MS)) {
        const own = [...this.underWay.values()].filter(({ user }) => user === message.user).length;
        if (message.due > Date.now()) wait = Math.min(wait, message.due - Date.now());
        else if (this.underWay.size < AT_ONCE.all && own < AT_ONCE.user) void this.attempt(message);
      }
    } catch (error) {
      this.services.log('error', 'storage_fault', { cause: messageOf(error) });
    }
    this.deliverIn(wait);
  }

  /** Tries now, unless a try is under way. Gives the cause of a failure, or null. */
  attempt(message: Message): Promise<string | null> {
    if (!this.underWay.has(message.id)) {
      const ended = this.sendAndRecord(message)
        .catch(messageOf)
        .finally(() => {
          this.underWay.delete(message.id);
          this.deliverIn(0);
        });
      this.underWay.set(message.id, { user: message.user, ended });
    }
    return this.underWay.get(message.id)!.ended;
  }

  private async sendAndRecord(message: Message): Promise<string | null> {
    const { database, log, settings } = this.services;
    const { signal } = this.closing;
    const { id, user, channel, attempts } = message;
    let cause: string | null = null;
    try {
      const send = this.channels.get(channel);
      if (!send) throw new Error(`the server is not set up for ${channel}`);
      await send(message, signal);
    } catch (error) {
      signal.throwIfAborted();
      cause = withoutSecrets(messageOf(error));
    }
    const delay = settings.webhookRetries.at(attempts);
    const status = cause === null ? 'delivered' : delay === undefined ? 'failed' : 'pending';
    const record = (): void => {
      const sql = 'UPDATE outbox SET status = ?, attempts = ?, due_at = ?, error = ? WHERE id = ?';
      database.run(sql, status, attempts + 1, Date.now() + (delay ?? 0) * 1000, cause, id);
      // Only a job's messages are ever looked at again.
      database.run("DELETE FROM outbox WHERE job IS NULL AND status <> 'pending'");
    };
    await persist(() => database.transaction(record), log, signal);
    this.count({ channel, outcome: status === 'pending' ? 'retried' : status });
    log(cause === null ? 'info' : 'warn', 'delivery', { id, user, channel, status, attempt: attempts + 1, cause });
    return cause;
  }

  async close(): Promise<void> {
    this.closing.abort();
    clearTimeout(this.timer);
    await Promise.all([...this.underWay.values()].map(({ ended }) => ended));
  }
}
