// What passes between the planner and a worker. A piece is the share of one plot that lies in one region.
import type { Fault } from '../core/errors.js';
import type { Arena } from '../core/kernels.js';
import type { Box } from '../geo/box.js';
import type { FrameSpec, Grid } from '../geo/frame.js';
import type { Shapes } from '../geo/shapes.js';
import type { PlannedInput } from './overlay/input.js';
import type { Tile } from './overlay/tile.js';
import type { Lattice } from './worker/lattice.js';
import type { Plane } from './worker/plane.js';

/** A way to measure plots: the default export of a file NAME.measure.ts anywhere in src/, and what it needs. */
export interface MeasureSpec<Setup = unknown> {
  name: string;
  /** Passed to it as it is. */
  setup: Setup;
  /** The float64 figures that it keeps for each plot. */
  width: number;
  /** Whether it is also shown what lies outside every raster, so that the hectares it sees add up to the plot's. */
  wholePlots: boolean;
  /** Whether it can work on raw samples where its one input is a single tile without a mask. */
  takesRaw?: boolean;
}

/** One region, with its lattice, cell areas, shapes and inputs already set in the kernels. */
export interface Bound {
  arena: Arena;
  lattice: Lattice;
  /** The number of pieces, which are the kernels' plots. */
  count: number;
  /** The address of `width` zeros for each piece. */
  results: number;
  /** Each input's tiles in the lattice's frame. */
  tiles: Tile[][];
  /** Set instead of the inputs for a measure that takes raw samples. The lattice's cells are then the plane's. */
  raw?: Plane;
}

/** Runs in the worker. It may return a list of any length for each piece, one after another. */
export type MeasureCode<Setup = never> = (bound: Bound, setup: Setup) => Float64Array | void;

export interface Region {
  /** In the frame. The outermost regions are endless. */
  box: Box;
  shapes: Shapes;
}

export interface Task {
  measure: MeasureSpec;
  frame: FrameSpec;
  /** The grid on which tiles in other frames are sampled. */
  grid: Grid;
  inputs: PlannedInput[];
  regions: Region[];
  /** How many regions to read at once. */
  lanes: number;
}

export interface RegionResult {
  figures: Float64Array;
  lists?: Float64Array;
  faults: [piece: number, input: number, fault: Fault][];
  sampled: [piece: number, input: number][];
}
