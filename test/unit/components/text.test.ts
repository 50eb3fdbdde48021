import { expect, it } from 'vitest';
import { en } from '../../../src/components/text/en.js';
import { es } from '../../../src/components/text/es.js';
import { fr } from '../../../src/components/text/fr.js';
import { Text } from '../../../src/components/text/text.js';
import { FIELDS } from '../../../src/plots/mapping/fields.js';
import { ROLES } from '../../../src/screening/stack/types.js';

const placeholders = (messages) =>
  Object.fromEntries(Object.entries(messages).map(([key, text]) => [key, [...new Set(text.match(/\{\w+\}/g))].sort()]));

it.each([
  ['French', fr],
  ['Spanish', es],
])('%s has every text, with the same placeholders', (_, messages) => {
  expect(placeholders(messages)).toEqual(placeholders(en));
});

it('every field and role has a name', () => {
  const keys = [...FIELDS.map((field) => `field.${field}`), ...ROLES.map((role) => `role.${role}`)];
  expect(keys.filter((key) => !(key in en))).toEqual([]);
});

it("chooses plurals, and leaves a user's text as it is", () => {
  const text = new Text('en');
  expect([0, 1, 1200].map((count) => text.say('plots', { count }))).toEqual(['0 plots', '1 plot', '1,200 plots']);
  expect(text.say('remove', { name: 'a|b {name} $&' })).toBe('Remove a|b {name} $&');
});

it('never shows a small amount, or an unknown one, as none', () => {
  const text = new Text('en');
  expect([0, 0.000002, 1.234, null].map((value) => text.amount(value))).toEqual(['0', '0.000002', '1.23', '–']);
  expect([0, 0.00001].map((share) => text.percent(share))).toEqual(['0%', '<\u00a00.1%']);
});
