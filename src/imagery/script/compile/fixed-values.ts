// Text and dates are the same for every pixel, as in a test of a scene's month, so the compiler works them out itself.
import type { Builtin } from './builtins.js';
import { NotCompilable } from './graph.js';
import type { Machine } from './machine.js';
import { newArray, newObject } from './objects.js';
import { booleanOf, stringOf, type Value } from './values.js';

type Entry = [name: string, builtin: Builtin];
type Fixed = string | number | boolean | string[];

const TEXT_METHODS = [
  'slice',
  'substring',
  'substr',
  'split',
  'charAt',
  'indexOf',
  'includes',
  'startsWith',
  'endsWith',
] as const;
const DATE_PARTS = ['FullYear', 'Month', 'Date', 'Day', 'Hours', 'Minutes', 'Seconds'] as const;
/** The forms that every engine reads alike, in every time zone. */
const ISO_TIME = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{3})?Z)?$/;

function fixed(value: Value): string | number {
  if (value.kind === 'number' && value.term.op === 'constant') return value.term.value;
  if (value.kind === 'plain' && typeof value.value === 'string') return value.value;
  throw new NotCompilable("text or a date made from a pixel's values");
}

function valueOf(machine: Machine, result: Fixed): Value {
  if (typeof result === 'number') return machine.number(result);
  if (typeof result === 'boolean') return booleanOf(machine.graph.mask(result));
  return typeof result === 'string' ? stringOf(result) : newArray(machine, result.map(stringOf));
}

export const timeOf = (value: Value): number | undefined => (value.kind === 'object' ? value.shape.time : undefined);

export function newDate(machine: Machine, args: Value[]): Value {
  const given = args.length === 1 ? (timeOf(args[0]) ?? fixed(args[0])) : '';
  if (typeof given === 'string' && !ISO_TIME.test(given))
    throw new NotCompilable('a date that is not made from an ISO time');
  return newObject(machine.mirror.prototypes.date, [], { time: new Date(given).getTime() });
}

const ofDate =
  (read: (date: Date) => Fixed): Builtin =>
  (machine, _, self) => {
    const time = timeOf(self) ?? NaN;
    if (Number.isNaN(time)) throw new NotCompilable('a date that is not valid');
    return valueOf(machine, read(new Date(time)));
  };

export const FIXED_BUILTINS: Entry[] = [
  ...TEXT_METHODS.map((name): Entry => [
    `string.${name}`,
    (machine, args, self) => valueOf(machine, String(fixed(self))[name](...(args.map(fixed) as [never]))),
  ]),
  [
    'parseInt',
    (machine, [text = stringOf(''), radix = machine.number(0)]) =>
      machine.number(parseInt(String(fixed(text)), Number(fixed(radix)))),
  ],
  // Scripts run in UTC, so both spellings of a getter agree.
  ...DATE_PARTS.flatMap((part) =>
    ['get', 'getUTC'].map((prefix): Entry => [`date.${prefix}${part}`, ofDate((date) => date[`getUTC${part}`]())]),
  ),
  ['date.getTime', ofDate((date) => date.getTime())],
  ['date.toISOString', ofDate((date) => date.toISOString())],
];
