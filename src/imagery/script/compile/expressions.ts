import type * as Ast from 'acorn';
import { call, construct, newFunction } from './calls.js';
import { NotCompilable } from './graph.js';
import type { Machine } from './machine.js';
import { elementsOf, getProperty, newArray, newObject, setProperty } from './objects.js';
import { binary, isTruthy, maskWhere, toNumber, toText, typeOf } from './operators.js';
import { bind, keyOf } from './patterns.js';
import { readVariable, writeVariable, type Scope } from './scope.js';
import { booleanOf, isNullish, numberOf, stringOf, UNDEFINED, type Value } from './values.js';

/** A variable or property, with its object and key worked out once. */
interface Place {
  get(): Value;
  set(value: Value): void;
}

/** Notes the line for messages, and counts the node against the budget. */
export function enter(machine: Machine, node: Ast.AnyNode, scope: Scope): void {
  machine.spend();
  if (scope.origin === 'script') machine.line = node.loc?.start.line ?? machine.line;
}

function member(machine: Machine, node: Ast.MemberExpression, object: Value, scope: Scope): Value {
  const isNamed = !node.computed && node.property.type === 'Identifier';
  return getProperty(machine, object, isNamed ? (node.property as Ast.Identifier).name : keyOf(machine, node, scope));
}

function placeOf(machine: Machine, node: Ast.AnyNode, scope: Scope): Place {
  if (node.type === 'Identifier') {
    return {
      get: () => readVariable(machine, scope, node.name),
      set: (value) => writeVariable(machine, scope, node.name, value),
    };
  }
  if (node.type !== 'MemberExpression') throw new NotCompilable(`an assignment to ${node.type}`);
  const object = evaluate(machine, node.object, scope);
  const key = keyOf(machine, node, scope);
  return { get: () => getProperty(machine, object, key), set: (value) => setProperty(machine, object, key, value) };
}

function evaluateList(machine: Machine, nodes: (Ast.AnyNode | null)[], scope: Scope): Value[] {
  return nodes.flatMap((node) => {
    if (!node) throw new NotCompilable('an array with holes');
    if (node.type !== 'SpreadElement') return [evaluate(machine, node, scope)];
    return elementsOf(machine, evaluate(machine, node.argument, scope));
  });
}

function logical(machine: Machine, operator: string, left: Value, right: () => Value): Value {
  const holds = operator === '??' ? maskWhere(machine, left, isNullish) : isTruthy(machine, left);
  return machine.branch(operator === '||' ? machine.graph.not(holds) : holds, right, () => left);
}

function unary(machine: Machine, operator: Ast.UnaryOperator, value: Value): Value {
  const { graph } = machine;
  switch (operator) {
    case '!':
      return booleanOf(graph.not(isTruthy(machine, value)));
    case '-':
      return numberOf(graph.apply('neg', toNumber(machine, value)));
    case '+':
      return numberOf(toNumber(machine, value));
    case '~':
      return binary(machine, '^', value, machine.number(-1));
    case 'typeof':
      return machine.each(value, (single) => stringOf(typeOf(single)));
    case 'void':
      return UNDEFINED;
    default:
      throw new NotCompilable(`the operator ${operator}`);
  }
}

function assignment(machine: Machine, { operator, left, right }: Ast.AssignmentExpression, scope: Scope): Value {
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const whole = evaluate(machine, right, scope);
    bind(machine, left, whole, scope, 'assign');
    return whole;
  }
  const place = placeOf(machine, left, scope);
  const store = (value: Value): Value => {
    place.set(value);
    return value;
  };
  const inner = operator.slice(0, -1);
  if (inner === '') return store(evaluate(machine, right, scope));
  if (['&&', '||', '??'].includes(inner)) {
    return logical(machine, inner, place.get(), () => store(evaluate(machine, right, scope)));
  }
  return store(binary(machine, inner, place.get(), evaluate(machine, right, scope)));
}

