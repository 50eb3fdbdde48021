import { dayOf, today } from '../../geo/days.js';

/** Which values mean yes. Where several keys are given, all must hold. */
export interface Where {
  gt?: number;
  /** Both ends included. */
  between?: [number, number];
  in?: number[];
}

/** How a value dates a loss. 0 is no loss. */
export type DateEncoding =
  /** The value plus `offset` is the year. */
  | { encoding: 'year'; offset?: number }
  /** Days since `epoch`. */
  | { encoding: 'days'; epoch: string }
  /** The day of `year`, from 1. */
  | { encoding: 'dayOfYear'; year: number }
  /** The last two digits of the year × 1000, plus the day of the year. */
  | { encoding: 'yyddd' }
  /** Confidence × 10000, plus days since `epoch` (default 2014-12-31). */
  | { encoding: 'confidenceDays'; epoch?: string; minConfidence?: number };

/** How values become codes: no data, no, yes, or yes with a date. Without `where`, every value but 0 is yes. */
export interface Recode {
  where?: Where;
  dates?: DateEncoding;
  /** The first and last day, since 1970, on which a dated loss is a yes. Default: all. */
  window?: [number, number];
}

/** The codes of assembly/codes.ts. From `Dated` on, a code is that plus the first day of the loss. */
export const Code = { NoData: 0, No: 1, Yes: 2, Dated: 3 } as const;

/** The latest day that a code can hold. */
export const LAST_DAY = 65_000;

const Dating = { None: 0, Year: 1, Days: 2, YearAndDay: 3, ConfidenceAndDays: 4 } as const;

function packDates(dates?: DateEncoding): [dating: number, origin: number, minConfidence: number] {
  switch (dates?.encoding) {
    case undefined:
      return [Dating.None, 0, 0];
    case 'year':
      return [Dating.Year, dates.offset ?? 0, 0];
    case 'days':
      return [Dating.Days, dayOf(dates.epoch), 0];
    case 'dayOfYear':
      return [Dating.Days, dayOf(`${dates.year}-01-01`) - 1, 0];
    case 'yyddd':
      return [Dating.YearAndDay, 0, 0];
    case 'confidenceDays':
      return [Dating.ConfidenceAndDays, dayOf(dates.epoch ?? '2014-12-31'), dates.minConfidence ?? 0];
  }
}

/** The rule as `Recode` in assembly/codes.ts. */
export function packRecode({ where, dates, window = [0, LAST_DAY] }: Recode): Float64Array {
  const horizon = Math.min(LAST_DAY, Math.max(dayOf(today()) + 366, window[1] < LAST_DAY ? window[1] : 0));
  return Float64Array.of(
    where?.gt ?? NaN,
    ...(where?.between ?? [-Infinity, Infinity]),
    Number(!where || dates !== undefined),
    ...packDates(dates),
    ...window,
    horizon,
    where?.in?.length ?? -1,
    ...(where?.in ?? []),
  );
}
