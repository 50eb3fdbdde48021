import type { Feature, Geometry, Position } from 'geojson';
import type { Commodity, NormalizeOptions } from '../../../plots/normalize/types.js';
import type { PlotInput } from '../../../plots/options.js';
import type { PlotError } from '../../../plots/plot.js';
import type { CheckProperties, CheckRun } from '../../result.js';
import type { AggregateProperties } from '../result.js';

/** A Valhalla-compatible service. It is sent the position of each facility. */
export interface RoutingService {
  /** Its base URL, without `/isochrone`. */
  url: string;
  /** Default `truck`. */
  costing?: string;
}

/** What `supplySheds` takes besides the options of `check`. */
export interface ShedSettings extends Pick<NormalizeOptions, 'commodityType' | 'country' | 'geocoder'> {
  /** Metres, from 1000: one shed for each. */
  radii?: readonly number[];
  /** Minutes: one shed for each. With neither these nor radii, the commodity's usual time. */
  travelTimes?: readonly number[];
  /** An OpenStreetMap .pbf, or lines in any format that plots may have. Default: the stack's. */
  roads?: PlotInput;
  /** Rivers and shores that only a road can cross, besides those in `roads`. Default: the stack's. */
  waterways?: PlotInput;
  /** Finds the travel times in place of `roads`. */
  routing?: RoutingService;
  /** Kilometres an hour by road class, in place of the defaults. 0 closes a class. */
  speeds?: Record<string, number>;
  /** How far from a road a facility or a field may be, in metres. Default 2000. */
  offRoadDistance?: number;
  /** The probability, from 0 to 1, above which a cell grows the commodity; or `local` to find it in each shed. */
  threshold?: number | 'local';
  /** Smaller patches are left out and counted, in hectares. Default 0. */
  minArea?: number;
  /** Stops before the candidate plots are screened. */
  plotsOnly?: boolean;
  /** Stops once the sheds are drawn, for which no map is needed. */
  shedsOnly?: boolean;
}

export interface CandidateProperties {
  plotid: string;
  modelled: true;
  facility_id: string;
  shed_id: string;
  commodity_type: Commodity;
  /** Hectares. */
  area: number;
}

/** A plot drawn from a commodity map. Unless `plotsOnly` is set, it has the results of `check` too. */
export type CandidateFeature = Feature<Geometry, CandidateProperties & Partial<Omit<CheckProperties, 'area'>>>;

export interface ShedProperties {
  shed_id: string;
  facility_id: string;
  facility_name: string | null;
  /** Null for a shed that was given as a polygon, and for a facility that could not be placed. */
  facility_position: Position | null;
  commodity_type: Commodity | null;
  method: 'radius' | 'travel_time' | 'polygon';
  radius: number | null;
  travel_time: number | null;
  /** Hectares of the shed, and of the part where the commodity map has no data. */
  area: number | null;
  unmapped_area: number | null;
  /** The probability that was used; null for a layer that is a mask already. */
  threshold: number | null;
  plot_count: number | null;
  plot_area: number | null;
  /** Hectares in patches under `minArea`. */
  omitted_area: number | null;
  /** Hectares of noncompliance in the shed's candidate plots. Null if they were not screened, or too little was seen. */
  exposure: number | null;
  /** The facility's place by its largest exposure, from 1. Null if it has none. */
  rank: number | null;
  /** The candidate plots' results as one. */
  results: AggregateProperties | null;
  notes: string[];
  /** Why the shed could not be drawn, or its plots not found. */
  error: PlotError | null;
  /** The facility's other input properties. */
  metadata: Record<string, unknown>;
}

export type ShedFeature = Feature<Geometry | null, ShedProperties>;

export interface ShedResult {
  type: 'FeatureCollection';
  /** The candidate plots, shed after shed. */
  features: CandidateFeature[];
  /** At least one for every input feature, the most exposed facility first. */
  sheds: ShedFeature[];
  /** Null with `plotsOnly` or `shedsOnly`. */
  run: CheckRun | null;
}
