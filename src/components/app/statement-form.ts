import { html, nothing, type TemplateResult } from 'lit';
import { memo } from '../../core/collections.js';
import type { Goods, Party, Statement, StatementReview } from '../../reports/pack/types.js';
import { selectField, textField, tickField } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { libraryText } from '../base/notices.js';
import type { PlotFeature } from '../results/outcome.js';
import type { MessageKey } from '../text/text.js';
import type { View } from './view.js';

/** The goods that the plots name, as a start for the user. */
function goodsOf(plots: readonly PlotFeature[]): Goods[] {
  const byCode = new Map<string | undefined, Goods>();
  for (const { properties } of plots) {
    const { hs_code: code, product_trade_name: name } = properties.eudr_payload ?? {};
    memo(byCode, code ?? undefined, () => ({ hsHeading: code ?? undefined, descriptionOfGoods: name ?? undefined }));
  }
  return [...byCode.values()].slice(0, 10);
}

/** What only the operator knows. A field that the EU needs says so while it is empty. */
export function statementForm({ text, session }: View, review: StatementReview | undefined): TemplateResult {
  const { statement } = session.project.review;
  const change = (changes: Partial<Statement>): void => {
    const { review: latest } = session.project;
    session.update({ review: { ...latest, statement: { ...latest.statement, ...changes } } });
  };
  const about = (path: string, label: MessageKey): { name: string; label: string; hint: unknown; invalid: boolean } => {
    const refusal = review?.refused.find(({ field }) => field === path);
    const needed = review?.missing.some(({ field }) => path === field || path.startsWith(`${field}.`));
    const hint = refusal ? libraryText(refusal.message.replace(path, 'It')) : needed && text.say('statement.needed');
    return { name: path, label: text.say(label), hint, invalid: Boolean(refusal) };
  };
  const party = (role: 'operator' | 'representedOperator'): TemplateResult[] =>
    (['name', 'address', 'country', 'eori', 'email'] satisfies (keyof Party)[]).map((key) =>
      textField({
        ...about(`${role}.${key}`, `statement.${key}`),
        value: statement[role]?.[key],
        change: (value) => change({ [role]: { ...session.project.review.statement[role], [key]: value } }),
      }),
    );
  const plain = (
    key: 'internalReferenceNumber' | 'countryOfActivity' | 'borderCrossCountry' | 'producerName' | 'comment',
  ): TemplateResult =>
    textField({
      ...about(key, `statement.${key}`),
      value: statement[key],
      change: (value) => change({ [key]: value }),
    });

  const goods = statement.commodities ?? [];
  const line = (item: Goods, at: number): TemplateResult => {
    const set = (changes: Goods): void =>
      change({
        commodities: session.project.review.statement.commodities?.map((each, index) =>
          index === at ? { ...each, ...changes } : each,
        ),
      });
    const field = (key: 'hsHeading' | 'descriptionOfGoods' | 'netWeight'): ReturnType<typeof about> =>
      about(`commodities.${at}.${key}`, `statement.${key}`);
    const species = (key: 'scientificName' | 'commonName'): TemplateResult =>
      textField({
        ...about(`commodities.${at}.speciesInfo.0.${key}`, `statement.${key}`),
        value: item.speciesInfo?.[0]?.[key],
        change: (value) => set({ speciesInfo: [{ ...item.speciesInfo?.[0], [key]: value }] }),
      });
    const isWood =
      item.speciesInfo ?? review?.missing.some(({ field: path }) => path === `commodities.${at}.speciesInfo`);
    const name = text.say('statement.line', { number: at + 1 });
    return html`<li class="row goods" role="group" aria-label=${name}>
      <div class="fields grow">
        ${textField({ ...field('hsHeading'), value: item.hsHeading, change: (hsHeading) => set({ hsHeading }) })}
        ${textField({ ...field('descriptionOfGoods'), value: item.descriptionOfGoods, change: (descriptionOfGoods) => set({ descriptionOfGoods }) })}
        ${textField({ ...field('netWeight'), type: 'number', value: item.netWeight?.toString(), change: (value) => set({ netWeight: value ? Number(value) : undefined }) })}
        ${isWood ? [species('scientificName'), species('commonName')] : nothing}
      </div>
      <button
        class="button quiet square"
        aria-label=${text.say('remove', { name })}
        @click=${() => change({ commodities: goods.filter((each) => each !== item) })}
      >
        ${icon('remove')}
      </button>
    </li>`;
  };
  const addGoods = (): void =>
    change({ commodities: goods.length > 0 ? [...goods, {}] : goodsOf(session.project.plots) });
  const goodsMissing = review?.missing.some(({ field }) => field.startsWith('commodities'));
  const represents = statement.operatorRole === 'REPRESENTATIVE_OPERATOR';

  return html`<section class="card">
    <div>
      <h2>${text.say('statement.fields')}</h2>
      <p class="muted">${text.say('statement.fields-hint')}</p>
    </div>
    <fieldset class="stack">
      <legend><h3>${text.say('statement.operator')}</h3></legend>
      <div class="fields">${party('operator')}</div>
      ${tickField({ name: 'operatorRole', label: text.say('statement.represents'), value: represents, change: (on) => change({ operatorRole: on ? 'REPRESENTATIVE_OPERATOR' : undefined, representedOperator: undefined }) })}
    </fieldset>
    <fieldset ?hidden=${!represents}>
      <legend><h3>${text.say('statement.represented')}</h3></legend>
      <div class="fields">${represents ? party('representedOperator') : nothing}</div>
    </fieldset>
    <fieldset class="stack">
      <legend><h3>${text.say('statement.activity')}</h3></legend>
      <div class="fields">
        ${selectField<string>({
          ...about('activityType', 'statement.activityType'),
          value: statement.activityType,
          choices: [
            ['', '…'],
            ...(['IMPORT', 'EXPORT', 'DOMESTIC'] as const).map((type) => [type, text.say(`activity.${type}`)] as const),
          ],
          change: (type) => change({ activityType: (type || undefined) as Statement['activityType'] }),
        })}
        ${plain('countryOfActivity')} ${plain('borderCrossCountry')} ${plain('internalReferenceNumber')}
        ${plain('producerName')} ${plain('comment')}
      </div>
      ${tickField({ name: 'geoLocationConfidential', label: text.say('statement.confidential'), value: statement.geoLocationConfidential, change: (on) => change({ geoLocationConfidential: on }) })}
    </fieldset>
    <fieldset class="stack tight">
      <legend><h3>${text.say('statement.goods')}</h3></legend>
      ${
        goods.length > 0
          ? html`<ul class="list" role="none">
              ${goods.map(line)}
            </ul>`
          : html`<p class="muted">
              ${text.say(goodsMissing ? 'statement.goods-lacking' : 'statement.goods-from-file')}
            </p>`
      }
      <div>
        <button class="button" name="add-goods" @click=${addGoods}>
          ${icon('plus')}${text.say('statement.add-goods')}
        </button>
      </div>
    </fieldset>
  </section>`;
}
