import type { Builtin } from './builtins.js';
import { call } from './calls.js';
import { NotCompilable, type Term } from './graph.js';
import type { Machine } from './machine.js';
import { elementAt, elementsOf, lengthOf, newArray, setProperty } from './objects.js';
import { binary, isTruthy } from './operators.js';
import { booleanOf, numberOf, UNDEFINED, unite, type Case, type Value } from './values.js';

function fixedNumber(value: Value): number {
  if (value.kind === 'number' && value.term.op === 'constant') return value.term.value;
  throw new NotCompilable('an array whose length depends on the pixel');
}

/** Calls the callback of a method such as `map` for one element. */
function visit(machine: Machine, [callback = UNDEFINED, self = UNDEFINED]: Value[], array: Value, i: number): Value {
  return call(machine, callback, self, [elementAt(machine, array, i), machine.number(i), array]);
}

function visitAll(machine: Machine, args: Value[], array: Value): Value[] {
  const results: Value[] = [];
  for (let i = 0, length = lengthOf(machine, array); i < length; i++) results.push(visit(machine, args, array, i));
  return results;
}

/** The result for the first element that passes the test. Later elements are tested only for the other pixels. */
function search(machine: Machine, array: Value, test: (i: number) => Term, result: (i: number) => Value): Value {
  const { graph } = machine;
  const entry = machine.guard;
  const cases: Case[] = [];
  let unfound = graph.always;
  for (let i = 0, length = lengthOf(machine, array); i < length && machine.isLive; i++) {
    const hit = test(i);
    cases.push({ when: graph.and(unfound, hit), value: result(i) });
    unfound = graph.and(unfound, graph.not(hit));
    machine.guard = machine.narrowed(graph.not(hit));
  }
  machine.guard = entry;
  return unite(graph, [{ when: unfound, value: result(-1) }, ...cases]);
}

function searchBy(passes: boolean, result: (machine: Machine, i: number, array: Value) => Value): Builtin {
  return (machine, args, array) => {
    const test = (i: number): Term => {
      const truth = isTruthy(machine, visit(machine, args, array, i));
      return passes ? truth : machine.graph.not(truth);
    };
    return search(machine, array, test, (i) => result(machine, i, array));
  };
}

function searchFor(findsNaN: boolean, result: (machine: Machine, i: number) => Value): Builtin {
  return (machine, [sought = UNDEFINED, start], array) => {
    if (start) throw new NotCompilable('a search from a position');
    const { graph } = machine;
    const holds = (operator: string, a: Value, b: Value): Term => isTruthy(machine, binary(machine, operator, a, b));
    const test = (i: number): Term => {
      const element = elementAt(machine, array, i);
      const bothNaN = findsNaN ? graph.and(holds('!==', element, element), holds('!==', sought, sought)) : graph.never;
      return graph.or(holds('===', element, sought), bothNaN);
    };
    return search(machine, array, test, (i) => result(machine, i));
  };
}

function store(machine: Machine, array: Value, values: Value[], start = 0): Value {
  values.forEach((value, i) => setProperty(machine, array, machine.number(start + i), value));
  return array;
}

/** Only `a - b` and `b - a` are sure to be a true order, which every stable sort follows alike. */
function sortsUpwards(compare: Value): boolean {
  const code = compare.kind === 'object' ? compare.shape.code : undefined;
  const node = typeof code === 'object' && !code.node?.async && !code.node?.generator ? code.node : null;
  const first = node?.body.type === 'BlockStatement' ? node.body.body[0] : node?.body;
  const result = first?.type === 'ReturnStatement' ? first.argument : first;
  if (node && result?.type === 'BinaryExpression' && result.operator === '-' && node.params.length === 2) {
    const [a, b, left, right] = [...node.params, result.left, result.right].map(
      (part) => part.type === 'Identifier' && part.name,
    );
    if (a && b && a !== b && ((left === a && right === b) || (left === b && right === a))) return left === a;
  }
  throw new NotCompilable('sorting by something other than a - b or b - a');
}

const sort: Builtin = (machine, [compare = UNDEFINED], array) => {
  const { graph } = machine;
  const terms = elementsOf(machine, array).map((element) => {
    if (element.kind !== 'number') throw new NotCompilable('sorting something other than numbers');
    return element.term;
  });
  const rises = sortsUpwards(compare);
  const hasNaN = terms.reduce((any, term) => graph.or(any, graph.not(graph.apply('eq', term, term))), graph.never);
  machine.under(hasNaN, () => machine.escape('it sorts NaN'));
  for (let end = 1; end < terms.length; end++) {
    machine.spend(end);
    for (let i = end; i > 0; i--) {
      const [first, second] = [terms[i - 1], terms[i]];
      const swaps = rises ? graph.apply('lt', second, first) : graph.apply('lt', first, second);
      [terms[i - 1], terms[i]] = [graph.select(swaps, second, first), graph.select(swaps, first, second)];
    }
  }
  return store(machine, array, terms.map(numberOf));
};

const wasFound = (machine: Machine, i: number): Value => booleanOf(machine.graph.mask(i >= 0));
const position = (machine: Machine, i: number): Value => machine.number(i);

export const ARRAY_METHODS: Record<string, Builtin> = {
  map: (machine, args, array) => newArray(machine, visitAll(machine, args, array)),
  forEach(machine, args, array) {
    visitAll(machine, args, array);
    return UNDEFINED;
  },
  filter(machine, args, array) {
    const elements = elementsOf(machine, array);
    const tests = visitAll(machine, args, array).map((result) => isTruthy(machine, result));
    if (tests.some((test) => test.op !== 'mask')) throw new NotCompilable('an array whose length depends on the pixel');
    const kept = elements.filter((_, i) => tests[i] === machine.graph.always);
    return newArray(machine, kept);
  },
  reduce(machine, [callback = UNDEFINED, initial], array) {
    const length = lengthOf(machine, array);
    let total = initial ?? elementAt(machine, array, 0);
    for (let i = initial ? 0 : 1; i < length; i++) {
      total = call(machine, callback, UNDEFINED, [total, elementAt(machine, array, i), machine.number(i), array]);
    }
    return total;
  },
  some: searchBy(true, wasFound),
  every: searchBy(false, (machine, i) => booleanOf(machine.graph.mask(i < 0))),
  find: searchBy(true, (machine, i, array) => (i < 0 ? UNDEFINED : elementAt(machine, array, i))),
  findIndex: searchBy(true, position),
  includes: searchFor(true, wasFound),
  indexOf: searchFor(false, position),
  slice: (machine, args, array) => newArray(machine, elementsOf(machine, array).slice(...args.map(fixedNumber))),
  concat(machine, args, array) {
    return args.reduce(
      (head, next) =>
        machine.each(head, (start) =>
          machine.each(next, (part) => {
            const tail = part.kind === 'object' && part.shape.isArray ? elementsOf(machine, part) : [part];
            return newArray(machine, [...elementsOf(machine, start), ...tail]);
          }),
        ),
      newArray(machine, elementsOf(machine, array)),
    );
  },
  push(machine, args, array) {
    const length = lengthOf(machine, array);
    store(machine, array, args, length);
    return machine.number(length + args.length);
  },
  fill(machine, [value = UNDEFINED, start], array) {
    if (start) throw new NotCompilable('filling part of an array');
    const length = lengthOf(machine, array);
    for (let i = 0; i < length; i++) store(machine, array, [value], i);
    return array;
  },
  sort,
  reverse: (machine, _, array) => store(machine, array, elementsOf(machine, array).reverse()),
};
