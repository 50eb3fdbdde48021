import type { Bound } from '../../zonal/task.js';

export interface IndexSetup {
  scenes: number;
  masked: boolean;
  /** A lower value counts as this. */
  least: number;
}

export default function measureIndex({ arena, count, results }: Bound, { scenes, masked, least }: IndexSetup): void {
  arena.kernels.call.measureIndex(count, scenes, Number(masked), least, results);
}
