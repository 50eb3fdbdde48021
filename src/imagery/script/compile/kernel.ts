import type { LastWriters } from '../last-writers.js';
import { SLICE, type Slice, type SliceResult } from '../slice.js';
import type { ScriptLimits } from '../types.js';
import { emitModule } from './emit.js';
import { IMPORTED, NotCompilable, type Term } from './graph.js';

const PAGE_BYTES = 65_536;
const SLICE_BYTES = 8 * SLICE;
const MOST_LIVE_TERMS = 30_000;

export interface PixelTerms {
  bands: Term[];
  /** For each output, the pixels with the wrong number of values. */
  misfits: Term[];
  /** The pixels that need QuickJS, by cause. */
  escapes: Map<string, Term>;
  /** For each group of globals, the pixels that assign to it. */
  writers: Term[];
}

/** The terms that the results depend on, each after its arguments. */
function liveTerms(results: Term[]): Term[] {
  const live = new Set(results);
  for (const term of live) for (const arg of term.args) live.add(arg);
  return [...live].sort((a, b) => a.id - b.id);
}

/**
 * `evaluatePixel` as WebAssembly. Its memory holds a slice for each input, output band and writer mask,
 * then a pair of lanes for each flag, then the constants.
 */
export class Kernel {
  readonly codeBytes: number;
  private readonly memory: WebAssembly.Memory;
  private readonly loop: (bytes: number) => void;
  /** The planes that the script reads, in the order of their slices. */
  private readonly planes: number[];
  private readonly counts: Record<'bands' | 'writers' | 'misfits', number>;
  private readonly causes: string[];
  /** The cleared flags and the constants, and where they go. */
  private readonly tail: Float64Array;
  private readonly tailAt: number;

  constructor({ bands, misfits, escapes, writers }: PixelTerms, memory: WebAssembly.Memory, limits: ScriptLimits) {
    const stores = [...bands, ...writers];
    const flags = [...misfits, ...escapes.values()];
    const terms = liveTerms([...stores, ...flags]);
    const inputs = terms.filter(({ op }) => op === 'input');
    const constants = terms.filter(({ op }) => op === 'constant');
    const flagsAt = SLICE_BYTES * (inputs.length + stores.length);
    const constantsAt = flagsAt + 16 * flags.length;
    const bytes = constantsAt + 8 * constants.length;
    if (terms.length > MOST_LIVE_TERMS || bytes > limits.megabytes * 2 ** 20) {
      throw new NotCompilable('too much work for each pixel');
    }

    const code = emitModule({
      terms,
      addresses: new Map([
        ...inputs.map((term, index) => [term, SLICE_BYTES * index] as const),
        ...constants.map((term, index) => [term, constantsAt + 8 * index] as const),
      ]),
      stores: stores.map((term, index) => ({ term, address: SLICE_BYTES * (inputs.length + index) })),
      flags: flags.map((term, index) => ({ term, address: flagsAt + 16 * index })),
    });
    if (bytes > memory.buffer.byteLength) memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES));
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), { host: { ...IMPORTED, memory } });
    this.codeBytes = code.length;
    this.memory = memory;
    this.loop = exports.run as (bytes: number) => void;
    this.planes = inputs.map(({ value }) => value);
    this.counts = { bands: bands.length, writers: writers.length, misfits: misfits.length };
    this.causes = [...escapes.keys()];
    this.tail = Float64Array.from([...flags.flatMap(() => [0, 0]), ...constants.map(({ value }) => value)]);
    this.tailAt = flagsAt / 8;
  }

  /** Null if any of the pixels needs QuickJS. */
  run(slice: Slice, writers: LastWriters): SliceResult | null {
    const { planes, stride, start, count } = slice;
    const values = new Float64Array(this.memory.buffer);
    this.planes.forEach((plane, index) => {
      const from = plane * stride + start;
      values.set(planes.subarray(from, from + count), index * SLICE);
      // Pixels go in pairs. A lone last one is paired with itself, so that no made-up value raises a flag.
      if (count % 2 === 1) values[index * SLICE + count] = planes[from + count - 1];
    });
    values.set(this.tail, this.tailAt);
    this.loop(8 * count);
    if (this.whyEscaped() !== undefined) return null;

    const stored: Float64Array[] = [];
    for (let index = 0; index < this.counts.bands + this.counts.writers; index++) {
      const at = (this.planes.length + index) * SLICE;
      stored.push(values.subarray(at, at + count));
    }
    const positions = stored.splice(this.counts.bands).map((mask) => mask.findLastIndex((lane) => lane !== 0));
    writers.note(slice, positions);
    const misfits: boolean[] = [];
    for (let flag = 0; flag < this.counts.misfits; flag++) misfits.push(this.isRaised(values, flag));
    return { bands: stored, misfits };
  }

  /** Why the last slice needs QuickJS, if it does. */
  whyEscaped(): string | undefined {
    const values = new Float64Array(this.memory.buffer);
    return this.causes.find((_, index) => this.isRaised(values, this.counts.misfits + index));
  }

  /** A mask's yes is all ones, which reads as NaN. */
  private isRaised(values: Float64Array, flag: number): boolean {
    return values[this.tailAt + 2 * flag] !== 0 || values[this.tailAt + 2 * flag + 1] !== 0;
  }
}
