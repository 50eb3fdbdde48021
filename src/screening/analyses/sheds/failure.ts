import { PlotproofError } from '../../../core/errors.js';
import type { PlotError } from '../../../plots/plot.js';

/** What stops one facility, and not the others. */
export class FacilityFailure extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** `metres` is infinite where no road was found at all. */
export function farFromRoad(metres: number, reach: number): FacilityFailure {
  const nearest = Number.isFinite(metres) ? `the nearest is ${Math.round(metres)} m away` : 'none was found near it';
  const cause = metres <= reach ? `the nearest, ${Math.round(metres)} m away, lies across water` : nearest;
  return new FacilityFailure('far_from_road', `The facility has no road within ${reach} m: ${cause}.`);
}

/** An expected failure as a result's error. Anything else is thrown again. */
export function errorOf(cause: unknown): PlotError {
  if (cause instanceof FacilityFailure || cause instanceof PlotproofError) {
    return { code: cause.code, message: cause.message };
  }
  throw cause;
}
