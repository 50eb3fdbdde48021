import type { Fault } from '../../core/errors.js';
import { keepPlots } from '../../geo/shapes.js';
import type { Batch } from '../../plots/batch/shape.js';
import type { Band } from '../../raster/mosaic.js';
import type { Engine } from '../../zonal/engine.js';
import { areaFactor } from '../../zonal/measure.js';
import type { CheckProperties } from '../result.js';
import type { Setup } from './setup.js';
import { Sum, sumLoss } from './sums.js';

export interface LossInYear {
  /** Null for loss that only undated layers saw. */
  year: number | null;
  area: number;
  /** For each band: Σ hectares × value, and the hectares where it has data. */
  bands: { sum: number; area: number }[];
}

export interface LossValues {
  /** The years with some of the plot's noncompliance area. */
  years: LossInYear[];
  /** For each band, why some of it could not be read. */
  faults: (Fault | undefined)[];
}

/** Sums bands over each plot's noncompliance area, year by year. `results` are the batch's. */
export async function lossValues(
  engine: Engine,
  batch: Batch,
  setup: Setup,
  results: readonly CheckProperties[],
  bands: readonly Band[],
): Promise<(plot: number) => LossValues> {
  const shapes = keepPlots(batch.shapes, (plot) => Boolean(results[plot].noncompliance_area));
  const found = await sumLoss(engine, shapes, setup, bands);
  return (plot) => {
    const sums = found.figures.subarray(plot * found.width, (plot + 1) * found.width);
    const factor = areaFactor(batch.areas[plot], sums[Sum.area]);
    const years = Object.keys(results[plot].loss_by_year).map((key): LossInYear => {
      const year = key === 'undated' ? null : Number(key);
      const at = found.slotAt(year === null ? setup.years : year - setup.firstYear);
      const sumsOf = (band: number): LossInYear['bands'][number] => ({
        sum: sums[at + 1 + 2 * band] * factor,
        area: sums[at + 2 + 2 * band] * factor,
      });
      return { year, area: sums[at] * factor, bands: bands.map((_, band) => sumsOf(band)) };
    });
    const faults = found.faults.get(plot);
    // A layer that failed only this time would leave some of the loss out of every band.
    const [ofLayer] = [...(faults ?? [])].filter(([input]) => input < setup.inputs.length && !results[plot].incomplete);
    return { years, faults: bands.map((_, band) => faults?.get(setup.inputs.length + band) ?? ofLayer?.[1]) };
  };
}
