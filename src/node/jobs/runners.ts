import { PlotproofError } from '../../core/errors.js';
import type { Queue, RunContext, Runner, Task } from './types.js';

const runners = import.meta.glob<{ run: Runner }>('../**/*.runner.ts');

/** One chunk is read and one is stored while a third is measured. They share the engine's workers. */
const LOCAL_CAPACITY = 3;

export async function runTask({ runner, input }: Task, context: RunContext): Promise<unknown> {
  const path = Object.keys(runners).find((file) => file.endsWith(`/${runner}.runner.ts`));
  if (!path) throw new PlotproofError('unsupported', `this version cannot run "${runner}" tasks`);
  return (await runners[path]()).run(input, context);
}

/** Runs tasks in this process. */
export function localQueue({ workers, cache }: Pick<RunContext, 'workers' | 'cache'>): Queue {
  return {
    capacity: () => LOCAL_CAPACITY,
    execute: (_id, task, context) => runTask(task, { ...context, workers, cache }),
  };
}
