import type { Feature, Geometry } from 'geojson';
import type { NormalizedProperties, NormalizeMetadata, NormalizeOptions } from '../normalize/types.js';
import type { Issue } from '../validate/types.js';

export interface RepairOptions extends NormalizeOptions {
  /** Leaves holes as they are. The engine measures them, but the EU Information System refuses them. */
  keepHoles?: boolean;
}

/** One change to a geometry. Areas are hectares. */
export interface Repair {
  /** The validation code of what it mends. */
  code: string;
  message: string;
  area_before: number;
  area_after: number;
}

export interface RepairedProperties extends NormalizedProperties {
  repairs: Repair[];
  /** The errors of geometry that are left. */
  issues: Issue[];
}

export type RepairedFeature = Feature<Geometry | null, RepairedProperties>;

/** All that was done to one plot. To decline it, put `before` back as the geometry of the feature at `index`. */
export interface PlotChange {
  index: number;
  plotid: string;
  repairs: Repair[];
  before: Geometry;
  after: Geometry;
  area_before: number;
  area_after: number;
}

export interface RepairResult {
  type: 'FeatureCollection';
  /** Every plot, changed or not, in input order. */
  features: RepairedFeature[];
  changes: PlotChange[];
  metadata: NormalizeMetadata;
}
