/** The copy of `x` that is nearest to `reference`, on an axis that repeats as longitude does. A period of 0 never repeats. */
export function nearestTurn(x: number, reference: number, period = 360): number {
  return period === 0 ? x : x + period * Math.round((reference - x) / period);
}
