// The sums kept for one plot, laid out as in assembly/loss-sums.ts: the plot's own, each layer's, then each year's.
import type { Shapes } from '../../geo/shapes.js';
import type { Band } from '../../raster/mosaic.js';
import type { Engine } from '../../zonal/engine.js';
import { measure, type Measured } from '../../zonal/measure.js';
import { packSetup, type Setup } from './setup.js';

export const Sum = {
  area: 0,
  forest: 1,
  loss: 2,
  unobserved: 3,
  interior: 4,
  agreement: 5,
  firstDayBack: 6,
  lastDay: 7,
} as const;
export const LayerSum = { yes: 0, observed: 1, seen: 2 } as const;
/** `firstDayBack` counts back from this day. */
export const BACK_FROM = 65_535;

const PLOT_SUMS = 8;
const LAYER_SUMS = 3;

export interface LossSums extends Measured {
  width: number;
  /** Where a layer's sums begin among a plot's. */
  layerAt(layer: number): number;
  /**
   * Where a slot begins: its hectares, then for each band of values Σ hectares × value and the hectares with data.
   * The slots are the years, then undated loss, then undated loss from before the cut-off.
   */
  slotAt(slot: number): number;
}

/** Overlays the forest and loss layers under each plot, and sums the bands of `values` over what was lost. */
export async function sumLoss(
  engine: Engine,
  shapes: Shapes,
  setup: Setup,
  values: readonly Band[],
  onProgress?: (share: number) => void,
): Promise<LossSums> {
  const layerAt = (layer: number): number => PLOT_SUMS + layer * LAYER_SUMS;
  const slotAt = (slot: number): number => layerAt(setup.read.length) + slot * (1 + 2 * values.length);
  const width = slotAt(setup.years + 2);
  const measured = await measure(engine, shapes, [...setup.inputs, ...values.map((band) => ({ band }))], {
    name: 'deforestation',
    setup: { description: packSetup(setup, values.length), width },
    width,
    wholePlots: true,
    onProgress,
    merge(plots, at, pieces, from) {
      for (let i = 0; i < width; i++) {
        const isDay = i === Sum.firstDayBack || i === Sum.lastDay;
        plots[at + i] = isDay ? Math.max(plots[at + i], pieces[from + i]) : plots[at + i] + pieces[from + i];
      }
    },
  });
  return { ...measured, width, layerAt, slotAt };
}
