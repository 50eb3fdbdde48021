import { expect, test } from 'vitest';
import { filterTimes, isValidTime, parseTime, parseTimeInterval, serializeTime } from '../../../src/geo/time.js';

test.each([
  ['2024-03-01', '2024-03-01T00:00:00.000Z'],
  [' 2024/3/1 ', '2024-03-01T00:00:00.000Z'],
  ['2024-03-01T10:30:00', '2024-03-01T10:30:00.000Z'],
  ['2024-03-01 9:30', '2024-03-01T09:30:00.000Z'],
  ['2024-03-01T00:30:00.123456+02:00', '2024-02-29T22:30:00.123Z'],
  ['2024-03-01T10:30:00.5-0330', '2024-03-01T14:00:00.500Z'],
  ['20240301T103000', '2024-03-01T10:30:00.000Z'],
  ['1 March 2024', '2024-03-01T00:00:00.000Z'],
  ['Sept 3, 2024 10:00 UTC', '2024-09-03T10:00:00.000Z'],
])('%s is read in UTC', (text, expected) => expect(parseTime(text).toISOString()).toBe(expected));

test.each([
  '01/02/2024',
  '2023-02-29',
  '2024-13-01',
  '2024-03-01T24:00',
  '1 Foo 2024',
  '2024',
  '',
  '..',
  5,
  new Date(NaN),
])('%s is refused', (input) => {
  expect(isValidTime(input)).toBe(false);
  expect(() => parseTime(input)).toThrow(/is not a date or time/);
});

test('an interval takes in its last day, and open ends only when asked', () => {
  const read = (...args) => serializeTime(parseTimeInterval(...args));
  expect(read('2024-03-01')).toEqual(['2024-03-01T00:00:00', '2024-03-01T23:59:59']);
  expect(read('2024/03/01')).toEqual(read('2024-03-01'));
  expect(read('2024-03-01T10:00:00')).toEqual(['2024-03-01T10:00:00', '2024-03-01T10:00:00']);
  expect(read('2024-03-01/2024-03-05')).toEqual(['2024-03-01T00:00:00', '2024-03-05T23:59:59']);
  expect(read([new Date(0), '..'], { allowUndefined: true })).toEqual(['1970-01-01T00:00:00', '..']);
  expect(parseTime(null, { allowUndefined: true })).toBeNull();
  expect(() => read(['2024-03-01', null])).toThrow(/open end/);
  expect(() => read(['2024-03-02', '2024-03-01'])).toThrow(/starts .* after it ends/);
});

test('times are serialized with or without their zone', () => {
  expect(serializeTime('2024-03-01T12:00:00+01:00', { useTz: true })).toBe('2024-03-01T11:00:00Z');
  expect(serializeTime(new Date(1500))).toBe('1970-01-01T00:00:01.500');
});

test('filtering keeps the oldest of times that are close', () => {
  const kept = filterTimes(['2024-03-04', '2024-03-01', '2024-03-03', '2024-03-02'], 2 * 86_400_000);
  expect(serializeTime(kept)).toEqual(['2024-03-01T00:00:00', '2024-03-04T00:00:00']);
});
