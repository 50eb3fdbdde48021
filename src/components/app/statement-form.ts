import { html, nothing, type TemplateResult } from 'lit';
import type { Statement, StatementReview } from '../../reports/pack/types.js';
import { heading, selectField, textField, tickField } from '../base/fields.js';
import { goodsForm } from './goods-form.js';
import { StatementFields } from './statement-fields.js';
import type { View } from './view.js';

const PARTY_KEYS = ['name', 'address', 'country', 'eori', 'email'] as const;
const ACTIVITY_KEYS = [
  'countryOfActivity',
  'borderCrossCountry',
  'internalReferenceNumber',
  'producerName',
  'comment',
] as const;
const ACTIVITIES = ['IMPORT', 'EXPORT', 'DOMESTIC'] as const;

function partyForm(fields: StatementFields, role: 'operator' | 'representedOperator', more?: unknown): TemplateResult {
  const field = (key: (typeof PARTY_KEYS)[number]): TemplateResult =>
    textField({
      ...fields.about(`${role}.${key}`, `statement.${key}`),
      value: fields.statement[role]?.[key],
      change: (value) => fields.change({ [role]: { ...fields.statement[role], [key]: value } }),
    });
  return html`<fieldset class="stack">
    <legend><h3>${fields.text.say(role === 'operator' ? 'statement.operator' : 'statement.represented')}</h3></legend>
    <div class="fields">${PARTY_KEYS.map(field)}</div>
    ${more}
  </fieldset>`;
}

function activityForm(fields: StatementFields): TemplateResult {
  const { text, statement } = fields;
  const type = selectField<string>({
    ...fields.about('activityType', 'statement.activityType'),
    value: statement.activityType,
    choices: [['', '…'], ...ACTIVITIES.map((activity) => [activity, text.say(`activity.${activity}`)] as const)],
    change: (activity) => fields.change({ activityType: (activity || undefined) as Statement['activityType'] }),
  });
  const field = (key: (typeof ACTIVITY_KEYS)[number]): TemplateResult =>
    textField({
      ...fields.about(key, `statement.${key}`),
      value: statement[key],
      change: (value) => fields.change({ [key]: value }),
    });
  const confidential = tickField({
    ...fields.about('geoLocationConfidential', 'statement.confidential'),
    value: statement.geoLocationConfidential,
    change: (on) => fields.change({ geoLocationConfidential: on }),
  });
  return html`<fieldset class="stack">
    <legend><h3>${text.say('statement.activity')}</h3></legend>
    <div class="fields">${type} ${ACTIVITY_KEYS.map(field)}</div>
    ${confidential}
  </fieldset>`;
}

/** What only the operator knows. A field that the EU needs says so while it is empty. */
export function statementForm({ text, session }: View, review: StatementReview | undefined): TemplateResult {
  const fields = new StatementFields(text, session, review);
  const represents = fields.statement.operatorRole === 'REPRESENTATIVE_OPERATOR';
  const role = tickField({
    ...fields.about('operatorRole', 'statement.represents'),
    value: represents,
    change: (on) =>
      fields.change({ operatorRole: on ? 'REPRESENTATIVE_OPERATOR' : undefined, representedOperator: undefined }),
  });
  return html`<section class="card">
    ${heading(text.say('statement.fields'), text.say('statement.fields-hint'))} ${partyForm(fields, 'operator', role)}
    ${represents ? partyForm(fields, 'representedOperator') : nothing} ${activityForm(fields)} ${goodsForm(fields)}
  </section>`;
}
