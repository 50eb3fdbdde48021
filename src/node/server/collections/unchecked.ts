import type { PlotError } from '../../../plots/plot.js';
import type { CheckProperties } from '../../../screening/result.js';
import type { PlotRecord, StoredPlot } from './rows.js';

/** What stands for the result of a plot that has none, so that the plot is neither missing nor cleared. */
export function unchecked({ plotid, record }: StoredPlot, error: PlotError): CheckProperties {
  return {
    plotid,
    deforestation_alert: null,
    reason: error.message,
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
    rule: 'none',
    metadata: (JSON.parse(record) as PlotRecord).properties,
  };
}
