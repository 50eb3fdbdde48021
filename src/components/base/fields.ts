import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';

interface Field<Value> {
  name: string;
  label: unknown;
  value: Value | undefined;
  change: (value: Value) => void;
  hint?: unknown;
  invalid?: boolean;
}

export type Choices<Value> = readonly (readonly [value: Value, label: string])[];

export const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;

function labelled(label: unknown, control: TemplateResult, hint: unknown): TemplateResult {
  return html`<label class="field"
    ><span>${label}</span>${control}${hint ? html`<small>${hint}</small>` : nothing}</label
  >`;
}

export function textField(
  field: Field<string> & { type?: 'text' | 'date' | 'number' | 'email' | 'url'; placeholder?: string },
): TemplateResult {
  const control = html`<input
    name=${field.name}
    type=${field.type ?? 'text'}
    step=${field.type === 'number' ? 'any' : nothing}
    placeholder=${field.placeholder ?? nothing}
    aria-invalid=${field.invalid ? 'true' : nothing}
    .value=${field.value ?? ''}
    @change=${(event: Event) => field.change(valueOf(event).trim())}
  />`;
  return labelled(field.label, control, field.hint);
}

export function optionList<Value extends string>(choices: Choices<Value>, chosen: Value | undefined): TemplateResult[] {
  return choices.map(
    ([value, label]) => html`<option value=${value} .selected=${live(value === (chosen ?? ''))}>${label}</option>`,
  );
}

export function selectField<Value extends string>(field: Field<Value> & { choices: Choices<Value> }): TemplateResult {
  const control = html`<select
    name=${field.name}
    aria-invalid=${field.invalid ? 'true' : nothing}
    @change=${(event: Event) => field.change(valueOf(event) as Value)}
  >
    ${optionList(field.choices, field.value)}
  </select>`;
  return labelled(field.label, control, field.hint);
}

export function tickField(field: Field<boolean> & { type?: 'checkbox' | 'radio'; disabled?: boolean }): TemplateResult {
  return html`<label class="tick">
    <input
      name=${field.name}
      type=${field.type ?? 'checkbox'}
      ?disabled=${field.disabled}
      .checked=${live(field.value ?? false)}
      @change=${(event: Event) => field.change((event.target as HTMLInputElement).checked)}
    />
    <span>${field.label}${field.hint ? html`<small>${field.hint}</small>` : nothing}</span>
  </label>`;
}

/** Names and values. A row without a value is left out. */
export function facts(rows: (readonly [name: unknown, value: unknown])[]): TemplateResult {
  const given = rows.filter(([, value]) => value !== undefined && value !== null && value !== '');
  return html`<dl class="facts">
    ${given.map(
      ([name, value]) =>
        html`<div>
          <dt>${name}</dt>
          <dd>${value}</dd>
        </div>`,
    )}
  </dl>`;
}

export function heading(title: string, intro: string): TemplateResult {
  return html`<div class="grow">
    <h2>${title}</h2>
    <p class="muted">${intro}</p>
  </div>`;
}

export function section(title: string, content: unknown): TemplateResult {
  return html`<section class="stack tight" part="section">
    <h3>${title}</h3>
    ${content}
  </section>`;
}
