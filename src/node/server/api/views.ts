// What each fetch route shows of a result.
import type { Analysis, Collection } from '../collections/collections.js';
import type { ResultRow } from '../collections/features.js';

type Properties = Record<string, unknown>;

const names = (list: string): Set<string> => new Set(list.split(/\s+/));

const PLOT =
  names(`uuid plotid collection_id facility_id shed_id ingestion_date area area_source commodity_type modelled
  metadata aggregate_area aggregate_plot_count`);
const STATE = names(
  'monitoring_start monitoring_end error incomplete unread_layers null_reasons null_counts thumbnail_url',
);

const FIELDS_OF: Record<string, Set<string>> = {
  eudr_deforestation: names(`deforestation_alert deforestation_start deforestation_end alert_counts reason forest_area
    noncompliance_area noncompliance_area_ha unobserved_area agreement confidence loss_by_year earlier_loss_by_year
    last_observed layers sampled_layers rule issues`),
  luc_emissions: names(`luc_tco2e luc_agb_tco2e luc_bgb_tco2e luc_uncertainty_sd luc_tco2e_by_year luc_unmeasured_area
    luc_tco2eha luc_tco2eyear luc_tco2ehayear luc_tco2etonne soc_tco2e soc_tco2eyear soc_unmeasured_area
    removals_tco2eyear
    annual_agb_tco2eha production_tonnes non_biomass_tco2eyear fertiliser_tco2eyear urea_tco2eyear fuel_tco2eyear
    non_biomass_tco2ehayear non_biomass_tco2etonne`),
  biodiversity: names(`annual_chm diversity_score canopy_heterogeneity forest_connectivity uncertainty_sd protected_area
    protected_areas canopy_unmeasured_area`),
  water: names(`permanent_water_area seasonal_water_area water_gain_area water_loss_area water_change_area
    water_distance in_water water_unmeasured_area`),
};

const ALL = new Set([PLOT, STATE, ...Object.values(FIELDS_OF)].flatMap((fields) => [...fields]));

/** Whether a name, or the start of a dotted one, is a field of some result. */
export function isResultField(name: string): boolean {
  const [field] = name.split('.');
  return field !== 'metadata' && ALL.has(field);
}

/** Unique without being stored: part of the collection's random id, then the plot's position (RFC 9562, version 8). */
function uuidMaker(id: string): (position: number) => string {
  const start = `${id.slice(2, 10)}-${id.slice(10, 14)}-8${id.slice(14, 17)}-8${id.slice(17, 20)}`;
  return (position) => `${start}-${position.toString(16).padStart(12, '0')}`;
}

export function ingestionDate({ createdAt }: Collection): string {
  return `${new Date(createdAt).toISOString().slice(0, 19)}+00:00`;
}

/** Gives a function that adds to a result what the server knows of it. */
export function describer(collection: Collection, { from, to }: Analysis): (row: ResultRow) => Properties {
  const uuidOf = uuidMaker(collection.id);
  const ingestion = ingestionDate(collection);
  const [start, end] = [from, to].map((day) => `${day}T00:00:00+00:00`);
  return ({ position, properties }) => {
    properties.uuid = uuidOf(position);
    properties.collection_id = collection.id;
    properties.facility_id ??= null;
    properties.ingestion_date = ingestion;
    properties.monitoring_start = start;
    properties.monitoring_end = end;
    properties.noncompliance_area_ha = properties.noncompliance_area;
    properties.thumbnail_url = null;
    return properties;
  };
}

/** Gives a function that keeps the fields of one analysis, of all (`stat` undefined), or of none (`plotsOnly`). */
export function viewOf(stat: string | undefined, plotsOnly: boolean): (properties: Properties) => Properties {
  const shown = plotsOnly ? PLOT : stat && new Set([...PLOT, ...STATE, ...FIELDS_OF[stat]]);
  return (properties) => {
    const view: Properties = shown ? {} : properties;
    if (shown) for (const name in properties) if (shown.has(name)) view[name] = properties[name];
    if (view.annual_chm) view.annual_chm = JSON.stringify(view.annual_chm);
    return view;
  };
}
