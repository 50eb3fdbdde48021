// Writes a WebAssembly module with one function, `run(bytes)`, that evaluates terms two pixels at a time.
// The numbers are those of the binary format in the WebAssembly core specification, release 2.0.
import type { Term } from './graph.js';

interface Placed {
  term: Term;
  address: number;
}

export interface Layout {
  /** Each after its arguments. */
  terms: Term[];
  /** Where each input's slice starts, and where each constant is. */
  addresses: Map<Term, number>;
  /** Terms that are stored for each pixel. */
  stores: Placed[];
  /** Masks that are gathered by `or` over all pixels. */
  flags: Placed[];
}

const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b, function: 0x60, none: 0x40 };
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const OP = { loop: 3, end: 11, brIf: 13, call: 16, get: 32, set: 33, tee: 34, i32: 65, lessThan: 73, add: 106 };
const LANES = { load: 0, loadSplat: 10, store: 11, constant: 12, splat: 20, extract: 33, replace: 34 };
const VECTOR_OPS: Partial<Record<Term['op'], number>> = {
  ...{ eq: 71, lt: 73, le: 75, not: 77, and: 78, or: 80, select: 82, ceil: 116, floor: 117, trunc: 122 },
  ...{ abs: 236, neg: 237, sqrt: 239, add: 240, sub: 241, mul: 242, div: 243, min: 244, max: 245 },
};
/** The locals before the vectors: the parameter, and the byte offset of the present pair of pixels. */
const END = 0;
const OFFSET = 1;

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

const list = (items: number[][]): number[] => [...unsigned(items.length), ...items.flat()];
const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...new TextEncoder().encode(text)]);
const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
const vector = (op: number): number[] => [0xfd, ...unsigned(op)];
const access = (op: number, address: number): number[] => [...vector(op), 3, ...unsigned(address)];

/** Gives each computed term a local, and reuses the local after the term's last use. */
function assignLocals({ terms, stores, flags }: Layout): Map<Term, number> {
  const lastUser = new Map<Term, Term | null>();
  for (const term of terms) for (const arg of term.args) lastUser.set(arg, term);
  for (const { term } of [...stores, ...flags]) lastUser.set(term, null);
  const locals = new Map<Term, number>();
  const free: number[] = [];
  let next = OFFSET + 1;
  for (const term of terms.filter(({ args }) => args.length > 0)) {
    for (const arg of new Set(term.args)) {
      if (lastUser.get(arg) === term && locals.has(arg)) free.push(locals.get(arg)!);
    }
    locals.set(term, free.pop() ?? next++);
  }
  return locals;
}

function functionBody(layout: Layout, imports: Term[]): number[] {
  const locals = assignLocals(layout);

  function push(term: Term): number[] {
    const address = layout.addresses.get(term) ?? 0;
    if (term.op === 'input') return [OP.get, OFFSET, ...access(LANES.load, address)];
    if (term.op === 'constant') return [OP.i32, 0, ...access(LANES.loadSplat, address)];
    if (term.op === 'mask') return [...vector(LANES.constant), ...new Array<number>(16).fill(255 * term.value)];
    return [OP.get, ...unsigned(locals.get(term)!)];
  }

  function compute(term: Term): number[] {
    if (term.op !== 'call') {
      // A bitwise select takes its mask last.
      const args = term.op === 'select' ? [term.args[1], term.args[2], term.args[0]] : term.args;
      return [...args.flatMap(push), ...vector(VECTOR_OPS[term.op]!)];
    }
    const target = imports.findIndex((other) => other.name === term.name);
    const lane = (index: number): number[] => [
      ...term.args.flatMap((arg) => [...push(arg), ...vector(LANES.extract), index]),
      ...[OP.call, target],
    ];
    return [...lane(0), ...vector(LANES.splat), ...lane(1), ...vector(LANES.replace), 1];
  }

  const vectorCount = new Set(locals.values()).size;
  return [
    list([
      [1, TYPE.i32],
      [...unsigned(vectorCount), TYPE.v128],
    ]),
    [OP.loop, TYPE.none],
    ...[...locals].map(([term, local]) => [...compute(term), OP.set, ...unsigned(local)]),
    ...layout.stores.map(({ term, address }) => [OP.get, OFFSET, ...push(term), ...access(LANES.store, address)]),
    ...layout.flags
      .filter(({ term }) => term.op !== 'mask' || term.value === 1)
      .map(({ term, address }) => [
        ...[OP.i32, 0, OP.i32, 0, ...access(LANES.load, address)],
        ...[...push(term), ...vector(VECTOR_OPS.or!), ...access(LANES.store, address)],
      ]),
    [OP.get, OFFSET, OP.i32, 16, OP.add, OP.tee, OFFSET, OP.get, END, OP.lessThan, OP.brIf, 0],
    [OP.end, OP.end],
  ].flat();
}

export function emitModule(layout: Layout): Uint8Array<ArrayBuffer> {
  const calls = layout.terms.filter(({ op }) => op === 'call');
  const imports = [...new Map(calls.map((term) => [term.name, term])).values()];
  // Type 0 is that of `run`; an import's type is its number of arguments.
  const types = [
    [TYPE.function, 1, TYPE.i32, 0],
    [TYPE.function, 1, TYPE.f64, 1, TYPE.f64],
    [TYPE.function, 2, TYPE.f64, TYPE.f64, 1, TYPE.f64],
  ];
  const importedFunctions = imports.map((term) => [...name('host'), ...name(term.name), 0, term.args.length]);
  const importedMemory = [...name('host'), ...name('memory'), 2, 0, 1];
  return new Uint8Array(
    [
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(SECTION.type, types),
      section(SECTION.import, [...importedFunctions, importedMemory]),
      section(SECTION.function, [[0]]),
      section(SECTION.export, [[...name('run'), 0, imports.length]]),
      section(SECTION.code, [sized(functionBody(layout, imports))]),
    ].flat(),
  );
}
