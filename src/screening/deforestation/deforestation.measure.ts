import type { Bound } from '../../zonal/task.js';

export default function deforestation(
  { arena, count, results }: Bound,
  setup: { description: Int32Array; width: number },
): void {
  arena.kernels.call.measureDeforestation(count, arena.put(setup.description), results, setup.width);
}
