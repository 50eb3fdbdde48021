import type { PlotError } from '../../../plots/plot.js';
import { blankResult } from '../../../screening/deforestation/blank.js';
import type { CheckProperties } from '../../../screening/result.js';
import type { PlotRecord, StoredPlot } from './rows.js';

/** What stands for the result of a plot that has none, so that the plot is neither missing nor cleared. */
export function unchecked({ plotid, record }: StoredPlot, error: PlotError): CheckProperties {
  return blankResult({ plotid, properties: (JSON.parse(record) as PlotRecord).properties }, error, 'none');
}
