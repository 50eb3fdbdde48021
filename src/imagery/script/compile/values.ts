import type { Function as FunctionNode } from 'acorn';
import type { Graph, Term } from './graph.js';
import type { Scope } from './scope.js';

/**
 * What the compiler knows of a JavaScript value. Only numbers and booleans can differ from pixel to pixel by
 * themselves; anything else that does is a union of the things that it can be.
 */
export type Value = Single | { kind: 'union'; cases: Case<Single>[] };
export type Single =
  | { kind: 'number' | 'boolean'; term: Term }
  | { kind: 'plain'; value: string | null | undefined }
  /** A property that is not there, or a variable that may not be read. */
  | { kind: 'absent' }
  /** Something in QuickJS that has no counterpart here, such as a getter. */
  | { kind: 'opaque' }
  | ObjectValue;

export interface Case<V = Value> {
  /** The cases of one union exclude each other. */
  when: Term;
  value: V;
}

export interface Closure {
  /** Null for a class without a constructor. */
  node: FunctionNode | null;
  scope: Scope;
  /** Whether it is called plainly, with `new`, or either way. */
  use: 'call' | 'new' | 'both';
}

export interface Shape {
  properties: Map<string, Slot>;
  prototype: Value;
  isArray?: boolean;
  /** For an object in QuickJS, the keys that `for…in` visits. */
  keys?: string[];
  /** A date's milliseconds. */
  time?: number;
  /** For a function: its code, or the name of a built-in. */
  code?: Closure | string;
  /** It lives in QuickJS and outlasts the pixel, so compiled code may not change it. */
  outlasts?: boolean;
}

export interface ObjectValue {
  kind: 'object';
  readonly shape: Shape;
}

/** The pixels that reach a point in the script. Its term includes its parent's. */
export interface Guard {
  term: Term;
  parent: Guard | null;
}

/** A variable or property. A write that only some pixels make is kept beside the values before it. */
export interface Slot {
  initial: Value;
  writes: { guard: Guard; value: Value }[];
}

export const LONGEST_STRING = 1000;

export const UNDEFINED: Single = { kind: 'plain', value: undefined };
export const ABSENT: Single = { kind: 'absent' };

export const newSlot = (initial: Value): Slot => ({ initial, writes: [] });
export const numberOf = (term: Term): Single => ({ kind: 'number', term });
export const booleanOf = (term: Term): Single => ({ kind: 'boolean', term });
export const stringOf = (value: string): Single => ({ kind: 'plain', value });
export const isNullish = (value: Single): boolean => value.kind === 'plain' && value.value == null;

function casesOf(graph: Graph, value: Value): Case<Single>[] {
  return value.kind === 'union' ? value.cases : [{ when: graph.always, value }];
}

/** Cases with the same key can be one case. */
function keyOf(value: Single): unknown {
  if (value.kind === 'object') return value;
  return value.kind === 'plain' ? `${typeof value.value} ${value.value}` : value.kind;
}

/** The value that is each case's value for that case's pixels. Objects keep their identity; numbers become one. */
export function unite(graph: Graph, cases: Case[]): Value {
  const groups = new Map<unknown, Case<Single>>();
  for (const outer of cases) {
    for (const { when: inner, value } of casesOf(graph, outer.value)) {
      const when = graph.and(outer.when, inner);
      if (when === graph.never) continue;
      const group = groups.get(keyOf(value));
      if (!group) {
        groups.set(keyOf(value), { when, value });
        continue;
      }
      group.when = graph.or(group.when, when);
      if ('term' in value && 'term' in group.value) {
        group.value = { kind: value.kind, term: graph.select(when, value.term, group.value.term) };
      }
    }
  }
  const united = [...groups.values()];
  return united.length > 1 ? { kind: 'union', cases: united } : (united[0]?.value ?? UNDEFINED);
}

export function choose(graph: Graph, mask: Term, yes: Value, no: Value): Value {
  return unite(graph, [
    { when: graph.not(mask), value: no },
    { when: mask, value: yes },
  ]);
}
