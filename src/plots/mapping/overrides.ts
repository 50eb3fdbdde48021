import { fold } from '../text/fold.js';
import { choice } from './choose.js';
import type { ColumnChoices, ColumnMapping, Field } from './fields.js';

/** The user's choices that name one of these columns. Case, accents and punctuation need not match. */
export function overridesFor(names: readonly string[], mapping: ColumnMapping = {}): ColumnChoices {
  const choices: ColumnChoices = {};
  for (const [field, wanted] of Object.entries(mapping)) {
    if (typeof wanted !== 'string') continue;
    const column = names.includes(wanted) ? wanted : names.find((name) => fold(name) === fold(wanted));
    if (column !== undefined) choices[field as Field] = choice(column, 1, 'user');
  }
  return choices;
}
