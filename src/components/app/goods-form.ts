import { html, nothing, type TemplateResult } from 'lit';
import { memo } from '../../core/collections.js';
import type { Goods } from '../../reports/pack/types.js';
import { textField } from '../base/fields.js';
import { icon } from '../base/icons.js';
import type { PlotFeature } from '../results/outcome.js';
import type { StatementFields } from './statement-fields.js';

const MOST_SUGGESTED = 10;

/** The goods that the plots name, as a start for the user. */
function goodsOf(plots: readonly PlotFeature[]): Goods[] {
  const byCode = new Map<string | undefined, Goods>();
  for (const { properties } of plots) {
    const { hs_code: code, product_trade_name: name } = properties.eudr_payload ?? {};
    memo(byCode, code ?? undefined, () => ({ hsHeading: code ?? undefined, descriptionOfGoods: name ?? undefined }));
  }
  return [...byCode.values()].slice(0, MOST_SUGGESTED);
}

function goodsLine(fields: StatementFields, goods: Goods, at: number): TemplateResult {
  const { text } = fields;
  const path = `commodities.${at}`;
  const all = (): Goods[] => fields.statement.commodities ?? [];
  const set = (changes: Goods): void => fields.change({ commodities: all().with(at, { ...all()[at], ...changes }) });
  const field = (key: 'hsHeading' | 'descriptionOfGoods' | 'netWeight'): TemplateResult =>
    textField({
      ...fields.about(`${path}.${key}`, `statement.${key}`),
      type: key === 'netWeight' ? 'number' : 'text',
      value: goods[key]?.toString(),
      change: (value) => set({ [key]: key === 'netWeight' && value ? Number(value) : value || undefined }),
    });
  const species = (key: 'scientificName' | 'commonName'): TemplateResult =>
    textField({
      ...fields.about(`${path}.speciesInfo.0.${key}`, `statement.${key}`),
      value: goods.speciesInfo?.[0]?.[key],
      change: (value) => set({ speciesInfo: [{ ...all()[at].speciesInfo?.[0], [key]: value }] }),
    });
  const isWood = goods.speciesInfo ?? fields.lacks(`${path}.speciesInfo`);
  const name = text.say('statement.line', { number: at + 1 });
  return html`<div class="row goods" role="group" aria-label=${name}>
    <div class="fields grow">
      ${field('hsHeading')} ${field('descriptionOfGoods')} ${field('netWeight')}
      ${isWood ? [species('scientificName'), species('commonName')] : nothing}
    </div>
    <button
      class="button quiet square"
      aria-label=${text.say('remove', { name })}
      @click=${() => fields.change({ commodities: all().toSpliced(at, 1) })}
    >
      ${icon('remove')}
    </button>
  </div>`;
}

export function goodsForm(fields: StatementFields): TemplateResult {
  const { text, session } = fields;
  const lines = fields.statement.commodities ?? [];
  const add = (): void =>
    fields.change({ commodities: lines.length > 0 ? [...lines, {}] : goodsOf(session.project.plots) });
  const hint = text.say(fields.lacks('commodities') ? 'statement.goods-lacking' : 'statement.goods-from-file');
  return html`<fieldset class="stack">
    <legend><h3>${text.say('statement.goods')}</h3></legend>
    ${lines.length > 0 ? lines.map((goods, at) => goodsLine(fields, goods, at)) : html`<p class="muted">${hint}</p>`}
    <div>
      <button class="button" name="add-goods" @click=${add}>${icon('plus')}${text.say('statement.add-goods')}</button>
    </div>
  </fieldset>`;
}
