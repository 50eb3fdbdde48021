import { PlotproofError } from '../../core/errors.js';
import { isoTime, parseTimeInterval } from '../../geo/time.js';
import type { NdviChange, NdviDate, NdviOptions, NdviPeriod, PeriodInput } from './types.js';

type Days = Pick<NdviPeriod, 'from' | 'to'>;
export type Periods = Record<'before' | 'after', Days>;

function daysOf(period: PeriodInput): Days {
  const [from, to] = parseTimeInterval(period).map((time) => isoTime(time.getTime()).slice(0, 10));
  return { from, to };
}

export function periodsOf({ before, after }: NdviOptions): Periods | undefined {
  if (before === undefined && after === undefined) return undefined;
  if (before === undefined || after === undefined) {
    throw new PlotproofError('invalid_option', 'a change needs both periods, --before and --after');
  }
  const periods = { before: daysOf(before), after: daysOf(after) };
  if (periods.before.from < periods.after.from) return periods;
  throw new PlotproofError(
    'invalid_option',
    `the period before (${periods.before.from}) must start earlier than the period after`,
  );
}

function summary(series: NdviDate[], { from, to }: Days): NdviPeriod {
  const seen = series.filter(({ date, mean }) => date >= from && date <= to && mean !== null);
  if (seen.length === 0) return { from, to, mean: null, dates: 0, clearest: null };
  const weight = seen.reduce((sum, { clear }) => sum + clear, 0);
  const mean = seen.reduce((sum, { mean, clear }) => sum + mean! * clear, 0) / weight;
  const clearest = seen.reduce((best, other) => (other.clear >= best.clear ? other : best));
  return { from, to, mean, dates: seen.length, clearest: clearest.date };
}

export function changeOf(series: NdviDate[], periods: Periods): NdviChange {
  const [before, after] = [summary(series, periods.before), summary(series, periods.after)];
  return { before, after, difference: before.mean === null || after.mean === null ? null : after.mean - before.mean };
}
