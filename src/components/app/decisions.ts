import { html, nothing, type TemplateResult } from 'lit';
import { CONCERNS } from '../../reports/pack/concerns.js';
import type { Action, Concern, Decision, ReviewedPlot, StatementReview } from '../../reports/pack/types.js';
import { heading, valueOf } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { libraryText, notice } from '../base/notices.js';
import type { Text } from '../text/text.js';
import type { View } from './view.js';

interface Toggle {
  action: Action;
  label: string;
  disabled?: boolean;
}

/** Pressing the chosen one again takes the choice back. */
function toggles(
  name: string,
  options: Toggle[],
  chosen: Action | null | undefined,
  choose: (action?: Action) => void,
): TemplateResult {
  return html`<div class="toggles" role="group" aria-label=${name}>
    ${options.map(
      ({ action, label, disabled }) =>
        html`<button
          class="button"
          value=${action}
          aria-pressed=${action === chosen}
          ?disabled=${disabled}
          @click=${() => choose(action === chosen ? undefined : action)}
        >
          ${action === chosen ? icon('check') : nothing}${label}
        </button>`,
    )}
  </div>`;
}

function concernBadge(text: Text, kind: Concern): TemplateResult {
  return html`<span class="badge" data-tone=${kind === 'invalid' ? 'error' : kind}
    >${text.say(`concern.${kind}`)}</span
  >`;
}

function plotRow({ text, session }: View, plot: ReviewedPlot): TemplateResult {
  const { index, plotid, concerns, canInclude, changes } = plot;
  const own = session.project.review.decisions.find((decision) => decision.index === index);
  const modelled = concerns.some(({ kind }) => kind === 'modelled');
  const decide = (action: Action | undefined, note = own?.note): void => {
    const { review } = session.project;
    const others = review.decisions.filter((decision) => decision.index !== index);
    const confirmed = (modelled && action === 'include') || undefined;
    const made: Decision[] = action
      ? [{ plotid, index, action, note, confirmed, concerns: concerns.map(({ kind }) => kind) }]
      : [];
    session.update({ review: { ...review, decisions: [...others, ...made] } });
  };
  const show = (): void => {
    session.look({ selected: index, filter: null });
    session.update({ step: 'results' });
  };
  const note = html`<input
    placeholder=${text.say('decide.note')}
    aria-label="${text.say('decide.note')}: ${plotid}"
    .value=${own?.note ?? ''}
    @change=${(event: Event) => decide(own?.action, valueOf(event))}
  />`;
  const options: Toggle[] = [
    { action: 'exclude', label: text.say('decide.exclude') },
    { action: 'include', label: text.say(modelled ? 'decide.confirm' : 'decide.include'), disabled: !canInclude },
  ];
  return html`<div class="decision" data-plot=${plotid}>
    <div class="stack tight grow">
      <div class="row">
        <button class="link" title=${text.say('decide.show')} @click=${show}><bdi>${plotid}</bdi></button>
        ${concerns.map(({ kind }) => concernBadge(text, kind))}
      </div>
      <small>
        ${[...concerns.map(({ message }) => message), ...changes].map((message) => html`${libraryText(message)} `)}
        ${canInclude ? nothing : html`<strong>${text.say('decide.cannot')}</strong>`}
      </small>
      ${own ? note : nothing}
    </div>
    ${toggles(plotid, options, plot.action, (action) => decide(action))}
  </div>`;
}

function concernGroup(view: View, kind: Concern, plots: ReviewedPlot[]): TemplateResult {
  const { text, session, pages } = view;
  const open = plots.filter(({ action }) => action === null).length;
  const decideAll = (action?: Action): void => {
    const { review } = session.project;
    const others = Object.entries(review.decideAll).filter(([concern]) => concern !== kind);
    session.update({
      review: { ...review, decideAll: Object.fromEntries(action ? [...others, [kind, action]] : others) },
    });
  };
  const disabled = kind === 'modelled' || kind === 'geocoded' || !plots.some(({ canInclude }) => canInclude);
  const options: Toggle[] = [
    { action: 'exclude', label: text.say('decide.exclude-all') },
    { action: 'include', label: text.say('decide.include-all'), disabled },
  ];
  return html`<li class="stack tight" data-concern=${kind}>
    <div class="decision">
      <div class="grow">
        <div class="row">${concernBadge(text, kind)}<strong>${text.say('plots', { count: plots.length })}</strong></div>
        <small>${text.say(`meaning.${kind}`)}</small>
      </div>
      ${toggles(text.say(`concern.${kind}`), options, session.project.review.decideAll[kind], decideAll)}
    </div>
    <details>
      <summary>
        ${text.say('decide.each')}
        <span class="muted">· ${open > 0 ? text.say('decide.open', { count: open }) : text.say('decide.done')}</span>
      </summary>
      ${pages.list(text, kind, plots, 10, (plot) => plotRow(view, plot))}
    </details>
  </li>`;
}

const grouped = new WeakMap<StatementReview, [Concern, ReviewedPlot[]][]>();

/** The plots that go in or stay out only by the user's word. */
export function decisions(view: View, review: StatementReview): TemplateResult {
  const { text } = view;
  const having = (concern: Concern): ReviewedPlot[] =>
    review.plots.filter(({ concerns }) => concerns.some(({ kind }) => kind === concern));
  const groups = grouped.get(review) ?? CONCERNS.map((kind): [Concern, ReviewedPlot[]] => [kind, having(kind)]);
  grouped.set(review, groups);
  const list = html`<ul class="list concerns">
    ${groups.map(([kind, plots]) => (plots.length > 0 ? concernGroup(view, kind, plots) : nothing))}
  </ul>`;
  return html`<section class="card">
    ${heading(text.say('decide.title'), text.say('decide.intro'))}
    ${review.plots.length > 0 ? list : notice('success', text.say('decide.none'))}
  </section>`;
}
