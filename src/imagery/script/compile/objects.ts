import { NotCompilable, type Term } from './graph.js';
import type { Machine } from './machine.js';
import { toText } from './operators.js';
import {
  ABSENT,
  isNullish,
  newSlot,
  numberOf,
  UNDEFINED,
  unite,
  type ObjectValue,
  type Shape,
  type Single,
  type Value,
} from './values.js';

const LONGEST_ARRAY = 10_000;

const isIndex = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key);

export function newObject(prototype: Value, entries: [string, Value][] = [], more?: Partial<Shape>): ObjectValue {
  const properties = new Map(entries.map(([key, value]) => [key, newSlot(value)]));
  return { kind: 'object', shape: { properties, prototype, ...more } };
}

export function newArray(machine: Machine, elements: Value[], length = elements.length): ObjectValue {
  if (length > LONGEST_ARRAY) throw new NotCompilable('a very long array');
  machine.spend(elements.length);
  const entries = elements.map((element, index): [string, Value] => [String(index), element]);
  return newObject(machine.mirror.prototypes.array, [...entries, ['length', machine.number(length)]], {
    isArray: true,
  });
}

function ownProperty(machine: Machine, { shape }: ObjectValue, key: string): Value {
  const slot = shape.properties.get(key);
  return slot ? machine.read(slot) : ABSENT;
}

function namedProperty(machine: Machine, object: ObjectValue, key: string): Value {
  return machine.each(ownProperty(machine, object, key), (value) => {
    const { prototype, code, outlasts } = object.shape;
    if (value.kind === 'opaque' || (code && !outlasts && /^(name|length|prototype)$/.test(key))) {
      throw new NotCompilable(`the property ${key}`);
    }
    if (value.kind !== 'absent') return value;
    return prototype.kind === 'object' ? namedProperty(machine, prototype, key) : UNDEFINED;
  });
}

/** A look-up in a table by a number that differs from pixel to pixel. */
function numberedProperty(machine: Machine, object: ObjectValue, index: Term): Value {
  const { graph } = machine;
  const keys = [...object.shape.properties.keys()].filter((key) => String(Number(key)) === key);
  machine.spend(object.shape.properties.size);
  const cases = keys.flatMap((key) => {
    const hit =
      key === 'NaN' ? graph.not(graph.apply('eq', index, index)) : graph.apply('eq', index, graph.constant(+key));
    return machine.under(hit, () => namedProperty(machine, object, key));
  });
  const hits = cases.reduce((any, { when }) => graph.or(any, when), graph.never);
  return unite(graph, [{ when: graph.not(hits), value: UNDEFINED }, ...cases]);
}

const varies = (key: Single): key is { kind: 'number'; term: Term } =>
  key.kind === 'number' && key.term.op !== 'constant';

export function getProperty(machine: Machine, target: Value, key: Value | string): Value {
  return machine.each(target, (object) => {
    if (isNullish(object)) return machine.escape('it reads a property of undefined');
    // A number has no elements and no length, which scripts use to tell it from an array.
    const isElement = typeof key === 'string' ? key === 'length' : key.kind === 'number';
    if ('term' in object && isElement) return UNDEFINED;
    if (object.kind === 'plain' && typeof key === 'string') {
      if (key === 'length') return machine.number(String(object.value).length);
      return getProperty(machine, machine.mirror.prototypes.string, key);
    }
    if (object.kind !== 'object') throw new NotCompilable('a method of a number, or a letter of a text');
    if (typeof key === 'string') return namedProperty(machine, object, key);
    return machine.each(key, (name) =>
      varies(name) ? numberedProperty(machine, object, name.term) : namedProperty(machine, object, toText(name)),
    );
  });
}

