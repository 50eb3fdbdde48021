import { filledValues } from '../mapping/choose.js';
import type { PlotBatch } from '../read.js';
import type { Commodity, NormalizedFeature, NormalizeSummary, ReportedRow, SourceReport } from './types.js';

const SAMPLES = 5;
const SAMPLE_LENGTH = 200;

/** The account of a run: where every row went. */
export class Tally {
  readonly reported: ReportedRow[] = [];
  private readonly reports: Omit<SourceReport, 'rows_in'>[] = [];
  private readonly commodities = new Map<Commodity, number>();
  private features = 0;
  private facilities = 0;

  startSource({ layer, mapping, columns: given }: PlotBatch): void {
    const columns = given.map((column) => ({
      name: column.name,
      samples: [...new Set(filledValues(column))].slice(0, SAMPLES).map((text) => text.slice(0, SAMPLE_LENGTH)),
    }));
    const { name, format } = layer;
    const skipped = layer.table?.skipped ?? [];
    this.reports.push({ name, format, feature_count: 0, columns, mapping, rows_used: 0, skipped_rows: skipped });
  }

  add({ records }: PlotBatch, features: readonly NormalizedFeature[]): void {
    const source = this.reports[this.reports.length - 1];
    features.forEach(({ properties: { plotid, error, commodity_type: commodity, location_type: type } }, at) => {
      const { row = null, rowCount = 1 } = records[at];
      if (error) this.reported.push({ index: this.features, plotid, source: source.name, row, ...error });
      if (commodity) this.commodities.set(commodity, (this.commodities.get(commodity) ?? 0) + 1);
      if (type === 'facility') this.facilities++;
      source.feature_count++;
      source.rows_used += rowCount;
      this.features++;
    });
  }

  sources(): SourceReport[] {
    return this.reports.map((report) => ({ ...report, rows_in: report.rows_used + report.skipped_rows.length }));
  }

  summary(geocodingStatus: string): NormalizeSummary {
    return {
      detected_type: this.facilities > this.features / 2 ? 'facility' : 'plot',
      feature_count: this.features,
      geocoding_status: geocodingStatus,
      commodity_type_detected: [...this.commodities].sort((a, b) => b[1] - a[1])[0]?.[0] ?? null,
    };
  }
}
