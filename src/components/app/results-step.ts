import { html, nothing, type TemplateResult } from 'lit';
import { icon } from '../base/icons.js';
import { dismissButton, folded, notice, problem, progressBar } from '../base/notices.js';
import type { PlotproofEventMap } from '../events.js';
import { countOutcomes, outcomeSymbol, type Outcome, type PlotFeature } from '../results/outcome.js';
import type { Overview } from './overview.js';
import { isDrawn } from './screening.js';
import type { View } from './view.js';

interface Census {
  counts: Record<Outcome, number>;
  /** How many plots lack a layer that could not be read. */
  unread: number;
}

const censuses = new WeakMap<readonly PlotFeature[], Census>();

export function censusOf(plots: readonly PlotFeature[]): Census {
  const census = censuses.get(plots) ?? {
    counts: countOutcomes(plots),
    unread: plots.filter(({ properties }) => properties.unread_layers?.length).length,
  };
  censuses.set(plots, census);
  return census;
}

function tiles({ text, session }: View): TemplateResult {
  const { plots } = session.project;
  const { counts } = censusOf(plots);
  const tile = (outcome: Outcome): TemplateResult => {
    const pressed = session.filter === outcome;
    return html`<button
      class="tile"
      data-tone=${outcome}
      aria-pressed=${pressed}
      title=${text.say(`meaning.${outcome}`)}
      @click=${() => session.look({ filter: pressed ? null : outcome })}
    >
      <span class="name">${outcomeSymbol(outcome)}${text.say(`outcome.${outcome}`)}</span>
      <strong>${text.number(counts[outcome])}</strong>
      <small>${text.percent(counts[outcome] / (plots.length || 1))}</small>
    </button>`;
  };
  return html`<div class="tiles" part="summary" role="group" aria-label=${text.say('table.filter')}>
    ${(['critical', 'non-critical', 'unassessed', 'no deforestation'] as const).map(tile)}
  </div>`;
}

/** Progress, or whatever keeps the results from being whole. */
export function checkStatus({ text, session, screening }: View): unknown {
  const { job } = screening;
  const { plots, facilities, sheds } = session.project;
  const button = (name: string, label: string, act: () => unknown): TemplateResult =>
    html`<button class="button" name=${name} @click=${act}>${label}</button>`;
  if (job.running)
    return html`<div class="card running">
      ${progressBar(text, text.say('results.running'), job.progress, screening.cancel)}
    </div>`;
  if (job.error)
    return problem(
      text,
      text.say('failed.check'),
      job.error,
      button('again', text.say('results.again'), screening.start),
    );
  const count = censusOf(plots).counts.unchecked + (sheds.length === 0 ? facilities.length : 0);
  if (count === 0) return nothing;
  return notice(
    'warning',
    text.say('results.stopped', { count }),
    button('resume', text.say('results.resume'), screening.resume),
  );
}

function warnings({ text, session, screening }: View): unknown {
  const { plots, check } = session.project;
  const { unread } = censusOf(plots);
  const causes = check?.warnings ?? [];
  if (screening.job.running || unread + causes.length === 0) return nothing;
  if (unread === 0)
    return notice('warning', folded(text.say('results.notes', { count: causes.length }), causes, causes.length < 3));
  const isRemote = causes.some((cause) => /https?:\/\//.test(cause));
  const content = html`<strong>${text.say('results.unread', { count: unread })}</strong>
    <p>${text.say(isRemote ? 'advice.unreachable' : 'advice.invalid_file')}</p>
    ${folded(text.say('results.details'), causes, !isRemote)}`;
  return notice(
    'error',
    content,
    html`<button class="button" @click=${screening.start}>${text.say('results.again')}</button>`,
  );
}

function nextDrawnId({ text, session }: View): string {
  const taken = new Set(session.project.plots.map(({ properties }) => properties.plotid));
  for (let number = 1; ; number++) {
    const plotid = text.say('results.drawn', { number: String(number) });
    if (!taken.has(plotid)) return plotid;
  }
}

export interface ResultsOptions {
  overview: Overview;
  imagery: string;
  basemap: string | undefined;
  basemapCredit: string | undefined;
}

export function resultsStep(view: View, { overview, imagery, basemap, basemapCredit }: ResultsOptions): TemplateResult {
  const { text, session, screening } = view;
  const { project, selected, filter, stack, store } = session;
  const { plots, sheds, name } = project;
  const run = project.check?.run ?? undefined;
  const plot = plots[selected ?? -1];
  const close = (event: Event): void => {
    (event.target as Element).closest<HTMLElement>('.scroller')?.focus({ preventScroll: true });
    session.look({ selected: null });
  };
  const erase = (index: number): TemplateResult =>
    html`<button class="button" name="erase" ?disabled=${screening.job.running} @click=${() => screening.erase(index)}>
      ${icon('remove')}${text.say('remove', { name: plot.properties.plotid })}
    </button>`;
  const evidence = html`<plotproof-plot
    .plot=${plot}
    .imagery=${project.settings.imagery ?? imagery}
    .run=${run}
    .layers=${stack}
    .cache=${store.cache}
  >
    <span slot="actions">${dismissButton(text, close)}</span>
    ${selected !== null && plot && isDrawn(plot) ? erase(selected) : nothing}
  </plotproof-plot>`;
  return html`<div
    class="results"
    @plotproof-select=${({ detail }: PlotproofEventMap['plotproof-select']) => session.look({ selected: detail.index })}
    @plotproof-filter=${({ detail }: PlotproofEventMap['plotproof-filter']) => session.look(detail)}
    @plotproof-draw=${({ detail }: PlotproofEventMap['plotproof-draw']) =>
      screening.redraw({ plotid: nextDrawnId(view) }, detail.geometry)}
    @plotproof-edit=${({ detail }: PlotproofEventMap['plotproof-edit']) => screening.redraw(detail, detail.geometry)}
  >
    <div class="head">${checkStatus(view)} ${warnings(view)} ${tiles(view)}</div>
    <plotproof-map
      part="map"
      basemap=${basemap ?? nothing}
      basemap-credit=${basemapCredit ?? nothing}
      .plots=${plots}
      .sheds=${sheds}
      .run=${run}
      .layers=${stack}
      .cache=${store.cache}
      .selected=${selected}
      .filter=${filter}
      .editable=${!screening.job.running}
    ></plotproof-map>
    <plotproof-table
      part="table"
      .plots=${plots}
      .run=${run}
      .selected=${selected}
      .filter=${filter}
      .exportName=${name}
    ></plotproof-table>
    <aside
      class=${plot ? 'side open' : 'side'}
      part="side"
      @keydown=${(event: KeyboardEvent) => event.key === 'Escape' && close(event)}
    >
      <div class="scroller" tabindex="0" role="group" aria-label=${text.say('results.details')}>
        ${plot ? evidence : overview.render(view)}
      </div>
      <button
        class="button primary large"
        name="statement"
        ?disabled=${screening.job.running}
        @click=${() => session.update({ step: 'statement' })}
      >
        ${text.say('results.onward')}${icon('next')}
      </button>
    </aside>
  </div>`;
}
