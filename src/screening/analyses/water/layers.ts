// What each kind of water layer means. The codings are those of the JRC's Global Surface Water.
import type { Where } from '../../../zonal/overlay/recode.js';
import type { Layer } from '../../stack/types.js';
import type { Scale } from '../cells/classes.js';

export interface WaterCoding extends Scale {
  /** The classes of each kind. A mask knows no seasons, and only transitions know of change. */
  permanent: number[];
  seasonal?: number[];
  gained?: number[];
  lost?: number[];
  /** The values that are water of either kind. Default: the layer's own `where`. */
  wet?: Where;
}

/** In order of preference. */
export const WATER_CODINGS: Record<string, WaterCoding> = {
  // Months of the year with water.
  water_seasonality: { range: [0, 12], edges: [1, 12], permanent: [2], seasonal: [1], wet: { between: [1, 12] } },
  water_transitions: {
    range: [0, 10],
    edges: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
    permanent: [1, 2, 7],
    seasonal: [4, 5, 8],
    gained: [2, 5],
    lost: [3, 6],
    wet: { in: [1, 2, 4, 5, 7, 8] },
  },
  // Per cent of all observations with water. Under a month in a year, on average, is a rare flood.
  water_occurrence: { range: [0, 100], edges: [8, 90], permanent: [2], seasonal: [1], wet: { between: [8, 100] } },
  water: { permanent: [1] },
};

export function waterLayers(layers: readonly Layer[]): Layer[] {
  return Object.keys(WATER_CODINGS).flatMap((role) => layers.filter((layer) => layer.role === role));
}
