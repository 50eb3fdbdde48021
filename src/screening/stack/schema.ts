// Checks of the values in a layer stack. Each refuses with the place and what was expected.
import { PlotproofError } from '../../core/errors.js';
import { dayOf } from '../../geo/days.js';
import { isObject } from '../../plots/text/fold.js';

export type Check = (value: unknown, place: string) => void;

export function refuse(place: string, problem: string): never {
  throw new PlotproofError('invalid_file', `${place} ${problem}`);
}

export function expecting(expected: string, fits: (value: unknown) => boolean): Check {
  return (value, place) => {
    if (fits(value)) return;
    refuse(place, `is ${value === undefined ? 'missing' : JSON.stringify(value).slice(0, 60)}; expected ${expected}`);
  };
}

export const isNumber = (value: unknown): value is number => Number.isFinite(value);
export const isDate = (value: unknown): value is string => typeof value === 'string' && !Number.isNaN(dayOf(value));

export const text = expecting('text', (value) => typeof value === 'string');
export const flag = expecting('true or false', (value) => typeof value === 'boolean');
export const number = expecting('a number', isNumber);
export const positive = expecting('a number, 0 or more', (value) => isNumber(value) && value >= 0);
export const whole = expecting('a whole number', Number.isInteger);
export const date = expecting('a date, as YYYY-MM-DD', isDate);

export function oneOf(...choices: readonly unknown[]): Check {
  return expecting(choices.map((choice) => JSON.stringify(choice)).join(', '), (value) => choices.includes(value));
}

/** A first and a last item, in order. */
export function range(expected: string, isItem: (value: unknown) => value is string | number): Check {
  return expecting(
    expected,
    (value) => Array.isArray(value) && value.length === 2 && value.every(isItem) && value[0] <= value[1],
  );
}

/** An object with these keys and no others. */
export function object(keys: Record<string, Check>, ...required: string[]): Check {
  return (value, place) => {
    if (!isObject(value)) return expecting('an object', isObject)(value, place);
    for (const key of Object.keys(value)) {
      if (!Object.hasOwn(keys, key))
        refuse(place, `has the unknown key "${key}"; expected ${Object.keys(keys).join(', ')}`);
    }
    for (const [key, check] of Object.entries(keys)) {
      if (value[key] !== undefined || required.includes(key)) check(value[key], `${place}: "${key}"`);
    }
  };
}
