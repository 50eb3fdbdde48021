// What services say in their headers about when they may be asked again.
import { sleep } from '../../core/run.js';

export const LONGEST_WAIT_MS = 60_000;
/** Sentinel Hub, known by these, counts `Retry-After` in milliseconds. */
const SENTINEL_HUB = ['x-processingunits-spent', 'x-processingunits-retry-after', 'x-ratelimit-violatedpolicy'];
/** A reset above this many seconds is a time since 1970, and not a wait. */
const EARLIEST_TIMESTAMP = 1e9;

/** When each service that has asked for a pause may be asked again. */
const pauses = new Map<string, number>();

const serviceOf = (url: string): string => /^\w+:\/\/[^/?#]*/.exec(url)?.[0] ?? '';

/** The wait that a reply asks for, in milliseconds: by `Retry-After`, or until a quota that is used up comes back. */
export function requestedWait(headers: Headers): number {
  const value = headers.get('retry-after');
  if (value !== null) {
    if (Number.isNaN(Number(value))) return Date.parse(value) - Date.now() || 0;
    return Number(value) * (SENTINEL_HUB.some((name) => headers.has(name)) ? 1 : 1000);
  }
  const quota = (part: string): string | null => headers.get(`ratelimit-${part}`) ?? headers.get(`x-ratelimit-${part}`);
  const reset = quota('remaining') === '0' ? Number(quota('reset')) || 0 : 0;
  return reset > EARLIEST_TIMESTAMP ? reset * 1000 - Date.now() : reset * 1000;
}

/** Holds back every request to a service, and not only the one that was told to wait. */
export function pauseService(url: string, ms: number): void {
  const service = serviceOf(url);
  if (ms > 0 && ms <= LONGEST_WAIT_MS) pauses.set(service, Math.max(pauses.get(service) ?? 0, Date.now() + ms));
}

export async function waitForService(url: string, signal?: AbortSignal): Promise<void> {
  const service = serviceOf(url);
  for (let end = pauses.get(service); end !== undefined; end = pauses.get(service)) {
    if (end > Date.now()) await sleep(end - Date.now(), signal);
    else pauses.delete(service);
  }
}