function objectLiteral(machine: Machine, node: Ast.ObjectExpression, scope: Scope): Value {
  const entries = node.properties.map((property): [string, Value] => {
    if (property.type !== 'Property' || property.kind !== 'init')
      throw new NotCompilable('a spread object or a getter');
    const key = keyOf(machine, property, scope);
    if (key.kind === 'union' || toText(key) === '__proto__') throw new NotCompilable('a key that is not fixed');
    return [toText(key), evaluate(machine, property.value, scope)];
  });
  return newObject(machine.mirror.prototypes.object, entries);
}

function callExpression(machine: Machine, { callee, arguments: args }: Ast.CallExpression, scope: Scope): Value {
  if (callee.type !== 'MemberExpression') {
    return call(machine, evaluate(machine, callee, scope), UNDEFINED, evaluateList(machine, args, scope));
  }
  return machine.each(evaluate(machine, callee.object, scope), (self) =>
    call(machine, member(machine, callee, self, scope), self, evaluateList(machine, args, scope)),
  );
}

const isOptional = (node: Ast.AnyNode): boolean => 'optional' in node && node.optional;

/** `a?.b.c`: where `a` is null or undefined, the rest of the chain is skipped. */
function chain(machine: Machine, node: Ast.AnyNode, scope: Scope, rest: (value: Value) => Value): Value {
  if (node.type !== 'MemberExpression') return rest(evaluate(machine, node, scope));
  return chain(machine, node.object, scope, (value) =>
    machine.each(value, (object) =>
      node.optional && isNullish(object) ? UNDEFINED : rest(member(machine, node, object, scope)),
    ),
  );
}

function literal(machine: Machine, { value, regex }: Ast.Literal): Value {
  if (typeof value === 'number') return machine.number(value);
  if (typeof value === 'boolean') return booleanOf(machine.graph.mask(value));
  if (typeof value === 'string' || (value === null && !regex)) return { kind: 'plain', value };
  throw new NotCompilable('a regular expression or a BigInt');
}

/** `TemplateLiteral` as `template literal`. */
export const inWords = (type: string): string => type.replace(/\B[A-Z]/g, ' $&').toLowerCase();

export function evaluate(machine: Machine, node: Ast.AnyNode, scope: Scope): Value {
  enter(machine, node, scope);
  if (isOptional(node) || (node.type === 'CallExpression' && isOptional(node.callee))) {
    throw new NotCompilable('a call in an optional chain');
  }
  const of = (child: Ast.AnyNode): Value => evaluate(machine, child, scope);
  switch (node.type) {
    case 'Literal':
      return literal(machine, node);
    case 'Identifier':
      return readVariable(machine, scope, node.name);
    case 'ThisExpression':
      return readVariable(machine, scope, 'this');
    case 'MemberExpression':
      return member(machine, node, of(node.object), scope);
    case 'ChainExpression':
      return chain(machine, node.expression, scope, (value) => value);
    case 'ArrayExpression':
      return newArray(machine, evaluateList(machine, node.elements, scope));
    case 'ObjectExpression':
      return objectLiteral(machine, node, scope);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return newFunction(machine, node, scope);
    case 'UnaryExpression':
      return unary(machine, node.operator, of(node.argument));
    case 'BinaryExpression':
      return binary(machine, node.operator, of(node.left), of(node.right));
    case 'LogicalExpression':
      return logical(machine, node.operator, of(node.left), () => of(node.right));
    case 'ConditionalExpression':
      return machine.branch(
        isTruthy(machine, of(node.test)),
        () => of(node.consequent),
        () => of(node.alternate),
      );
    case 'AssignmentExpression':
      return assignment(machine, node, scope);
    case 'UpdateExpression': {
      const place = placeOf(machine, node.argument, scope);
      const before = numberOf(toNumber(machine, place.get()));
      const after = binary(machine, node.operator[0], before, machine.number(1));
      place.set(after);
      return node.prefix ? after : before;
    }
    case 'SequenceExpression':
      return node.expressions.map(of)[node.expressions.length - 1];
    case 'CallExpression':
      return callExpression(machine, node, scope);
    case 'NewExpression':
      return construct(machine, of(node.callee), evaluateList(machine, node.arguments, scope));
    default:
      throw new NotCompilable(inWords(node.type));
  }
}
