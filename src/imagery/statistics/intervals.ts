import { PlotproofError } from '../../core/errors.js';
import { DAY_MS, timeSpan } from '../../geo/time.js';
import type { StatisticsRequest } from '../requests/types.js';

/** Milliseconds. It includes `from` and ends just before `to`. */
export interface Interval {
  from: number;
  to: number;
}

const DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?$/;
const MOST_INTERVALS = 40_000;

/** From the 31st, a shorter month ends on its last day. */
function addMonths(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** The intervals of a request, oldest first, and the incomplete one at the end if that is left out. */
export function intervalsOf(aggregation: StatisticsRequest['aggregation']): {
  intervals: Interval[];
  skipped?: Interval;
} {
  const { of, lastIntervalBehavior = 'SKIP' } = aggregation.aggregationInterval;
  const [years, months, weeks, days] = [1, 2, 3, 4].map((group) => Number(DURATION.exec(of)?.[group] ?? 0));
  if (years + months + weeks + days === 0 || Math.max(years, months, weeks, days) > 99_999) {
    const message = `aggregationInterval.of is "${of}"; expected a day or more, such as P1D, P10D, P1W, P1M or P1Y`;
    throw new PlotproofError('invalid_option', message);
  }
  // A date without a time ends at the next midnight, so that the last of its intervals is whole.
  const span = timeSpan(aggregation.timeRange.from, aggregation.timeRange.to, DAY_MS);
  const start = (n: number): number =>
    addMonths(span.from, n * (12 * years + months)) + n * (7 * weeks + days) * DAY_MS;
  const intervals: Interval[] = [];
  for (let n = 0; start(n) < span.to; n++) {
    if (n === MOST_INTERVALS) throw new PlotproofError('too_large', `the period has over ${MOST_INTERVALS} intervals`);
    intervals.push({ from: start(n), to: start(n + 1) });
  }
  const last = intervals.at(-1);
  if (!last || last.to === span.to || lastIntervalBehavior === 'EXTEND') return { intervals };
  last.to = span.to;
  return lastIntervalBehavior === 'SHORTEN' ? { intervals } : { intervals: intervals.slice(0, -1), skipped: last };
}
