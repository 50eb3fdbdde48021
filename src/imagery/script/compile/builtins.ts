import { ARRAY_METHODS } from './array-methods.js';
import { call } from './calls.js';
import { FIXED_BUILTINS } from './fixed-values.js';
import { MATH_CALLS, NotCompilable, type Graph, type Term } from './graph.js';
import type { Machine } from './machine.js';
import { elementsOf, newArray } from './objects.js';
import { isTruthy, maskWhere, toNumber } from './operators.js';
import { booleanOf, numberOf, UNDEFINED, type Value } from './values.js';

export type Builtin = (machine: Machine, args: Value[], self: Value) => Value;
type Entry = [name: string, builtin: Builtin];
type Test = (graph: Graph, x: Term) => Term;

/** A function of so many numbers, or of as many as it is given. */
function numeric(arity: number | null, compute: (graph: Graph, ...terms: Term[]) => Term): Builtin {
  return (machine, args) => {
    const terms = Array.from({ length: arity ?? args.length }, (_, i) => toNumber(machine, args[i] ?? UNDEFINED));
    return numberOf(compute(machine.graph, ...terms));
  };
}

function extreme(op: 'min' | 'max', ofNone: number): Builtin {
  return numeric(null, (graph, first = graph.constant(ofNone), ...rest) =>
    rest.reduce((best, term) => graph.apply(op, best, term), first),
  );
}

/** Halves go up. Unlike floor(x + 0.5), this keeps -0 and is right just below a half. */
function round(graph: Graph, x: Term): Term {
  const up = graph.apply('ceil', x);
  const isTooHigh = graph.apply('lt', x, graph.apply('sub', up, graph.constant(0.5)));
  return graph.select(isTooHigh, graph.apply('sub', up, graph.constant(1)), up);
}

function sign(graph: Graph, x: Term): Term {
  const zero = graph.constant(0);
  const notPositive = graph.select(graph.apply('lt', x, zero), graph.constant(-1), x);
  return graph.select(graph.apply('lt', zero, x), graph.constant(1), notPositive);
}

const isNotANumber: Test = (graph, x) => graph.not(graph.apply('eq', x, x));
const isFiniteNumber: Test = (graph, x) => graph.apply('lt', graph.apply('abs', x), graph.constant(Infinity));
const isInteger: Test = (graph, x) =>
  graph.and(isFiniteNumber(graph, x), graph.apply('eq', x, graph.apply('trunc', x)));

const afterConversion =
  (test: Test): Builtin =>
  (machine, [value = UNDEFINED]) =>
    booleanOf(test(machine.graph, toNumber(machine, value)));

const ofNumbersOnly =
  (test: Test): Builtin =>
  (machine, [value = UNDEFINED]) =>
    booleanOf(maskWhere(machine, value, (single) => single.kind === 'number' && test(machine.graph, single.term)));

const arrayConstructor: Builtin = (machine, args) => {
  const [length] = args;
  if (args.length !== 1) return newArray(machine, args);
  if (length.kind !== 'number' || length.term.op !== 'constant' || length.term.value !== length.term.value >>> 0) {
    throw new NotCompilable('an array whose length depends on the pixel');
  }
  return newArray(machine, [], length.term.value);
};

/** The built-in functions that compile, by the names that guest/reflect.js gives them. */
export const BUILTINS = new Map<string, Builtin>([
  ...MATH_CALLS.map((name): Entry => [
    `Math.${name}`,
    numeric(name === 'pow' || name === 'atan2' ? 2 : 1, (graph, ...terms) => graph.call(name, ...terms)),
  ]),
  ...(['abs', 'sqrt', 'ceil', 'floor', 'trunc'] as const).map((op): Entry => [
    `Math.${op}`,
    numeric(1, (graph, x) => graph.apply(op, x)),
  ]),
  [
    'Math.hypot',
    numeric(null, (graph, first = graph.constant(0), ...rest) =>
      rest.reduce((sum, term) => graph.call('hypot', sum, term), graph.apply('abs', first)),
    ),
  ],
  ['Math.min', extreme('min', Infinity)],
  ['Math.max', extreme('max', -Infinity)],
  ['Math.round', numeric(1, round)],
  ['Math.sign', numeric(1, sign)],
  ['isNaN', afterConversion(isNotANumber)],
  ['isFinite', afterConversion(isFiniteNumber)],
  ['Number.isNaN', ofNumbersOnly(isNotANumber)],
  ['Number.isFinite', ofNumbersOnly(isFiniteNumber)],
  ['Number.isInteger', ofNumbersOnly(isInteger)],
  ['Number', (machine, [value = machine.number(0)]) => numberOf(toNumber(machine, value))],
  ['Boolean', (machine, [value = UNDEFINED]) => booleanOf(isTruthy(machine, value))],
  ['Array', arrayConstructor],
  [
    'Array.isArray',
    (machine, [value = UNDEFINED]) =>
      booleanOf(maskWhere(machine, value, (single) => single.kind === 'object' && single.shape.isArray === true)),
  ],
  ['function.call', (machine, [self = UNDEFINED, ...args], target) => call(machine, target, self, args)],
  [
    'function.apply',
    (machine, [self = UNDEFINED, args = UNDEFINED], target) => call(machine, target, self, elementsOf(machine, args)),
  ],
  ...Object.entries(ARRAY_METHODS).map(([name, method]): Entry => [`array.${name}`, method]),
  ...FIXED_BUILTINS,
]);
