import { timeOf } from './fixed-values.js';
import { NotCompilable, type NativeOp, type Term } from './graph.js';
import type { Machine } from './machine.js';
import { elementsOf } from './objects.js';
import { booleanOf, isNullish, LONGEST_STRING, numberOf, stringOf, type Single, type Value } from './values.js';

const ARITHMETIC: Record<string, NativeOp | undefined> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };
const CALLED = new Set(['%', '&', '|', '^', '<<', '>>', '>>>']);

const isString = (value: Single): value is { kind: 'plain'; value: string } =>
  value.kind === 'plain' && typeof value.value === 'string';

/** The term of a value that was just made as a number or a boolean. Where no pixel arrives, any term will do. */
function termOf(value: Value, otherwise: Term): Term {
  return 'term' in value ? value.term : otherwise;
}

export function maskWhere(machine: Machine, value: Value, test: (single: Single) => Term | boolean): Term {
  const result = machine.each(value, (single) => {
    const holds = test(single);
    return booleanOf(typeof holds === 'boolean' ? machine.graph.mask(holds) : holds);
  });
  return termOf(result, machine.graph.never);
}

export function isTruthy(machine: Machine, value: Value): Term {
  const { graph } = machine;
  return maskWhere(machine, value, (single) => {
    if (single.kind === 'boolean') return single.term;
    // NaN and both zeros fail this one test.
    if (single.kind === 'number') return graph.apply('lt', graph.constant(0), graph.apply('abs', single.term));
    return single.kind !== 'plain' || Boolean(single.value);
  });
}

/** An array becomes a number by way of text, so `[x]` is x, though -0 loses its sign. Scripts do return `[[x]]`. */
function arrayToNumber(machine: Machine, array: Single): Term {
  const { graph } = machine;
  const elements = elementsOf(machine, array);
  if (elements.length !== 1) return graph.constant(elements.length === 0 ? 0 : NaN);
  const result = machine.each(elements[0], (element) => {
    if (element.kind === 'number') return numberOf(graph.apply('add', element.term, graph.constant(0)));
    if (element.kind === 'boolean') return machine.number(NaN);
    if (timeOf(element) !== undefined) return machine.number(NaN);
    return isNullish(element) ? machine.number(0) : numberOf(toNumber(machine, element));
  });
  return termOf(result, graph.constant(NaN));
}

export function toNumber(machine: Machine, value: Value): Term {
  const { graph } = machine;
  const result = machine.each(value, (single) => {
    if (single.kind === 'number') return single;
    if (single.kind === 'boolean') return numberOf(graph.select(single.term, graph.constant(1), graph.constant(0)));
    if (single.kind === 'plain') return machine.number(Number(single.value));
    if (single.kind === 'object' && single.shape.isArray) return numberOf(arrayToNumber(machine, single));
    const time = timeOf(single);
    if (time === undefined) throw new NotCompilable('an object used as a number');
    return machine.number(time);
  });
  return termOf(result, graph.constant(NaN));
}

export function toText(value: Single): string {
  if (value.kind === 'plain') return String(value.value);
  if (value.kind === 'number' && value.term.op === 'constant') return String(value.term.value);
  throw new NotCompilable("text made from a pixel's values");
}

export function typeOf(value: Single): string {
  if (value.kind === 'plain') return typeof value.value;
  return value.kind === 'object' && value.shape.code ? 'function' : value.kind;
}

function strictlyEqual({ graph }: Machine, a: Single, b: Single): Term {
  if (a.kind === 'number' && b.kind === 'number') return graph.apply('eq', a.term, b.term);
  if (a.kind === 'boolean' && b.kind === 'boolean') return graph.select(a.term, b.term, graph.not(b.term));
  return graph.mask(a.kind === 'plain' && b.kind === 'plain' ? a.value === b.value : a === b);
}

function looselyEqual(machine: Machine, a: Single, b: Single): Term {
  if (isNullish(a) || isNullish(b)) return machine.graph.mask(isNullish(a) && isNullish(b));
  if (a.kind === b.kind) return strictlyEqual(machine, a, b);
  const asText = !('term' in a || 'term' in b) || (timeOf(a) ?? timeOf(b)) !== undefined;
  if (asText) throw new NotCompilable('an object compared as text');
  return machine.graph.apply('eq', toNumber(machine, a), toNumber(machine, b));
}

function compare(machine: Machine, op: 'lt' | 'le', a: Single, b: Single): Term {
  if (isString(a) && isString(b)) return machine.graph.mask(op === 'lt' ? a.value < b.value : a.value <= b.value);
  if ([a, b].every((side) => (side.kind === 'object' && timeOf(side) === undefined) || isString(side)))
    throw new NotCompilable('an object compared as text');
  return machine.graph.apply(op, toNumber(machine, a), toNumber(machine, b));
}

function singleBinary(machine: Machine, operator: string, a: Single, b: Single): Value {
  const { graph } = machine;
  switch (operator) {
    case '===':
      return booleanOf(strictlyEqual(machine, a, b));
    case '!==':
      return booleanOf(graph.not(strictlyEqual(machine, a, b)));
    case '==':
      return booleanOf(looselyEqual(machine, a, b));
    case '!=':
      return booleanOf(graph.not(looselyEqual(machine, a, b)));
    case '<':
    case '<=':
      return booleanOf(compare(machine, operator === '<' ? 'lt' : 'le', a, b));
    case '>':
    case '>=':
      return booleanOf(compare(machine, operator === '>' ? 'lt' : 'le', b, a));
    case '+': {
      if (![a, b].some((side) => side.kind === 'object' || isString(side))) {
        return numberOf(graph.apply('add', toNumber(machine, a), toNumber(machine, b)));
      }
      const text = toText(a) + toText(b);
      if (text.length > LONGEST_STRING) throw new NotCompilable('long text');
      return stringOf(text);
    }
    default:
      throw new NotCompilable(`the operator ${operator}`);
  }
}

export function binary(machine: Machine, operator: string, left: Value, right: Value): Value {
  const native = operator === '+' ? undefined : ARITHMETIC[operator];
  if (!native && operator !== '**' && !CALLED.has(operator)) {
    return machine.each(left, (a) => machine.each(right, (b) => singleBinary(machine, operator, a, b)));
  }
  const terms = [toNumber(machine, left), toNumber(machine, right)];
  const { graph } = machine;
  return numberOf(native ? graph.apply(native, ...terms) : graph.call(operator === '**' ? 'pow' : operator, ...terms));
}
