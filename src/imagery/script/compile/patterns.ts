import type { AssignmentProperty, MemberExpression, Pattern, Property } from 'acorn';
import { evaluate } from './expressions.js';
import { NotCompilable } from './graph.js';
import type { Machine } from './machine.js';
import { elementsOf, getProperty, newArray, setProperty } from './objects.js';
import { writeVariable, type Scope } from './scope.js';
import { stringOf, UNDEFINED, type Value } from './values.js';

/** Whether names are being given their first value, or assigned to. */
export type Binding = 'declare' | 'assign';

export function keyOf(machine: Machine, node: MemberExpression | Property | AssignmentProperty, scope: Scope): Value {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  return !node.computed && key.type === 'Identifier' ? stringOf(key.name) : evaluate(machine, key, scope);
}

export function bindElements(
  machine: Machine,
  patterns: (Pattern | null)[],
  values: Value[],
  scope: Scope,
  binding: Binding,
): void {
  patterns.forEach((pattern, index) => {
    if (pattern?.type === 'RestElement') {
      bind(machine, pattern.argument, newArray(machine, values.slice(index)), scope, binding);
    } else if (pattern) {
      bind(machine, pattern, values[index] ?? UNDEFINED, scope, binding);
    }
  });
}

export function bind(machine: Machine, pattern: Pattern, value: Value, scope: Scope, binding: Binding): void {
  switch (pattern.type) {
    case 'Identifier':
      if (binding === 'declare') machine.write(scope.find(pattern.name)!.slot, value);
      else writeVariable(machine, scope, pattern.name, value);
      return;
    case 'MemberExpression':
      return setProperty(machine, evaluate(machine, pattern.object, scope), keyOf(machine, pattern, scope), value);
    case 'AssignmentPattern': {
      const filled = machine.each(value, (single) =>
        single.kind === 'plain' && single.value === undefined ? evaluate(machine, pattern.right, scope) : single,
      );
      return bind(machine, pattern.left, filled, scope, binding);
    }
    case 'ArrayPattern':
      machine.each(value, (array) => {
        if (array.kind === 'plain' && array.value == null) return machine.escape('it takes undefined apart');
        bindElements(machine, pattern.elements, elementsOf(machine, array), scope, binding);
        return UNDEFINED;
      });
      return;
    case 'ObjectPattern':
      for (const part of pattern.properties) {
        if (part.type === 'RestElement') throw new NotCompilable('the rest of an object');
        bind(machine, part.value, getProperty(machine, value, keyOf(machine, part, scope)), scope, binding);
      }
      return;
    default:
      throw new NotCompilable(pattern.type);
  }
}
