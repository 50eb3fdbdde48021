import type { Feature, Geometry } from 'geojson';
import { PlotproofError } from '../core/errors.js';
import type { PlotSource } from '../plots/batch/batches.js';
import { analyse, gather, OUTSIDE_PROJECTION } from '../plots/batch/stream.js';
import type { PlotInput, ReadOptions } from '../plots/options.js';
import type { PlotError } from '../plots/plot.js';
import { asTileSet, openMosaic, type Band } from '../raster/mosaic.js';
import type { RasterSource } from '../raster/mosaic-source.js';
import { hasPlaceholders } from '../raster/tile-names.js';
import type { Engine, EngineOptions } from '../zonal/engine.js';
import { DEFAULT_STATISTICS, type Statistic, type Statistics } from '../zonal/statistics/names.js';
import { checkZonalRequest, zonalShapes, type ZonalRequest } from '../zonal/statistics/zonal-shapes.js';

export interface ZonalOptions extends ReadOptions, EngineOptions {
  /** Default: count, sum, mean, min, max and stdev. */
  stats?: readonly Statistic[];
  /** From 1. Default 1. */
  band?: number;
  /** Replaces the raster's nodata value; null means that it has none. */
  nodata?: number | null;
  /** Replaces the raster's reference system: an EPSG code, a proj string or WKT. */
  rasterCrs?: string | number;
  /** A second raster, on any grid, for `weighted_mean` and `weighted_sum`. */
  weights?: RasterSource;
  weightsBand?: number;
  /** The ascending edges of the histogram's bins. */
  bins?: readonly number[];
}

export interface ZonalProperties extends Statistics {
  plotid: string;
  /** Why the plot was not measured. Its statistics are then null. */
  error: PlotError | null;
}

export type ZonalFeature = Feature<Geometry | null, ZonalProperties>;

export interface ZonalResult {
  type: 'FeatureCollection';
  /** One for every input feature, in input order. */
  features: ZonalFeature[];
}

/** A raster that was named and cannot be opened is refused. A tile of a template fails only the plots on it. */
async function requireRasters(engine: Engine, { values, weights }: ZonalRequest): Promise<void> {
  for (const band of weights ? [values, weights] : [values]) {
    if ([asTileSet(band.source)?.template ?? []].flat().some(hasPlaceholders)) continue;
    const { rasters, missing } = await openMosaic(band, [], engine.rasters);
    if (missing.length > 0) throw missing[0].error;
    if (rasters.length === 0) throw new PlotproofError('invalid_option', 'the list of rasters is empty');
  }
}

/** As `zonal`, a chunk at a time. */
export function streamZonal(
  plots: PlotSource,
  raster: RasterSource,
  options: ZonalOptions = {},
): AsyncGenerator<ZonalFeature[]> {
  const { stats = DEFAULT_STATISTICS, band, nodata, rasterCrs, weights, weightsBand, bins } = options;
  const values: Band = { source: raster, band, nodata, crs: rasterCrs };
  const request: ZonalRequest = {
    values,
    stats,
    bins,
    weights: weights ? { source: weights, band: weightsBand } : undefined,
  };
  checkZonalRequest(request);
  const unmeasured = Object.fromEntries(stats.map((name) => [name, null]));
  let warned = false;

  return analyse<ZonalProperties>(plots, options, {
    prepare: (engine) => requireRasters(engine, request),
    async measure(engine, batch, onProgress) {
      const found = await zonalShapes(engine, batch, request, onProgress);
      if (found.sampled.size > 0 && !warned) {
        options.onWarning?.('rasters in another reference system were sampled by nearest cell');
        warned = true;
      }
      return (plot) => {
        const { plotid } = batch.plots[plot];
        const fault = found.faults.get(plot)?.values().next().value;
        const error = batch.errors.get(plot) ?? (found.unplaced.has(plot) ? OUTSIDE_PROJECTION : fault);
        if (error) return { plotid, ...unmeasured, error };
        const properties = found.statistics(plot, { plotid } as ZonalProperties);
        properties.error = null;
        return properties;
      };
    },
  });
}

export async function zonal(plots: PlotInput, raster: RasterSource, options: ZonalOptions = {}): Promise<ZonalResult> {
  return { type: 'FeatureCollection', features: await gather(streamZonal(plots, raster, options)) };
}
