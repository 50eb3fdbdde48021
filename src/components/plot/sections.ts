import { html, nothing, type TemplateResult } from 'lit';
import { textOf } from '../../plots/text/fold.js';
import type { LayerStack } from '../../screening/stack/types.js';
import { facts, section } from '../base/fields.js';
import { libraryText } from '../base/notices.js';
import { issueTitle } from '../results/issues.js';
import { knownLoss, outcomeOf, outcomeSymbol, type PlotFeature, type PlotProperties } from '../results/outcome.js';
import { yearBars } from '../results/year-bars.js';
import type { Text } from '../text/text.js';

export function verdict(text: Text, plot: PlotFeature): TemplateResult {
  const outcome = outcomeOf(plot);
  const { reason, incomplete, unread_layers: unread = [] } = plot.properties;
  const missing = html`<p><strong>${text.say('plot.unread', { layers: unread.join(', ') })}</strong></p>`;
  return html`<div class="verdict stack tight" part="reason" data-tone=${outcome}>
    <h3 class="row">${outcomeSymbol(outcome)}${text.say(`outcome.${outcome}`)}</h3>
    ${reason ? html`<p>${libraryText(reason)}</p>` : nothing} ${incomplete && unread.length > 0 ? missing : nothing}
    <small>${text.say(`meaning.${outcome}`)}</small>
  </div>`;
}

export function figures(text: Text, plot: PlotFeature): TemplateResult {
  const { properties } = plot;
  const {
    area,
    area_source: source,
    confidence,
    agreement,
    deforestation_start: start,
    deforestation_end: end,
  } = properties;
  const part = (hectares: number | null | undefined): string | null => {
    if (hectares === null || hectares === undefined) return null;
    return `${text.hectares(hectares)}${hectares > 0 && area ? ` (${text.percent(hectares / area)})` : ''}`;
  };
  const how = source && source !== 'measured' ? html`<small>${text.say(`plot.area-${source}`)}</small>` : nothing;
  return facts([
    [text.say('plot.area'), area == null ? null : html`${text.hectares(area)}${how}`],
    [text.say('plot.forest'), part(properties.forest_area)],
    [text.say('plot.loss'), knownLoss(plot) === null ? text.say('figure.none') : part(knownLoss(plot))],
    [text.say('plot.when'), start && end && `${text.date(start)} – ${text.date(end)}`],
    [text.say('column.confidence'), confidence && text.say(`confidence.${confidence}`)],
    [text.say('plot.agreement'), agreement == null ? null : text.percent(agreement, 0)],
    [text.say('plot.unobserved'), properties.unobserved_area ? part(properties.unobserved_area) : null],
    [text.say('plot.last-observed'), properties.last_observed && text.date(properties.last_observed)],
  ]);
}

export function lossByYear(
  text: Text,
  { loss_by_year: recent, earlier_loss_by_year: earlier }: PlotProperties,
): unknown {
  const chart = (title: string, byYear: Record<string, number> = {}): unknown =>
    Object.values(byYear).some((area) => area > 0) ? section(title, yearBars(text, byYear)) : nothing;
  return [chart(text.say('plot.by-year'), recent), chart(text.say('plot.earlier'), earlier)];
}

export function layerSayings(text: Text, properties: PlotProperties, stack: LayerStack | undefined): unknown {
  const rows = Object.entries(properties.layers ?? {}).map(
    ([id, { area, observed_area: observed, version, credit }]) => {
      const role = stack?.layers.find((layer) => layer.id === id)?.role;
      const about = [role && text.lookUp(`role.${role}`), version, credit].filter(Boolean).join(' · ');
      const unread = properties.unread_layers?.includes(id);
      const saying = unread
        ? text.say('plot.layer-unread')
        : observed
          ? text.hectares(area)
          : text.say('cover.no-data');
      const sampled = properties.sampled_layers?.includes(id)
        ? html`<small>${text.say('plot.sampled')}</small>`
        : nothing;
      return [html`<strong>${id}</strong><small>${about}</small>`, html`${saying}${sampled}`] as const;
    },
  );
  return rows.length > 0 ? section(text.say('plot.layers'), facts(rows)) : nothing;
}

export function issuesAndRepairs(text: Text, { issues = [], repairs = [], notes = [] }: PlotProperties): unknown {
  const items = [
    ...issues.map(
      ({ code, severity, message }) =>
        html`<li>
          <span class="badge" data-tone=${severity}>${text.say(`severity.${severity}`)}</span>
          <strong>${issueTitle(text, code)}</strong>
          <p class="muted">${libraryText(message)}</p>
        </li>`,
    ),
    ...repairs.map(
      ({ message, area_before: before, area_after: after }) =>
        html`<li>
          <span class="badge" data-tone="success">${text.say('plot.changed')}</span>
          ${text.hectares(before)} → ${text.hectares(after)}
          <p class="muted">${libraryText(message)}</p>
        </li>`,
    ),
    ...notes.map((note) => html`<li class="muted">${libraryText(note)}</li>`),
  ];
  return items.length > 0
    ? section(
        text.say('column.issues'),
        html`<ul class="stack tight">
          ${items}
        </ul>`,
      )
    : nothing;
}

export function fileColumns(text: Text, { metadata = {} }: PlotProperties): unknown {
  const shown = (value: unknown): string =>
    value && typeof value === 'object' ? JSON.stringify(value) : textOf(value);
  const rows = Object.entries(metadata).map(([name, value]) => [name, shown(value)] as const);
  if (rows.length === 0) return nothing;
  return html`<details>
    <summary>${text.say('plot.columns')}</summary>
    ${facts(rows)}
  </details>`;
}
