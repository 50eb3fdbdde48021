import type { Bound } from '../../../zonal/task.js';

/** For values, their bounds as `measureClasses` takes them; for codes, the number of inputs. */
export type ClassSetup = { bounds: number[] } | { inputs: number };

export default function classes({ arena, count, results }: Bound, setup: ClassSetup): void {
  const { call } = arena.kernels;
  if ('inputs' in setup) call.measureAnswers(count, setup.inputs, results);
  else call.measureClasses(count, arena.put(Float64Array.from(setup.bounds)), setup.bounds.length - 2, results);
}
