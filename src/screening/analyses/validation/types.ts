import type { PlotInput } from '../../../plots/options.js';

/** What `validateLocations` takes besides the options of `validate` and a layer stack. Files default to the stack's. */
export interface LocationSettings {
  protectedAreas?: PlotInput;
  /** Footprints or points. */
  buildings?: PlotInput;
  /** An OpenStreetMap .pbf, or lines. */
  roads?: PlotInput;
  /** Rivers and shores. Without them, water access is told from the stack's surface water. */
  waterways?: PlotInput;
  ports?: PlotInput;
  /** How far from a facility its commodity is looked for, in metres. Default 5000. */
  commodityRadius?: number;
  /** Buildings must cover more than this share of the ground within 100 m. Default 2e-10, which any building does. */
  buildingDensityThreshold?: number;
  /** Default true. */
  checkRoadAccess?: boolean;
  /** Default false. */
  checkWaterAccess?: boolean;
  /** Default false. */
  checkPortProximity?: boolean;
}

export interface FacilityCheck {
  status: 'passed' | 'failed' | 'not checked';
  /** One sentence that says why. */
  reason: string;
  /** Hectares of the commodity, square metres of the largest building, or metres to the road, water or port. */
  value: number | null;
}

/** What a facility's properties gain. Its `confidence_score` comes from these checks. */
export interface FacilityProperties {
  facility_checks: Record<'commodity' | 'buildings' | 'road_access' | 'water_access' | 'port_proximity', FacilityCheck>;
}
