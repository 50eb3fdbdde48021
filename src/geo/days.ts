// Calendar dates, written YYYY-MM-DD, as whole days since 1970-01-01.

const DAY_MS = 86_400_000;

export function dateOf(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}

/** NaN for anything but a real date. */
export function dayOf(date: string): number {
  const day = /^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(date) / DAY_MS : NaN;
  // Date.parse lets 30 February roll over into March.
  return !Number.isNaN(day) && dateOf(day) === date ? day : NaN;
}

/** Today's date in UTC. */
export function today(): string {
  return dateOf(Math.floor(Date.now() / DAY_MS));
}
