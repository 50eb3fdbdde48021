import type { FileInput } from '../../core/byte-source.js';
import type { Band } from '../../raster/mosaic.js';
import type { DateEncoding, Where } from '../../zonal/overlay/recode.js';

/** What a layer shows. `forest` is forest at the end of 2020. */
export const ROLES = ['forest', 'loss', 'biomass'] as const;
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
}
