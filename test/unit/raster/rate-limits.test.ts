import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { request } from '../../../src/raster/sources/request.js';

beforeEach(() => void vi.useFakeTimers({ now: Date.UTC(2025, 0, 1) }));
afterEach(() => void vi.useRealTimers());

/** A service that gives `first` once and then 200, and the times at which it was asked. */
function service(first) {
  const [start, times, url] = [Date.now(), [], `https://${crypto.randomUUID()}.invalid`];
  const fetch = async () => new Response(null, times.push(Date.now() - start) === 1 ? first : {});
  return { times, ask: (path = '') => request(url + path, {}, { fetch, maxBytes: 10 }) };
}

it.each([
  [{ 'retry-after': '7' }, 7000],
  [{ 'retry-after': 'Wed, 01 Jan 2025 00:00:09 GMT' }, 9000],
  [{ 'retry-after': '1500', 'x-processingunits-spent': '0' }, 1500],
  [{ 'ratelimit-remaining': '0', 'ratelimit-reset': '4' }, 4000],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Date.UTC(2025, 0, 1) / 1000 + 5) }, 5000],
])('holds back every request to a service after a 429 with %j', async (headers, wait) => {
  const { times, ask } = service({ status: 429, headers });
  const first = ask();
  await vi.advanceTimersByTimeAsync(10);
  const replies = Promise.all([first, ask('/other')]);
  await vi.runAllTimersAsync();
  expect((await replies).map(({ status }) => status)).toEqual([200, 200]);
  expect(times).toEqual([0, wait, wait]);
});

it.each([
  ['0', 3000],
  ['1', 0],
])('with %s requests remaining after a success, waits %i ms', async (remaining, wait) => {
  const { times, ask } = service({ headers: { 'ratelimit-remaining': remaining, 'ratelimit-reset': '3' } });
  await ask();
  await Promise.all([ask(), vi.runAllTimersAsync()]);
  expect(times).toEqual([0, wait]);
});

it('gives up, and does not ask early, when the wait is long', async () => {
  const { times, ask } = service({ status: 429, headers: { 'retry-after': '3600' } });
  await expect(ask()).rejects.toThrow('asks to be left for 3600 s');
  expect(times).toEqual([0]);
});
