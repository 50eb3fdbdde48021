// A job is the default export of a file NAME.job.ts anywhere in src/. It runs in a worker, under that name.
import type { Kernels } from '../core/kernels.js';
import type { StoredBlocks } from '../raster/rasters.js';

/** What a worker asks of the thread that started it. */
export interface Host {
  readStoredBlocks(image: number, blocks: number[]): Promise<StoredBlocks>;
}

/** Jobs in one worker take turns at each `await`, so whatever a job sets in the kernels holds only until its next one. */
export interface JobContext {
  kernels: Kernels;
  host: Host;
}

export type Job<Input = never, Output = unknown> = (input: Input, context: JobContext) => Output | Promise<Output>;

const moved = new WeakMap<object, ArrayBuffer[]>();

/** Marks a job's input or output so that the buffers of these arrays move between threads instead of being copied. */
export function moving<Value extends object>(value: Value, arrays: (ArrayBufferView | undefined)[]): Value {
  moved.set(value, [...new Set(arrays.flatMap((array) => (array ? [array.buffer as ArrayBuffer] : [])))]);
  return value;
}

export function movedBuffers(value: unknown): ArrayBuffer[] {
  return moved.get(value as object) ?? [];
}

/** Loads the default export of a file that `import.meta.glob` found, by its name without folder and endings. */
export async function loadByName<Plugin>(files: Record<string, () => Promise<Plugin>>, name: string): Promise<Plugin> {
  const path = Object.keys(files).find((file) => file.includes(`/${name}.`));
  if (!path) throw new Error(`the worker has nothing named ${name}`);
  return files[path]();
}
