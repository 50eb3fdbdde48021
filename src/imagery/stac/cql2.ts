// The basic part of CQL2, as text or JSON: comparisons, BETWEEN, IN and IS NULL, joined by AND, OR and NOT.
import { PlotproofError } from '../../core/errors.js';
import { isValidTime, parseTime } from '../../geo/time.js';
import { isObject, quote } from '../../plots/text/fold.js';

type Value = string | number | null;
export type Properties = Record<string, Value>;
/** Null is SQL's "unknown": a comparison with a missing value holds neither way. */
type Test = (properties: Properties) => boolean | null;

const TOKEN = /'(?:[^']|'')*'|"[^"]*"|<>|!=|<=|>=|[\w:.+-]+|\S/g;
const DEEPEST = 50;
const COMPARISONS: Record<string, (a: string | number, b: string | number) => boolean> = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function refuse(cause: string): never {
  throw new PlotproofError('invalid_option', `filter: ${cause}`);
}

/** The JSON form of a filter in text. */
function fromText(text: string): unknown {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;
  const takes = (word: string): boolean => tokens[at]?.toLowerCase() === word && ++at > 0;
  const expected = (what: string): never =>
    refuse(`expected ${what} ${at < tokens.length ? `at ${quote(tokens[at])}` : 'at the end'}`);
  const closed = <Inner>(inner: Inner): Inner => (takes(')') ? inner : expected('")"'));
  const not = (isNegated: boolean, inner: object): object => (isNegated ? { op: 'not', args: [inner] } : inner);

  function operand(): unknown {
    if (!/^['"\w.+-]/.test(tokens[at] ?? '')) expected('a property or a value');
    const token = tokens[at++];
    if (/^(timestamp|date)$/i.test(token) && takes('(')) return closed(tokens[at++]?.slice(1, -1));
    if (token.startsWith("'")) return token.slice(1, -1).replaceAll("''", "'");
    return Number.isNaN(Number(token)) ? { property: token.replaceAll('"', '') } : Number(token);
  }
  function predicate(depth: number): object {
    if (depth > DEEPEST) refuse('it is nested too deeply');
    if (takes('not')) return not(true, predicate(depth + 1));
    if (takes('(')) return closed(either(depth + 1));
    const left = operand();
    if (takes('is')) return not(takes('not'), takes('null') ? { op: 'isNull', args: [left] } : expected('NULL'));
    if (Object.hasOwn(COMPARISONS, tokens[at])) return { op: tokens[at++], args: [left, operand()] };
    const isNegated = takes('not');
    if (takes('between'))
      return not(isNegated, { op: 'between', args: [left, operand(), takes('and') ? operand() : expected('AND')] });
    if (takes('in') && takes('(')) return not(isNegated, { op: 'in', args: [left, closed(series(',', operand))] });
    return expected('a comparison');
  }
  function series(separator: string, item: () => unknown): unknown[] {
    const items = [item()];
    while (takes(separator)) items.push(item());
    return items;
  }
  function either(depth: number): object {
    return { op: 'or', args: series('or', () => ({ op: 'and', args: series('and', () => predicate(depth)) })) };
  }
  const filter = either(0);
  return at === tokens.length ? filter : expected('AND or OR');
}

function comparison(op: string, operands: unknown[], known: string[]): Test {
  const isTime = operands.some((each) => isObject(each) && each.property === 'datetime');
  const [left, right] = operands.map((each): ((properties: Properties) => Value) => {
    const comparable = (value: Value): Value =>
      isTime && isValidTime(value) ? parseTime(value as string).getTime() : value;
    const literal = isObject(each) ? (each.timestamp ?? each.date) : each;
    if (typeof literal === 'string' || typeof literal === 'number') return () => comparable(literal);
    const name = known.find((property) => isObject(each) && each.property === property);
    if (!name) refuse(`${JSON.stringify(each)} is not a value or one of the properties ${known.join(', ')}`);
    return (properties) => comparable(properties[name]);
  });
  if (op === 'isNull') return (properties) => left(properties) === null;
  return (properties) => {
    const [a, b] = [left(properties), right(properties)];
    return a === null || b === null ? null : COMPARISONS[op](a, b);
  };
}

function compile(filter: unknown, known: string[], depth: number): Test {
  if (!isObject(filter) || typeof filter.op !== 'string' || !Array.isArray(filter.args)) refuse('expected {op, args}');
  if (depth > 4 * DEEPEST) refuse('it is nested too deeply');
  const { op, args } = filter as { op: string; args: unknown[] };
  const inner = (part: unknown): Test => compile(part, known, depth + 1);
  if (op === 'and' || op === 'or') {
    const [tests, deciding] = [args.map(inner), op === 'or'];
    return (properties) => {
      const answers = tests.map((test) => test(properties));
      return answers.includes(deciding) ? deciding : answers.includes(null) ? null : !deciding;
    };
  }
  const [first, ...rest] = op === 'between' ? args.flat() : args;
  if (op === 'not') {
    const test = inner(first);
    return (properties) => (test(properties) === null ? null : !test(properties));
  }
  if (op === 'between')
    return inner({ op: 'and', args: ['>=', '<='].map((each, i) => ({ op: each, args: [first, rest[i]] })) });
  if (op === 'in') return inner({ op: 'or', args: rest.flat().map((value) => ({ op: '=', args: [first, value] })) });
  if (op !== 'isNull' && !Object.hasOwn(COMPARISONS, op)) refuse(`there is no operator ${quote(op)}`);
  return comparison(op, op === 'isNull' ? [first] : [first, rest[0]], known);
}

/** A test of the `known` properties of an item. */
export function compileFilter(filter: unknown, known: string[]): (properties: Properties) => boolean {
  const test = compile(typeof filter === 'string' ? fromText(filter) : filter, known, 0);
  return (properties) => test(properties) === true;
}
