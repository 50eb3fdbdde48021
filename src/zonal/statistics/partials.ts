/** Where each figure lies among a plot's, as in `Statistics` in assembly/statistics.ts. */
export const Moment = {
  count: 0,
  sum: 1,
  spread: 2,
  min: 3,
  max: 4,
  area: 5,
  validArea: 6,
  insideArea: 7,
  areaSum: 8,
  weight: 9,
  weightedSum: 10,
  distinct: 11,
} as const;

export const MOMENTS = 12;
/** A distinct value, its cover and its hectares. */
export const ENTRY_LENGTH = 3;

export interface StatisticsSetup {
  /** Whether the spread and the extremes are wanted. */
  detailed: boolean;
  weighted: boolean;
  /** Whether each distinct value is wanted. */
  tallied: boolean;
}

/** Adds a piece to its plot. Spreads join by the rule of Chan, Golub and LeVeque (1983). */
export function mergeMoments(plots: Float64Array, at: number, pieces: Float64Array, from: number): void {
  const before = plots[at + Moment.count];
  const count = pieces[from + Moment.count];
  for (let i = Moment.area; i < MOMENTS; i++) plots[at + i] += pieces[from + i];
  if (count === 0) return;
  const shift = before > 0 ? plots[at + Moment.sum] / before - pieces[from + Moment.sum] / count : 0;
  plots[at + Moment.spread] += pieces[from + Moment.spread] + (shift * shift * before * count) / (before + count);
  plots[at + Moment.min] = Math.min(before > 0 ? plots[at + Moment.min] : Infinity, pieces[from + Moment.min]);
  plots[at + Moment.max] = Math.max(before > 0 ? plots[at + Moment.max] : -Infinity, pieces[from + Moment.max]);
  plots[at + Moment.count] += count;
  plots[at + Moment.sum] += pieces[from + Moment.sum];
}
