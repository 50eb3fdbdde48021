import type { Plot, PlotError } from '../../plots/plot.js';
import type { CheckProperties } from '../result.js';

/** A result with nothing measured, which clears nothing. */
export function blankResult(
  { plotid, properties }: Pick<Plot, 'plotid' | 'properties'>,
  error: PlotError | null,
  rule: string,
): CheckProperties {
  return {
    plotid,
    deforestation_alert: null,
    reason: error?.message ?? '',
    area: null,
    area_source: null,
    forest_area: null,
    noncompliance_area: null,
    unobserved_area: null,
    agreement: null,
    confidence: null,
    loss_by_year: {},
    earlier_loss_by_year: {},
    deforestation_start: null,
    deforestation_end: null,
    last_observed: null,
    layers: {},
    incomplete: true,
    unread_layers: [],
    sampled_layers: [],
    error,
    rule,
    metadata: properties,
  };
}
