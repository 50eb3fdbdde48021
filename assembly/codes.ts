// What a layer says of a cell, as 16 bits: no data, no, yes, or yes with a date.
import { firstDayOfYear } from './calendar';
import { f64At } from './memory';

export const NO_DATA: u16 = 0;
export const NO: u16 = 1;
export const YES: u16 = 2;
/** From here a code is this plus the first day on which the loss can have happened. */
export const DATED: u16 = 3;

/** As `Dating` in src/zonal/overlay/recode.ts. */
const enum Dating {
  None,
  Year,
  Days,
  YearAndDay,
  ConfidenceAndDays,
}

/** As `packRecode` in src/zonal/overlay/recode.ts writes it. The listed values follow. */
@unmanaged
export class Recode {
  above: f64;
  least: f64;
  most: f64;
  zeroIsNo: f64;
  dating: f64;
  /** What the value counts from: a year, or a day. */
  origin: f64;
  minConfidence: f64;
  firstDay: f64;
  lastDay: f64;
  /** A later date cannot be right. */
  horizon: f64;
  listed: f64;
}

function matches(rule: Recode, value: f64): bool {
  if (value <= rule.above || value < rule.least || value > rule.most || (rule.zeroIsNo != 0 && value == 0)) return false;
  const list = changetype<usize>(rule) + offsetof<Recode>();
  for (let i = 0; i < <i32>rule.listed; i++) if (f64At(list, i) == value) return true;
  return rule.listed < 0;
}

export function codeOf(rule: Recode, value: f64): u16 {
  if (isNaN(value)) return NO_DATA;
  if (!matches(rule, value)) return NO;
  const dating = <Dating>rule.dating;
  if (dating == Dating.None) return YES;

  // A value that is no possible date is no data: read with the wrong encoding, a layer must not clear a plot.
  if (value < 1 || value > 1e6) return NO_DATA;
  const whole = <i32>value;
  const origin = <i32>rule.origin;
  let first = origin + whole;
  let days = 1;
  if (dating == Dating.Year) {
    first = firstDayOfYear(origin + whole);
    days = firstDayOfYear(origin + whole + 1) - first;
  } else if (dating == Dating.YearAndDay) {
    if (whole < 1000 || whole % 1000 > 366) return NO_DATA;
    first = firstDayOfYear(2000 + whole / 1000) + max(1, whole % 1000) - 1;
  } else if (dating == Dating.ConfidenceAndDays) {
    if (whole < 10_000) return NO_DATA;
    if (whole / 10_000 < <i32>rule.minConfidence) return NO;
    first = origin + (whole % 10_000);
  }
  if (first < 0 || first > <i32>rule.horizon) return NO_DATA;
  return first <= <i32>rule.lastDay && first + days > <i32>rule.firstDay ? DATED + <u16>first : NO;
}
