import { expect, it } from 'vitest';
import { compileFilter } from '../../../src/imagery/stac/cql2.js';

const ITEMS = [
  { id: "o'clock", datetime: '2024-01-01T10:00:00Z', 'eo:cloud_cover': 5 },
  { id: 'b', datetime: '2024-02-01T10:00:00.500Z', 'eo:cloud_cover': 50 },
  { id: 'c', datetime: null, 'eo:cloud_cover': null },
];
const passing = (filter) =>
  ITEMS.filter(compileFilter(filter, Object.keys(ITEMS[0])))
    .map(({ id }) => id[0])
    .join('');

it.each([
  ['eo:cloud_cover < 50', 'o'],
  ['"eo:cloud_cover"<=5e1', 'ob'],
  ['NOT eo:cloud_cover < 50', 'b'],
  ["id = 'c' or id = 'b' AND eo:cloud_cover > 60", 'c'],
  ["(id = 'c' OR id = 'b') AND eo:cloud_cover > 10", 'b'],
  ["id in ('o''clock', 'c')", 'oc'],
  ['eo:cloud_cover NOT BETWEEN -1 AND 10', 'b'],
  ['datetime IS NOT NULL', 'ob'],
  ["datetime > TIMESTAMP('2024-02-01T10:00:00Z')", 'b'],
  [{ op: 'between', args: [{ property: 'eo:cloud_cover' }, [0, 10]] }, 'o'],
])('filters by %j', (filter, expected) => expect(passing(filter)).toBe(expected));

it.each([
  ['clouds < 5', 'properties id, datetime, eo:cloud_cover'],
  ['eo:cloud_cover <', 'at the end'],
  ["(id = 'a'", 'expected ")"'],
  ["id = 'a' id", 'expected AND or OR at "id"'],
  ['('.repeat(10_000), 'nested too deeply'],
  [{ op: 'like', args: [] }, 'no operator "like"'],
])('refuses filter %#', (filter, cause) => expect(() => passing(filter)).toThrow(cause));
