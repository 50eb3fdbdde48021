import { Scope, type QuickJSContext, type QuickJSHandle, type VmCallResult } from 'quickjs-emscripten-core';
import { messageOf } from '../../core/errors.js';
import driverSource from './guest/driver.js?raw';
import helpersSource from './guest/helpers.js?raw';
import reflectSource from './guest/reflect.js?raw';
import { QuickJs } from './quickjs.js';
import { outOfTime, ScriptError } from './script-error.js';
import { fieldsOf } from './setup.js';
import { THROW_LINE } from './syntax.js';
import type { ScriptLimits } from './types.js';

const SCRIPT_FILE = 'evalscript.js';
/** Small enough that QuickJS notices a deep recursion before the host's stack, smallest in a Web Worker, runs out. */
const STACK_BYTES = 80 * 1024;
const LONGEST_MESSAGE = 500;

/**
 * The globals that a script lives in. It is given no host function or object: only JSON text and copied buffers
 * cross. Nothing is freed, as the whole instance goes at once; after an error, it must.
 */
export class Sandbox {
  private readonly quickJs: QuickJs;
  private readonly context: QuickJSContext;
  private readonly limits: ScriptLimits;
  private readonly onStep: () => void;
  private readonly modules = new Map<string, QuickJSHandle>();
  private readonly json: Record<'parse' | 'stringify', QuickJSHandle>;
  private deadline = Infinity;

  static async open(limits: ScriptLimits, onStep: () => void): Promise<Sandbox> {
    return new Sandbox(await QuickJs.start(limits.megabytes), limits, onStep);
  }

  private constructor(quickJs: QuickJs, limits: ScriptLimits, onStep: () => void) {
    this.quickJs = quickJs;
    this.limits = limits;
    this.onStep = onStep;
    const context = (this.context = quickJs.context);
    context.runtime.setMaxStackSize(STACK_BYTES);
    context.runtime.setInterruptHandler(() => performance.now() > this.deadline);
    this.json = {
      parse: context.unwrapResult(context.evalCode('JSON.parse')),
      stringify: context.unwrapResult(context.evalCode('JSON.stringify')),
    };
    context.runtime.setModuleLoader(() => helpersSource);
    this.loadModule('driver', driverSource);
    this.loadModule('reflect', reflectSource);
    context.runtime.removeModuleLoader();
  }

  /** Runs a script's top level. */
  load(text: string): void {
    this.step(() => this.unwrap(this.context.evalCode(text, SCRIPT_FILE, { type: 'global' })).dispose());
  }

  save(): void {
    this.quickJs.save();
  }

  /** Puts every global back as it was at `save`. */
  restore(): void {
    this.quickJs.restore();
  }

  /** Calls a function of a guest module with a JSON value, and gives its result as one. */
  call(module: 'driver' | 'reflect', name: string, argument: unknown = null): unknown {
    return this.step((scope) => {
      const result = this.invoke(scope, module, name, argument);
      const text = scope.manage(this.unwrap(this.context.callFunction(this.json.stringify, result, result)));
      return this.context.typeof(text) === 'string' ? (JSON.parse(this.context.getString(text)) as unknown) : undefined;
    });
  }

  /** Runs the driver's pixel loop. */
  evaluate(argument: unknown, planes: Float64Array<ArrayBuffer>): Float64Array {
    return this.step((scope) => {
      // The bindings do not check their own allocations, so QuickJS, which does, tries one first.
      this.invoke(scope, 'driver', 'reserve', planes.byteLength);
      const buffer = scope.manage(this.context.newArrayBuffer(planes.buffer));
      const result = this.invoke(scope, 'driver', 'evaluate', argument, buffer);
      return new Float64Array(scope.manage(this.context.getArrayBuffer(result)).value.slice().buffer);
    });
  }

  private loadModule(name: string, source: string): void {
    this.modules.set(name, this.context.unwrapResult(this.context.evalCode(source, name, { type: 'module' })));
  }

  private invoke(scope: Scope, module: string, name: string, json: unknown, ...more: QuickJSHandle[]): QuickJSHandle {
    const { context } = this;
    const text = scope.manage(context.newString(JSON.stringify(json)));
    const argument = scope.manage(this.unwrap(context.callFunction(this.json.parse, context.undefined, text)));
    const target = scope.manage(context.getProp(this.modules.get(module)!, name));
    return scope.manage(this.unwrap(context.callFunction(target, context.undefined, argument, ...more)));
  }

  private step<T>(work: (scope: Scope) => T): T {
    this.onStep();
    this.deadline = performance.now() + 1000 * this.limits.stepSeconds;
    const scope = new Scope();
    try {
      const result = work(scope);
      scope.dispose();
      return result;
    } catch (error) {
      if (error instanceof ScriptError) throw error;
      // The host's stack overflowed inside QuickJS, or QuickJS had no room for what was passed in.
      throw this.explain(error instanceof RangeError ? messageOf(error) : 'out of memory');
    }
  }

  private unwrap(result: VmCallResult<QuickJSHandle>): QuickJSHandle {
    if (!result.error) return result.value;
    const late = performance.now() > this.deadline;
    // Reading the error can run the script's code, which gets a moment and no more.
    this.deadline = performance.now() + 100;
    const thrown = this.context.dump(result.error) as unknown;
    const { name, message, stack } = fieldsOf(thrown);
    const inStack = new RegExp(`${SCRIPT_FILE}:(\\d+)`).exec(String(stack))?.[1];
    const atThrow = this.context.getNumber(this.context.getProp(this.context.global, THROW_LINE));
    const line = Number(inStack) || atThrow || undefined;
    if (late) throw outOfTime(this.limits.stepSeconds, line);
    if (typeof name === 'string' && typeof message === 'string') throw this.explain(`${name}: ${message}`, line);
    // With no room left even for an error, QuickJS throws null.
    throw this.explain(thrown === null || thrown === '' ? 'out of memory' : `it threw ${JSON.stringify(thrown)}`, line);
  }

  private explain(cause: string, line?: number): ScriptError {
    if (/^(InternalError: )?(out of memory|string too long)/.test(cause)) {
      return new ScriptError(`stopped at its memory limit of ${this.limits.megabytes} MB`, { line, limit: 'memory' });
    }
    if (/stack overflow|call stack|too much recursion/.test(cause)) {
      return new ScriptError('stopped, as its calls nest too deep (is there an endless recursion?)', {
        line,
        limit: 'stack',
      });
    }
    return new ScriptError(cause.slice(0, LONGEST_MESSAGE), { line });
  }
}
