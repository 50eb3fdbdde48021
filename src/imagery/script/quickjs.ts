import variant from '@jitl/quickjs-wasmfile-release-sync';
import wasmUrl from '@jitl/quickjs-wasmfile-release-sync/wasm?url&inline';
import { newQuickJSWASMModuleFromVariant, newVariant, type QuickJSContext } from 'quickjs-emscripten-core';
import { compileInlined } from '../../core/wasm.js';

const PAGES_PER_MEGABYTE = 16;
/** What this build of QuickJS asks for at the start. */
const INITIAL_PAGES = 256;

/** Its 5 MB stack lies between its static data and its heap, and holds nothing between calls. This is well within it. */
const STACK_WORDS = { from: 2 ** 18 / 4, to: (5 * 2 ** 20) / 4 };

let compiled: Promise<WebAssembly.Module> | undefined;

/** An instance of QuickJS with one context. Its own memory limit leaks, so the cap is that of its WebAssembly memory. */
export class QuickJs {
  readonly context: QuickJSContext;
  private readonly memory: WebAssembly.Memory;
  private data = new Int32Array();
  private heap = new Int32Array();

  static async start(megabytes: number): Promise<QuickJs> {
    const maximum = Math.floor(megabytes * PAGES_PER_MEGABYTE);
    const wasmMemory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum });
    const wasmModule = await (compiled ??= compileInlined(wasmUrl));
    const module = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmModule, wasmMemory }));
    const context = module.newContext();
    // A handle's value is its address, so these show where the static data and the heap are.
    if (context.undefined.value >= 4 * STACK_WORDS.from || context.global.value < 4 * STACK_WORDS.to) {
      throw new Error('This build of QuickJS has an unexpected memory layout');
    }
    return new QuickJs(context, wasmMemory);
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
    this.data = words.slice(0, STACK_WORDS.from);
    this.heap = words.slice(STACK_WORDS.to, end);
  }

  /** No handle that was made after `save` may be used after this. */
  restore(): void {
    const words = new Int32Array(this.memory.buffer);
    words.set(this.data);
    words.set(this.heap, STACK_WORDS.to);
  }
}
