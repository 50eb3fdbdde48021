// Gregorian dates as days since 1970-01-01, for years from 1970.

export function firstDayOfYear(year: i32): i32 {
  const before = year - 1;
  return 365 * (year - 1970) + before / 4 - before / 100 + before / 400 - 477;
}

export function yearOfDay(day: i32): i32 {
  const year = 1970 + day / 365;
  return firstDayOfYear(year) > day ? year - 1 : year;
}
