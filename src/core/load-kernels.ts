import dataUrl from '../../generated/kernels.wasm?url&inline';
import { Kernels } from './kernels.js';
import { compileInlined } from './wasm.js';

let compiled: Promise<WebAssembly.Module> | undefined;

/** The kernels, compiled once for this thread and every worker. */
export function kernelModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compileInlined(dataUrl));
}

/** A new instance on this thread, for work too small to send to a worker. Its memory goes when it does. */
export async function loadKernels(): Promise<Kernels> {
  return new Kernels(await WebAssembly.instantiate(await kernelModule()));
}
