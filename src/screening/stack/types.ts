import type { FileInput } from '../../core/byte-source.js';
import type { Commodity } from '../../plots/normalize/types.js';
import type { Band } from '../../raster/mosaic.js';
import type { DateEncoding, Where } from '../../zonal/overlay/recode.js';

/** What a layer shows. `forest` is forest at the end of 2020. */
export const ROLES = [
  'forest',
  'loss',
  'biomass',
  'soil_carbon',
  'removals',
  'canopy_height',
  'water',
  'water_seasonality',
  'water_transitions',
  'water_occurrence',
  'commodity',
  'persistent_forest',
] as const;
export type Role = (typeof ROLES)[number];

export interface Layer<File = FileInput> extends Band<File> {
  id: string;
  role: Role;
  where?: Where;
  /** The layer says no where this matches. */
  unless?: Band<File> & { where?: Where };
  /** Keeps only 8-connected patches larger than this. */
  minPatchHa?: number;
  dates?: DateEncoding;
  /** The first and last day that a loss layer observes. */
  covers?: [string, string];
  /** Counts only where no other layer of its role has data. */
  fallback?: boolean;
  /** For a biomass layer: the root-to-shoot ratio. */
  rootShoot?: number;
  /** For a biomass layer: the share of dry matter that is carbon. */
  carbonFraction?: number;
  /** For a biomass layer: its standard deviation, in its own unit. */
  error?: Band<File>;
  /** The year that a layer of biomass, soil carbon or canopy height shows. */
  year?: number;
  /** For a soil carbon layer: the share that is lost once the forest is cleared. */
  lossFraction?: number;
  /** What a commodity layer shows. It is a mask if it has `where`, and else a probability. */
  commodity?: Commodity;
  /** The values that stand for the probabilities 0 and 1. Default: 0 and 1. */
  range?: [number, number];
  /** The probability, from 0 to 1, above which a cell grows the commodity. */
  threshold?: number;
  credit?: string;
  version?: string;
}

/** The files of features that a stack may name. */
export const VECTORS = ['protectedAreas', 'roads', 'waterways', 'buildings', 'ports'] as const;

export interface VectorLayer<File = FileInput> {
  source: File;
  credit?: string;
  version?: string;
}

export interface LayerStack<File = FileInput> {
  /** The version of the stack format. Default 1. */
  format?: 1;
  name?: string;
  /** Set on made-up data, so that whatever shows it says so. */
  synthetic?: boolean;
  layers: Layer<File>[];
  vectors?: Partial<Record<(typeof VECTORS)[number], VectorLayer<File>>>;
}
