import { randomBytes } from 'node:crypto';
import { messageOf } from '../../core/errors.js';
import { onAbort } from '../../core/run.js';
import type { Job } from '../jobs/types.js';
import type { Services } from '../server/services.js';
import { canonicalJson, type EventValue } from './canonical-json.js';
import type { Message } from './outbox.js';
import { signWebhook } from './signature.js';

const MIGRATIONS = ['CREATE TABLE webhooks (user TEXT PRIMARY KEY, url TEXT NOT NULL, secret TEXT NOT NULL)'];
const TIMEOUT_SECONDS = 10;

export type EventType = 'batch_zonal_stats_complete' | 'test_event';

/** Each user's one webhook, and the events that go to it. */
export class Webhooks {
  constructor(private readonly services: Pick<Services, 'database' | 'guard' | 'outbox'>) {
    services.database.migrate('webhooks', MIGRATIONS);
    services.outbox.addChannel('webhook', (message, signal) => this.deliver(message, signal));
  }

  /** Replaces any earlier webhook, and gives the new secret. */
  async register(user: string, url: string): Promise<string> {
    await this.services.guard.check(url);
    const secret = randomBytes(32).toString('hex');
    this.services.database.run('INSERT OR REPLACE INTO webhooks VALUES (?, ?, ?)', user, url, secret);
    return secret;
  }

  /** False if the user had none. */
  remove(user: string): boolean {
    return this.services.database.run('DELETE FROM webhooks WHERE user = ?', user).changes > 0;
  }

  private find(user: string): { url: string; secret: string } | undefined {
    return this.services.database.get('SELECT url, secret FROM webhooks WHERE user = ?', user);
  }

  /** Puts an event in the outbox, if the user has a webhook. */
  announce(user: string, job: Job | null, type: EventType, data: EventValue): Message | undefined {
    if (!this.find(user)) return undefined;
    // UTC, in microseconds and without a zone, as receivers expect it.
    const time = new Date().toISOString().replace('Z', '000');
    return this.services.outbox.add('webhook', user, job, (id) => canonicalJson({ id, type, data, created_at: time }));
  }

  /** Each try is signed anew, and goes to the webhook that is registered by then. */
  private async deliver({ user, body }: Message, closing: AbortSignal): Promise<void> {
    const webhook = this.find(user);
    if (!webhook) throw new Error('the webhook was removed');
    const headers = {
      'user-agent': 'Epoch-Webhooks/1.0',
      'content-type': 'application/json',
      'x-epoch-webhook-type': (JSON.parse(body) as { type: EventType }).type,
      'x-epoch-webhook-signature': signWebhook(body, webhook.secret),
    };
    const control = new AbortController();
    const abort = (): void => control.abort(new Error(`the receiver did not answer within ${TIMEOUT_SECONDS} s`));
    const timer = setTimeout(abort, TIMEOUT_SECONDS * 1000);
    const stopListening = onAbort(closing, abort);
    try {
      const response = await this.services.guard.fetch(webhook.url, {
        method: 'POST',
        headers,
        body,
        signal: control.signal,
      });
      await response.body?.cancel();
      if (response.status !== 200) throw new Error(`the receiver answered ${response.status}, not 200`);
    } catch (error) {
      if (!(error instanceof TypeError && error.cause)) throw error;
      throw new Error(`the receiver cannot be reached (${messageOf(error.cause)})`, { cause: error });
    } finally {
      clearTimeout(timer);
      stopListening();
    }
  }
}