function setNamedProperty(machine: Machine, object: ObjectValue, key: string, value: Value): void {
  const { properties, isArray, outlasts, code } = object.shape;
  if (outlasts) throw new NotCompilable('a change to an object that outlasts the pixel');
  if (code || (isArray && key === 'length')) throw new NotCompilable(`an assignment to ${key}`);
  // A setter further up would take the value, and looking the property up refuses those.
  if (!properties.has(key) && !isIndex(key)) namedProperty(machine, object, key);
  if (!properties.has(key)) properties.set(key, newSlot(ABSENT));
  machine.write(properties.get(key)!, value);
  if (!isArray || !isIndex(key)) return;
  if (Number(key) >= LONGEST_ARRAY) throw new NotCompilable('a very long array');
  const length = ownProperty(machine, object, 'length') as { term: Term };
  const grown = machine.graph.apply('max', length.term, machine.graph.constant(Number(key) + 1));
  if (grown !== length.term) machine.write(properties.get('length')!, numberOf(grown));
}

/** Assigns by a number that differs from pixel to pixel, as in counting classes. The element must exist. */
function setNumberedProperty(machine: Machine, object: ObjectValue, index: Term, value: Value): void {
  const { graph } = machine;
  let hits = graph.never;
  for (const key of [...object.shape.properties.keys()].filter(isIndex)) {
    const hit = graph.apply('eq', index, graph.constant(Number(key)));
    machine.under(hit, () => setNamedProperty(machine, object, key, value));
    hits = graph.or(hits, hit);
  }
  machine.under(graph.not(hits), () => machine.escape('an array whose length depends on the pixel'));
}

export function setProperty(machine: Machine, target: Value, key: Value, value: Value): void {
  machine.each(target, (object) => {
    if (object.kind !== 'object') return machine.escape('it sets a property of something that is no object');
    return machine.each(key, (name) => {
      if (varies(name)) setNumberedProperty(machine, object, name.term, value);
      else setNamedProperty(machine, object, toText(name), value);
      return UNDEFINED;
    });
  });
}

export function lengthOf(machine: Machine, array: Value): number {
  if (array.kind !== 'object' || !array.shape.isArray) throw new NotCompilable('a list that is not one fixed array');
  const length = ownProperty(machine, array, 'length');
  if (length.kind !== 'number' || varies(length)) throw new NotCompilable('an array whose length depends on the pixel');
  return (length as { term: Term }).term.value;
}

/** An element for a method that would skip a hole. */
export function elementAt(machine: Machine, array: Value, index: number): Value {
  machine.spend();
  return machine.each(ownProperty(machine, array as ObjectValue, String(index)), (element) => {
    if (element.kind === 'opaque') throw new NotCompilable('an element that is no plain value');
    return element.kind === 'absent' ? machine.escape('an array with holes') : element;
  });
}

export function elementsOf(machine: Machine, array: Value): Value[] {
  const length = lengthOf(machine, array);
  if (length > LONGEST_ARRAY) throw new NotCompilable('a very long array');
  return Array.from({ length }, (_, index) => elementAt(machine, array, index));
}

/** The keys that `for…in` visits. */
export function keysOf(machine: Machine, object: Value): string[] {
  if (object.kind !== 'object' || object.shape.code)
    throw new NotCompilable('the keys of something that is not one object');
  const { keys, properties, prototype, isArray } = object.shape;
  if (keys) return keys;
  const own = [...properties.keys()].filter((key) => !isArray || key !== 'length');
  machine.spend(own.length);
  // Elements come in the order of their numbers; other keys in the order in which they were set, which a branch can change.
  const isUnsure = (key: string): boolean => {
    const value = ownProperty(machine, object, key);
    const isAdded = properties.get(key)!.initial.kind === 'absent' && !isIndex(key);
    return (
      isAdded ||
      value.kind === 'absent' ||
      (value.kind === 'union' && value.cases.some((one) => one.value.kind === 'absent'))
    );
  };
  if (own.some(isUnsure)) throw new NotCompilable('the keys of an object that was added to');
  const ordered = Object.keys(Object.fromEntries(own.map((key) => [key, null])));
  return [...new Set([...ordered, ...(prototype.kind === 'object' ? keysOf(machine, prototype) : [])])];
}
