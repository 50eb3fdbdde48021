import type { Function as FunctionNode, Pattern } from 'acorn';
import { boundNames, isFunctionNode, walk } from '../syntax.js';
import { BUILTINS } from './builtins.js';
import { evaluate } from './expressions.js';
import { newDate } from './fixed-values.js';
import { functionDefinition } from './functions-by-text.js';
import { NotCompilable } from './graph.js';
import type { Machine } from './machine.js';
import { getProperty, newObject } from './objects.js';
import { bindElements } from './patterns.js';
import { Scope } from './scope.js';
import { executeAll, hoistLexical } from './statements.js';
import { ABSENT, UNDEFINED, unite, type Closure, type ObjectValue, type Value } from './values.js';

const DEEPEST_CALL = 48;
const hoisted = new WeakMap<FunctionNode, string[]>();

/** The names that a function declares with `var`, at any depth. */
function hoistedNames(fn: FunctionNode): string[] {
  let names = hoisted.get(fn);
  if (!names) {
    const patterns: Pattern[] = [];
    walk(fn.body, (node) => {
      if (node.type === 'VariableDeclaration' && node.kind === 'var') {
        patterns.push(...node.declarations.map(({ id }) => id));
      }
      return !isFunctionNode(node);
    });
    hoisted.set(fn, (names = patterns.flatMap(boundNames)));
  }
  return names;
}

export function newFunction(machine: Machine, node: FunctionNode, scope: Scope): ObjectValue {
  return newObject(machine.mirror.prototypes.function, [], { code: { ...functionDefinition(node), scope } });
}

function runBody(machine: Machine, node: FunctionNode, parameters: Scope): Value {
  if (node.body.type !== 'BlockStatement') return evaluate(machine, node.body, parameters);
  const scope = new Scope(parameters);
  for (const name of hoistedNames(node)) {
    const parameter = parameters.variables.get(name);
    if (parameter) scope.variables.set(name, parameter);
    else scope.declare(name, UNDEFINED);
  }
  const statements = node.body.body.filter((statement) => {
    if (statement.type !== 'FunctionDeclaration') return true;
    scope.declare(statement.id.name, newFunction(machine, statement, scope));
    return false;
  });
  hoistLexical(statements, scope);

  const entry = machine.guard;
  const mark = machine.jumps.length;
  executeAll(machine, statements, scope);
  if (machine.isLive) machine.jump('return');
  const returns = machine.land('return', mark);
  machine.guard = entry;
  if (returns.length === 1) return returns[0].value;
  return unite(
    machine.graph,
    returns.map(({ guard, value }) => ({ when: guard.term, value })),
  );
}

function inline(machine: Machine, callee: ObjectValue, self: Value, args: Value[]): Value {
  const { node, scope: outer } = callee.shape.code as Closure;
  if (!node) return UNDEFINED;
  if (node.async || node.generator) throw new NotCompilable('an async function or a generator');
  if (++machine.depth > DEEPEST_CALL) throw new NotCompilable('recursion that depends on the pixel');
  const scope = new Scope(outer);
  if (node.type === 'FunctionExpression' && node.id) scope.declare(node.id.name, callee, true);
  // Without an object, `this` depends on strict mode; it is refused if it is read.
  if (node.type !== 'ArrowFunctionExpression')
    scope.declare('this', self.kind === 'object' ? self : { kind: 'opaque' });
  for (const name of node.params.flatMap(boundNames)) scope.declare(name, ABSENT);
  bindElements(machine, node.params, args, scope, 'declare');
  const result = runBody(machine, node, scope);
  machine.depth--;
  return result;
}

export function call(machine: Machine, target: Value, self: Value, args: Value[]): Value {
  machine.spend();
  return machine.each(target, (callee) => {
    const code = callee.kind === 'object' ? callee.shape.code : undefined;
    if (callee.kind !== 'object' || !code) return machine.escape('it calls something that is no function');
    if (typeof code !== 'string') {
      return code.use === 'new' ? machine.escape('it calls a class') : inline(machine, callee, self, args);
    }
    const builtin = BUILTINS.get(code);
    if (!builtin) throw new NotCompilable(`a call of ${code}`);
    return builtin(machine, args, self);
  });
}

export function construct(machine: Machine, target: Value, args: Value[]): Value {
  return machine.each(target, (callee) => {
    const code = callee.kind === 'object' ? callee.shape.code : undefined;
    if (code === 'Array') return call(machine, callee, UNDEFINED, args);
    if (code === 'Date') return newDate(machine, args);
    if (callee.kind !== 'object' || typeof code !== 'object' || code.use === 'call') {
      throw new NotCompilable(`new ${typeof code === 'string' ? code : 'of something that is no class'}`);
    }
    const made = newObject(getProperty(machine, callee, 'prototype'));
    return machine.each(inline(machine, callee, made, args), (result) => (result.kind === 'object' ? result : made));
  });
}
