import dataUrl from '../../generated/kernels.wasm?url&inline';
import { messageOf, PlotproofError } from './errors.js';
import { Kernels } from './kernels.js';

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(dataUrl.slice(dataUrl.indexOf(',') + 1));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return await WebAssembly.compile(bytes);
  } catch (cause) {
    const hint = "it needs SIMD, and 'wasm-unsafe-eval' in a page's Content-Security-Policy";
    throw new PlotproofError('worker_failed', `WebAssembly could not be compiled: ${hint} (${messageOf(cause)})`, {
      cause,
    });
  }
}

/** The kernels, compiled once for this thread and every worker. */
export function kernelModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compile());
}

/** A new instance on this thread, for work too small to send to a worker. Its memory goes when it does. */
export async function loadKernels(): Promise<Kernels> {
  return new Kernels(await WebAssembly.instantiate(await kernelModule()));
}
