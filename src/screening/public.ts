import type { PlotInput } from '../plots/options.js';
import type { RasterSource } from '../raster/mosaic-source.js';
import type { CheckOptions } from './check.js';
import type { CheckResult } from './result.js';
import type { ZonalOptions, ZonalResult } from './zonal.js';

export type { RasterSource, TileSet } from '../raster/mosaic-source.js';
export type { RasterCache } from '../raster/sources/cache.js';
export type { Statistic } from '../zonal/statistics/names.js';
export type { CheckOptions } from './check.js';
export type {
  CheckFeature,
  CheckProperties,
  CheckResult,
  CheckRun,
  Confidence,
  DeforestationAlert,
  LayerResult,
  Rule,
} from './result.js';
export type { Layer, LayerStack } from './stack/types.js';
export type { ZonalFeature, ZonalOptions, ZonalProperties, ZonalResult } from './zonal.js';

/** Finds the forest lost since 2020 in each plot, and gives it an alert class. */
export async function check(plots: PlotInput, options: CheckOptions = {}): Promise<CheckResult> {
  return (await import('./check.js')).check(plots, options);
}

/** Statistics of a raster under each plot, with every cell weighted by the exact share of it that the plot covers. */
export async function zonal(plots: PlotInput, raster: RasterSource, options: ZonalOptions = {}): Promise<ZonalResult> {
  return (await import('./zonal.js')).zonal(plots, raster, options);
}
