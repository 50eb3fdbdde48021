import type { Feature, Geometry, Polygon } from 'geojson';
import { memo } from '../../core/collections.js';
import { emptyBox, extendBoxOnGlobe } from '../../geo/box.js';
import { firstPosition, forEachPosition } from '../../geo/walk.js';
import { isObject } from '../../plots/text/fold.js';
import { isModelled } from './modelled.js';
import type { AggregateProperties } from './result.js';

export type ResultFeature = Feature<Geometry | null, object | null>;
/** Its geometry is the box around the plots. */
export type AggregateFeature = Feature<Polygon | null, AggregateProperties>;

const SUMMED = [
  ...['forest_area', 'noncompliance_area', 'unobserved_area', 'loss_by_year'],
  ...['luc_tco2e', 'luc_agb_tco2e', 'luc_bgb_tco2e', 'luc_uncertainty_sd', 'luc_tco2e_by_year', 'luc_unmeasured_area'],
  ...['luc_tco2eyear', 'soc_tco2e', 'soc_tco2eyear', 'soc_unmeasured_area', 'removals_tco2eyear', 'production_tonnes'],
  ...['non_biomass_tco2eyear', 'fertiliser_tco2eyear', 'urea_tco2eyear', 'fuel_tco2eyear'],
  ...['uncertainty_sd', 'protected_area', 'canopy_unmeasured_area', 'water_unmeasured_area'],
  ...['permanent_water_area', 'seasonal_water_area', 'water_gain_area', 'water_loss_area', 'water_change_area'],
];

/** Each averaged figure, and the figure that weights it. */
const WEIGHTS: Record<string, string> = {
  agreement: 'noncompliance_area',
  luc_tco2eha: 'area',
  luc_tco2ehayear: 'area',
  luc_tco2etonne: 'production_tonnes',
  annual_agb_tco2eha: 'area',
  non_biomass_tco2ehayear: 'area',
  non_biomass_tco2etonne: 'production_tonnes',
  annual_chm: 'area',
  diversity_score: 'area',
  canopy_heterogeneity: 'area',
  forest_connectivity: 'area',
};

const FIGURES = [...SUMMED, ...Object.keys(WEIGHTS)];
/** The key of a figure that is one number, not a number for each year. */
const WHOLE = '';

interface Tally {
  sums: Map<string, { sum: number; weight: number }>;
  byKey: boolean;
  nulls: number;
}

/** Takes results one at a time, so that they need not all be in memory. */
export class Aggregator {
  private readonly seen = new Set<string>();
  private readonly tallies = new Map<string, Tally>();
  private readonly box = emptyBox();
  private readonly totals: AggregateProperties = { aggregate_area: 0, aggregate_plot_count: 0, null_counts: {} };

  add({ geometry, properties }: ResultFeature): void {
    const row = (properties ?? {}) as Record<string, unknown>;
    // Suppliers number their plots alike, so an identifier alone does not make two results one plot.
    if (geometry) {
      const identity = JSON.stringify([row.plotid, row.area, firstPosition(geometry)]);
      if (this.seen.has(identity)) return;
      this.seen.add(identity);
      forEachPosition(geometry, ([x, y]) => extendBoxOnGlobe(this.box, x, y));
    }
    this.totals.aggregate_plot_count++;
    if (typeof row.area === 'number') this.totals.aggregate_area += row.area;
    if (isModelled(row)) this.totals.modelled = true;
    if (row.deforestation_alert !== undefined) this.addAlert(row);
    for (const name of FIGURES) if (row[name] !== undefined) this.addFigure(name, row);
  }

  finish(): AggregateFeature {
    const totals = structuredClone(this.totals);
    const figures: Record<string, unknown> = {};
    const null_counts: Record<string, number> = {};
    for (const [name, { sums, byKey, nulls }] of this.tallies) {
      const values = [...sums].map(([key, { sum, weight }]) => [key, name in WEIGHTS ? sum / weight : sum] as const);
      figures[name] = byKey ? Object.fromEntries(values) : (values[0]?.[1] ?? null);
      if (nulls > 0) null_counts[name] = nulls;
    }
    const counts = totals.alert_counts;
    if (counts) {
      const worst = (['critical', 'non-critical'] as const).find((alert) => counts[alert] > 0);
      totals.deforestation_alert = worst ?? (counts.unassessed > 0 ? null : 'no deforestation');
    }
    return { type: 'Feature', geometry: this.outline(), properties: { ...totals, ...figures, null_counts } };
  }

  private outline(): Polygon | null {
    const [west, south, east, north] = this.box;
    if (west === Infinity) return null;
    const ring = [west, east, east, west, west].map((x, corner) => [x, corner === 2 || corner === 3 ? north : south]);
    return { type: 'Polygon', coordinates: [ring] };
  }

  private addAlert(row: Record<string, unknown>): void {
    const { totals } = this;
    const counts = (totals.alert_counts ??= { critical: 0, 'non-critical': 0, 'no deforestation': 0, unassessed: 0 });
    const alert = row.deforestation_alert;
    counts[alert === 'critical' || alert === 'non-critical' || alert === 'no deforestation' ? alert : 'unassessed']++;
    totals.incomplete = totals.incomplete === true || row.incomplete === true;
    const dates = (...values: unknown[]): string[] => values.filter((value) => typeof value === 'string').sort();
    totals.deforestation_start = dates(totals.deforestation_start, row.deforestation_start).at(0) ?? null;
    totals.deforestation_end = dates(totals.deforestation_end, row.deforestation_end).at(-1) ?? null;
  }

  private addFigure(name: string, row: Record<string, unknown>): void {
    const tally = memo(this.tallies, name, (): Tally => ({ sums: new Map(), byKey: false, nulls: 0 }));
    const figure = row[name];
    const weight = name in WEIGHTS ? row[WEIGHTS[name]] : 1;
    // A plot without loss has no agreement, and nothing is missing.
    if (weight === 0) return;
    if (typeof weight !== 'number' || !(typeof figure === 'number' || isObject(figure))) {
      tally.nulls++;
      return;
    }
    tally.byKey = isObject(figure);
    for (const [key, value] of isObject(figure) ? Object.entries(figure) : [[WHOLE, figure] as const]) {
      if (typeof value !== 'number') continue;
      const entry = memo(tally.sums, key, () => ({ sum: 0, weight: 0 }));
      entry.sum += weight * value;
      entry.weight += weight;
    }
  }
}

/** Sums and averages any set of results from `check` or `supplySheds` into one feature. */
export function aggregate(results: Iterable<ResultFeature>): AggregateFeature {
  const aggregator = new Aggregator();
  for (const feature of results) aggregator.add(feature);
  return aggregator.finish();
}
