import { Buckets } from '../server/buckets.js';
import { HttpError } from '../server/http-error.js';
import type { Services } from '../server/services.js';

const MINUTE_MS = 60_000;
/** A batch needs this many units left to start, and stops when fewer are. */
export const BATCH_RESERVE = 1000;

const thisMonth = (): string => new Date().toISOString().slice(0, 7);

function refuseWait(ms: number, limit: string): void {
  if (ms > 0) throw new HttpError(429, 'rate_limited', `over the limit of ${limit} a minute`, ms / 1000);
}

/** Each user's requests and processing units. Nothing is limited unless the operator says so. */
export class Limits {
  private readonly requests?: Buckets;
  private readonly units?: Buckets;

  constructor(private readonly services: Pick<Services, 'database' | 'settings'>) {
    const { rateLimit, unitLimit } = services.settings;
    this.requests = rateLimit === undefined ? undefined : new Buckets(rateLimit, MINUTE_MS);
    this.units = unitLimit === undefined ? undefined : new Buckets(unitLimit, MINUTE_MS);
  }

  admitRequest(user: string): void {
    refuseWait(this.requests?.take(user) ?? 0, `${this.services.settings.rateLimit} requests`);
  }

  /**
   * A request's cost is known only afterwards, so it is let in unless the bucket is in debt.
   * One that is larger than the whole bucket is thus served, where the client would otherwise retry it for ever.
   */
  admitWork(user: string): void {
    this.expectUnits(user, Number.MIN_VALUE);
    refuseWait(this.units?.take(user, 0) ?? 0, `${this.services.settings.unitLimit} processing units`);
  }

  /** What is left of this month's units. */
  left(user: string): number {
    const { database, settings } = this.services;
    if (settings.monthlyUnits === undefined) return Infinity;
    const sql = 'SELECT units FROM hub_usage WHERE user = ? AND month = ?';
    return settings.monthlyUnits - (database.get<{ units: number }>(sql, user, thisMonth())?.units ?? 0);
  }

  expectUnits(user: string, needed: number): void {
    const left = this.left(user);
    if (left >= needed) return;
    const lack =
      left > 0 ? `this needs ${needed} processing units, and ${Math.floor(left)} are` : 'no processing units are';
    throw new HttpError(403, 'out_of_units', `${lack} left this month`);
  }

  /** Counts units against the month. */
  record(user: string, units: number): void {
    const sql = 'INSERT INTO hub_usage VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET units = units + excluded.units';
    this.services.database.run(sql, user, thisMonth(), units);
  }

  /** Counts a request's units against the month and the minute, and gives the header that reports them. */
  charge(user: string, units: number): Record<string, string> {
    this.record(user, units);
    this.units?.charge(user, units);
    return { 'x-processingunits-spent': String(units) };
  }
}
