import type * as Ast from 'acorn';
import { boundNames } from '../syntax.js';
import { enter, evaluate, inWords } from './expressions.js';
import { NotCompilable, type Term } from './graph.js';
import type { Machine } from './machine.js';
import { elementAt, keysOf, lengthOf } from './objects.js';
import { binary, isTruthy } from './operators.js';
import { bind } from './patterns.js';
import { Scope } from './scope.js';
import { ABSENT, stringOf, UNDEFINED, type Guard, type Value } from './values.js';

/** A loop whose test depends on the pixel is unrolled this far. A pixel that needs more goes to QuickJS. */
const MOST_OPEN_TURNS = 64;

interface Loop {
  /** The pixels that take this turn. */
  test(turn: number): Term;
  body(turn: number): void;
  update?(): void;
  /** Its test is always true, so only a `break` or a `return` can end it. */
  isEndless?: boolean;
}

/** Declares the `let` and `const` names among some statements, as yet without a value. */
export function hoistLexical(statements: (Ast.AnyNode | null | undefined)[], scope: Scope): Scope {
  for (const statement of statements) {
    if (statement?.type === 'FunctionDeclaration' || statement?.type === 'ClassDeclaration') {
      throw new NotCompilable('a class inside a function, or a function inside a block');
    }
    if (statement?.type !== 'VariableDeclaration' || statement.kind === 'var') continue;
    for (const name of statement.declarations.flatMap(({ id }) => boundNames(id))) {
      scope.declare(name, ABSENT, statement.kind === 'const');
    }
  }
  return scope;
}

export function executeAll(machine: Machine, statements: Ast.Statement[], scope: Scope): void {
  for (const statement of statements) execute(machine, statement, scope);
}

function executeIf(machine: Machine, node: Ast.IfStatement, scope: Scope): void {
  const entry = machine.guard;
  const mark = machine.jumps.length;
  const test = isTruthy(machine, evaluate(machine, node.test, scope));
  const ends = [node.consequent, node.alternate].map((arm, index) => {
    machine.guard = machine.narrowed(index === 0 ? test : machine.graph.not(test), entry);
    if (arm) execute(machine, arm, scope);
    return machine.guard;
  });
  machine.rejoin(entry, mark, ends);
}

function unroll(machine: Machine, loop: Loop): void {
  const entry = machine.guard;
  const mark = machine.jumps.length;
  const exits: Guard[] = [];
  for (let turn = 0, openTurns = 0; machine.isLive; turn++) {
    machine.spend();
    const test = loop.test(turn);
    if (test !== machine.graph.always) exits.push(machine.narrowed(machine.graph.not(test)));
    machine.guard = machine.narrowed(test);
    if (!machine.isLive) break;
    if ((test.op !== 'mask' || loop.isEndless) && ++openTurns > MOST_OPEN_TURNS) {
      machine.escape('a loop whose length depends on the pixel');
      exits.push(machine.guard);
      break;
    }
    const turnEntry = machine.guard;
    const turnMark = machine.jumps.length;
    loop.body(turn);
    const continued = machine.land('continue', turnMark).map(({ guard }) => guard);
    machine.rejoin(turnEntry, turnMark, [machine.guard, ...continued]);
    if (machine.isLive) loop.update?.();
  }
  const broken = machine.land('break', mark).map(({ guard }) => guard);
  machine.rejoin(entry, mark, [...exits, ...broken]);
}

function executeFor(machine: Machine, { init, test, update, body }: Ast.ForStatement, outer: Scope): void {
  let scope = hoistLexical([init], new Scope(outer));
  if (init?.type === 'VariableDeclaration') execute(machine, init, scope);
  else if (init) evaluate(machine, init, scope);
  unroll(machine, {
    test: () => (test ? isTruthy(machine, evaluate(machine, test, scope)) : machine.graph.always),
    isEndless: !test,
    body: () => execute(machine, body, scope),
    update() {
      // Each turn has its own `let` variables, which matters to a function made in the loop.
      const next = new Scope(outer);
      for (const [name, { slot, isConstant }] of scope.variables) next.declare(name, machine.read(slot), isConstant);
      scope = next;
      if (update) evaluate(machine, update, scope);
    },
  });
}

