import { html, nothing, type TemplateResult } from 'lit';
import { FIELDS, LOCATION_FIELDS, type Field } from '../../plots/mapping/fields.js';
import type { SourceReport } from '../../plots/normalize/types.js';
import type { ValidateOptions } from '../../plots/validate/types.js';
import { optionList, valueOf } from '../base/fields.js';
import type { Text } from '../text/text.js';

/** Under this confidence the library says that a choice deserves a look. */
const SURE = 0.7;
/** A statement needs these, so their absence is shown too. */
const ALWAYS_SHOWN: Field[] = ['plotid', 'supplier_name', 'commodity', 'country', 'area'];
const IN_ORDER = [...new Set<Field>(['plotid', ...LOCATION_FIELDS, ...FIELDS])];

interface Mapping {
  source: SourceReport;
  options: ValidateOptions;
  change: (options: ValidateOptions) => void;
}

function fieldRow(text: Text, field: Field, { source, options, change }: Mapping): TemplateResult {
  const choice = source.mapping[field];
  const asked = options.mapping?.[field];
  const column = asked === undefined ? choice?.column : (asked ?? '');
  const samples = source.columns.find(({ name }) => name === column)?.samples ?? [];
  const choices = [['', text.say('mapping.none')], ...source.columns.map(({ name }) => [name, name])] as [
    string,
    string,
  ][];
  const choose = (event: Event): void => {
    const chosen = valueOf(event) || null;
    // A column serves one field, so it leaves any that the user gave it to before.
    const others = Object.entries(options.mapping ?? {}).filter(([, name]) => name === null || name !== chosen);
    change({ ...options, mapping: { ...Object.fromEntries(others), [field]: chosen } });
  };
  const sureness = asked !== undefined ? 'chosen' : choice && (choice.confidence < SURE ? 'unsure' : 'detected');
  const badge = (kind: 'chosen' | 'unsure' | 'detected'): TemplateResult =>
    html`<span class="badge" data-tone=${kind === 'unsure' ? 'warning' : 'info'}>${text.say(`mapping.${kind}`)}</span>`;
  const name = text.lookUp(`field.${field}`) ?? field;
  return html`<li class="mapped">
    <strong>${name}${choice?.unit ? html` <small>(${choice.unit})</small>` : nothing}</strong>
    <select name=${field} aria-label=${name} @change=${choose}>
      ${optionList(choices, column)}
    </select>
    <small class="samples">${samples.slice(0, 3).join(' · ')}</small>
    <span>${sureness ? badge(sureness) : nothing}</span>
  </li>`;
}

/** Which column of one file or sheet holds what. */
export function mappingTable(text: Text, mapping: Mapping, titled: boolean): TemplateResult {
  const { source, options } = mapping;
  const inUse = (field: Field): boolean =>
    ALWAYS_SHOWN.includes(field) || field in source.mapping || field in (options.mapping ?? {});
  const rows = (fields: Field[]): TemplateResult =>
    html`<ul class="list">
      ${fields.map((field) => fieldRow(text, field, mapping))}
    </ul>`;
  return html`${titled ? html`<h3>${source.name}</h3>` : nothing} ${rows(IN_ORDER.filter(inUse))}
    <details>
      <summary>${text.say('mapping.more')}</summary>
      ${rows(IN_ORDER.filter((field) => !inUse(field)))}
    </details>`;
}
