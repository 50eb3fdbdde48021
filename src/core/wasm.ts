import { messageOf, PlotproofError } from './errors.js';

/** Compiles a module that the build has inlined as a data URL. Fetching that URL would need a page's permission. */
export async function compileInlined(dataUrl: string): Promise<WebAssembly.Module> {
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
