import { pointsOf } from '../../geo/walk.js';
import { PlotIdentifier, SAMPLE_SIZE } from '../../plots/identify.js';
import type { Plot } from '../../plots/plot.js';
import type { CheckFeature } from '../../screening/result.js';
import { isWellFormed } from '../tables/well-formed.js';
import type { Reading } from './reading.js';

/** Errors that come from the input's row and cannot be found again from the outline. No such plot can go in. */
const READING_ERRORS = ['unreadable', 'invalid_area', 'geocoded'];

/** Gives a function from a result back to the plot that was screened. Only a point keeps its declared area. */
export function asScreened(features: CheckFeature[], reading: Reading): (feature: CheckFeature) => Plot {
  const identifier = new PlotIdentifier(features.slice(0, SAMPLE_SIZE), reading);
  return ({ geometry, properties: { plotid, metadata, area, area_source: source, error } }) => {
    const plot: Plot = { plotid, geometry, properties: metadata ?? {}, declaredArea: null };
    if (!isWellFormed(geometry)) return { ...plot, geometry: null, error: error ?? undefined };
    if (error && READING_ERRORS.includes(error.code)) plot.error = error;
    if (source !== 'declared') return plot;
    // The circles of several points may overlap, and then cover less than was declared.
    const declared = pointsOf(geometry).length > 1 && identifier.declaredArea(plot.properties);
    return { ...plot, declaredArea: typeof declared === 'number' ? declared : area };
  };
}
