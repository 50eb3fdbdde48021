import variant from '@jitl/quickjs-wasmfile-release-sync';
import wasmUrl from '@jitl/quickjs-wasmfile-release-sync/wasm?url&inline';
import { newQuickJSWASMModuleFromVariant, newVariant, type QuickJSContext } from 'quickjs-emscripten-core';
import { compileInlined } from '../../core/wasm.js';

const PAGES_PER_MEGABYTE = 16;
/** What this build of QuickJS asks for at the start. */
const INITIAL_PAGES = 256;

let compiled: Promise<WebAssembly.Module> | undefined;

/** An instance of QuickJS with one context. Its own memory limit leaks, so the cap is that of its WebAssembly memory. */
export class QuickJs {
  readonly context: QuickJSContext;
  private readonly memory: WebAssembly.Memory;
  private saved = new Int32Array();

  static async start(megabytes: number): Promise<QuickJs> {
    const maximum = Math.floor(megabytes * PAGES_PER_MEGABYTE);
    const wasmMemory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum });
    const wasmModule = await (compiled ??= compileInlined(wasmUrl));
    const module = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmModule, wasmMemory }));
    return new QuickJs(module.newContext(), wasmMemory);
  }

  private constructor(context: QuickJSContext, memory: WebAssembly.Memory) {
    this.context = context;
    this.memory = memory;
  }

  /**
   * Between calls, all of QuickJS's state is in its memory, and copying that back is much faster than loading a script
   * again. The allocator marks the end of its heap, so nothing beyond the last word that is not zero is in use.
   */
  save(): void {
    const words = new Int32Array(this.memory.buffer);
    let end = words.length;
    while (words[end - 1] === 0) end--;
    this.saved = words.slice(0, end);
  }

  /** No handle that was made after `save` may be used after this. */
  restore(): void {
    new Int32Array(this.memory.buffer).set(this.saved);
  }
}
