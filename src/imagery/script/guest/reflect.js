// Describes the script's live values to the compiler. This module runs inside QuickJS, and before the script does,
// so that it knows the built-in functions by identity, whatever the script renames or replaces.
import { pixelArguments } from 'driver';
import * as helpers from 'helpers';

const MOST_PROPERTIES = 10_000;
const evaluateGlobally = eval;
const objects = [];
const ids = new Map();
const builtins = new Map();
const helperFunctions = new Set();

const ownValues = (object) =>
  Object.entries(Object.getOwnPropertyDescriptors(object ?? {})).map(([key, { value }]) => [key, value]);

const prototypes = {
  array: Array.prototype,
  object: Object.prototype,
  function: Function.prototype,
  string: String.prototype,
  date: Date.prototype,
};
const holders = { Math, Number, Array, ...prototypes };
for (const [holder, object] of Object.entries(holders)) {
  for (const [key, value] of ownValues(object)) builtins.set(value, `${holder}.${key}`);
}
for (const value of [Array, Date, Number, Boolean, isNaN, isFinite, parseInt]) builtins.set(value, value.name);
for (const helper of Object.values(helpers)) {
  helperFunctions.add(helper);
  for (const [, value] of [...ownValues(helper), ...ownValues(helper.prototype)]) helperFunctions.add(value);
}

/** A value as JSON can carry it: numbers as text, for the sake of NaN and -0, and objects by number. */
function refer(value) {
  if (typeof value === 'number') return ['number', Object.is(value, -0) ? '-0' : String(value)];
  if (value === undefined) return ['undefined'];
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return ['plain', value];
  if (value === globalThis || (typeof value !== 'object' && typeof value !== 'function')) return ['opaque'];
  if (!ids.has(value)) ids.set(value, objects.push(value) - 1);
  return ['object', ids.get(value)];
}

export function lookUp({ name, origin }) {
  if (origin === 'helpers' && name in helpers) return refer(helpers[name]);
  const property = Object.getOwnPropertyDescriptor(globalThis, name);
  if (property && !('value' in property)) return ['opaque'];
  try {
    return refer(evaluateGlobally(name));
  } catch {
    return ['absent'];
  }
}

export const roots = () => [...Object.values(prototypes), ...pixelArguments()].map(refer);

export function inspect(id) {
  const object = objects[id];
  const keys = Object.getOwnPropertyNames(object);
  if (keys.length > MOST_PROPERTIES) return null;
  const isFunction = typeof object === 'function';
  const isTyped = ArrayBuffer.isView(object);
  const properties = keys.map((key) => {
    const property = Object.getOwnPropertyDescriptor(object, key);
    return [key, 'value' in property ? refer(property.value) : ['opaque']];
  });
  const enumerable = [];
  for (const key in object) enumerable.push(key);
  return {
    keys: enumerable,
    properties: isTyped ? [...properties, ['length', refer(object.length)]] : properties,
    prototype: refer(Object.getPrototypeOf(object)),
    isArray: Array.isArray(object),
    time: Object.getPrototypeOf(object) === prototypes.date ? String(object.getTime()) : undefined,
    builtin: isFunction ? builtins.get(object) : undefined,
    source: isFunction ? Function.prototype.toString.call(object) : undefined,
    origin: helperFunctions.has(object) ? 'helpers' : 'script',
  };
}