/** A `for…of` or `for…in` loop. `next` gives a turn's value, or null after the last. */
function iterate(
  machine: Machine,
  { left, body }: Ast.ForOfStatement | Ast.ForInStatement,
  outer: Scope,
  next: (turn: number) => Value | null,
): void {
  let item: Value | null;
  unroll(machine, {
    test: (turn) => machine.graph.mask((item = next(turn)) !== null),
    body() {
      const scope = hoistLexical([left], new Scope(outer));
      if (left.type === 'VariableDeclaration') bind(machine, left.declarations[0].id, item!, scope, 'declare');
      else bind(machine, left, item!, scope, 'assign');
      execute(machine, body, scope);
    },
  });
}

function executeSwitch(machine: Machine, { discriminant, cases }: Ast.SwitchStatement, outer: Scope): void {
  const { graph } = machine;
  const entry = machine.guard;
  const mark = machine.jumps.length;
  const value = evaluate(machine, discriminant, outer);
  const statements = cases.flatMap(({ consequent }) => consequent);
  const scope = hoistLexical(statements, new Scope(outer));
  let unmatched = graph.always;
  const matches = cases.map(({ test }) => {
    if (!test) return undefined;
    const [tried] = machine.under(unmatched, () => binary(machine, '===', value, evaluate(machine, test, scope)));
    const match = tried ? graph.and(unmatched, isTruthy(machine, tried.value)) : graph.never;
    unmatched = graph.and(unmatched, graph.not(match));
    return match;
  });
  let fallsThrough = graph.never;
  cases.forEach(({ consequent }, index) => {
    machine.guard = machine.narrowed(graph.or(fallsThrough, matches[index] ?? unmatched), entry);
    executeAll(machine, consequent, scope);
    fallsThrough = machine.guard.term;
  });
  const ends = [machine.narrowed(fallsThrough, entry), ...machine.land('break', mark).map(({ guard }) => guard)];
  if (!matches.includes(undefined)) ends.push(machine.narrowed(unmatched, entry));
  machine.rejoin(entry, mark, ends);
}

function execute(machine: Machine, node: Ast.Statement, scope: Scope): void {
  if (!machine.isLive) return;
  enter(machine, node, scope);
  switch (node.type) {
    case 'EmptyStatement':
      return;
    case 'ExpressionStatement':
      return void evaluate(machine, node.expression, scope);
    case 'BlockStatement':
      return executeAll(machine, node.body, hoistLexical(node.body, new Scope(scope)));
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations) {
        if (init) bind(machine, id, evaluate(machine, init, scope), scope, 'declare');
        else if (node.kind !== 'var') bind(machine, id, UNDEFINED, scope, 'declare');
      }
      return;
    case 'IfStatement':
      return executeIf(machine, node, scope);
    case 'ForStatement':
      return executeFor(machine, node, scope);
    case 'ForOfStatement': {
      const array = evaluate(machine, node.right, scope);
      return iterate(machine, node, scope, (turn) =>
        turn < lengthOf(machine, array) ? elementAt(machine, array, turn) : null,
      );
    }
    case 'ForInStatement': {
      const keys = keysOf(machine, evaluate(machine, node.right, scope)).map(stringOf);
      return iterate(machine, node, scope, (turn) => keys[turn] ?? null);
    }
    case 'WhileStatement':
    case 'DoWhileStatement':
      return unroll(machine, {
        test: (turn) =>
          turn === 0 && node.type === 'DoWhileStatement'
            ? machine.graph.always
            : isTruthy(machine, evaluate(machine, node.test, scope)),
        isEndless: node.test.type === 'Literal',
        body: () => execute(machine, node.body, scope),
      });
    case 'SwitchStatement':
      return executeSwitch(machine, node, scope);
    case 'BreakStatement':
      return machine.jump('break');
    case 'ContinueStatement':
      return machine.jump('continue');
    case 'ReturnStatement':
      return machine.jump('return', node.argument ? evaluate(machine, node.argument, scope) : UNDEFINED);
    case 'ThrowStatement':
      return machine.jump('return', machine.escape('it throws an error'));
    default:
      throw new NotCompilable(inWords(node.type));
  }
}
