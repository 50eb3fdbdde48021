// What an analysis is given, and what it gives back.
import type { Batch } from '../../plots/batch/shape.js';
import type { Engine } from '../../zonal/engine.js';
import type { Setup } from '../deforestation/setup.js';
import type { Window } from '../deforestation/window.js';
import type { CheckProperties } from '../result.js';
import type { LayerStack } from '../stack/types.js';
import type { Figures } from './missing.js';

/** What holds for a whole check. */
export interface Screening {
  stack: LayerStack;
  setup: Setup;
  window: Window;
}

/** A batch of plots with their deforestation results. */
export interface Screened {
  engine: Engine;
  batch: Batch;
  results: CheckProperties[];
}

/** Measures a batch, and gives a function for the figures of each of its plots. */
export type Analysis<Properties> = (screened: Screened) => Promise<(plot: number) => Figures<Properties>>;
