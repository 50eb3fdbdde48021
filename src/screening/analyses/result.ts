/** For each figure that is null, why. */
export interface NullReasons {
  null_reasons: Record<string, string>;
}

/** What `luc_emissions` adds to a result. Figures are tonnes of CO2 equivalent. */
export interface EmissionProperties {
  /** The biomass lost with the noncompliance area, above and below ground, undiscounted. */
  luc_tco2e: number | null;
  luc_agb_tco2e: number | null;
  luc_bgb_tco2e: number | null;
  /** One standard deviation of `luc_tco2e`, from the biomass layer's error band. */
  luc_uncertainty_sd: number | null;
  /** `luc_tco2e` by the year of the loss. */
  luc_tco2e_by_year: Record<string, number> | null;
  /** Hectares of the noncompliance area that have no biomass data, and so are missing from `luc_tco2e`. */
  luc_unmeasured_area: number | null;
  /** `luc_tco2e` for each hectare of the plot. */
  luc_tco2eha: number | null;
  /** The discounted share of `luc_tco2e` that falls in the reporting year: in all, by hectare, and by tonne of product. */
  luc_tco2eyear: number | null;
  luc_tco2ehayear: number | null;
  luc_tco2etonne: number | null;
  /** Soil carbon lost with the noncompliance area: undiscounted, and in the reporting year. */
  soc_tco2e: number | null;
  soc_tco2eyear: number | null;
  soc_unmeasured_area: number | null;
  /** What the plot takes up in a year, as a positive figure. It is never netted against emissions. */
  removals_tco2eyear: number | null;
  /** The plot's mean standing stock above ground, for each year that has a biomass layer. */
  annual_agb_tco2eha: Record<string, number> | null;
  /** Tonnes of product in a year, which the figures by tonne divide by. */
  production_tonnes: number | null;
  /** Only with `nonBiomass`: the sum of the next three, for a year. */
  non_biomass_tco2eyear?: number | null;
  fertiliser_tco2eyear?: number | null;
  urea_tco2eyear?: number | null;
  fuel_tco2eyear?: number | null;
  non_biomass_tco2ehayear?: number | null;
  non_biomass_tco2etonne?: number | null;
}

/** What `biodiversity` adds to a result. */
export interface BiodiversityProperties {
  /** Canopy height in metres: `mean` and `std` over all years, and the mean of each year under its number. */
  annual_chm: Record<string, number> | null;
  /** Hectares of the plot without a height in the latest year. */
  canopy_unmeasured_area: number | null;
  /** The mean of the next two. All three run from 0 to 1. */
  diversity_score: number | null;
  canopy_heterogeneity: number | null;
  forest_connectivity: number | null;
  /** One standard deviation of `diversity_score`. */
  uncertainty_sd: number | null;
  /** Hectares of the plot inside any protected area. */
  protected_area: number | null;
  /** Each protected area that the plot overlaps, with the hectares shared. */
  protected_areas: { name: string; area: number }[] | null;
}

/** What `water` adds to a result. Areas are hectares. */
export interface WaterProperties {
  permanent_water_area: number | null;
  seasonal_water_area: number | null;
  /** The part of the plot where the water layer has no data. */
  water_unmeasured_area: number | null;
  /** Land that became water, and water that became land, over the years that the layer spans. */
  water_gain_area: number | null;
  water_loss_area: number | null;
  /** Gain less loss. */
  water_change_area: number | null;
  /** Metres from the plot's edge to the nearest surface water; 0 if there is some inside. */
  water_distance: number | null;
  /** Whether more than half of the plot is permanent water. */
  in_water: boolean | null;
}

/** The properties of the analyses that were asked for; those of the others are absent. */
export interface AnalysisProperties
  extends Partial<EmissionProperties>, Partial<BiodiversityProperties>, Partial<WaterProperties>, Partial<NullReasons> {
  /** Set on a plot that was drawn from a commodity map and not surveyed. */
  modelled?: true;
}

/**
 * Many results as one. A figure is present if any result has it. Amounts are summed, and scores and rates are means
 * weighted by area, over the plots where they are not null.
 */
export interface AggregateProperties extends AnalysisProperties {
  /** Hectares, and the number of distinct plots. */
  aggregate_area: number;
  aggregate_plot_count: number;
  /** The worst alert. Null, rather than `no deforestation`, if any plot has none. */
  deforestation_alert?: 'critical' | 'non-critical' | 'no deforestation' | null;
  alert_counts?: Record<'critical' | 'non-critical' | 'no deforestation' | 'unassessed', number>;
  forest_area?: number | null;
  noncompliance_area?: number | null;
  unobserved_area?: number | null;
  agreement?: number | null;
  loss_by_year?: Record<string, number> | null;
  deforestation_start?: string | null;
  deforestation_end?: string | null;
  /** True if any result is. */
  incomplete?: boolean;
  /** For each figure that some plots lack, how many do. The figure leaves them out. */
  null_counts: Record<string, number>;
}
