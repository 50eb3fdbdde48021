import { html, nothing, type TemplateResult } from 'lit';
import { heading, textField, tickField } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { problem, syntheticBadge } from '../base/notices.js';
import { ANALYSES } from '../results/analyses.js';
import type { Settings } from '../store/project.js';
import { ownLayersGap, ownLayersView } from './own-layers-view.js';
import { shedSettings } from './sheds.js';
import type { View } from './view.js';

function mapChoices(view: View): TemplateResult {
  const { text, session } = view;
  const { maps, stack } = session.project.settings;
  const choice = (value: Settings['maps'], label: unknown, hint: string): TemplateResult =>
    html`<div class="choice" data-maps=${value}>
      ${tickField({
        name: 'maps',
        type: 'radio',
        label: html`<strong>${label}</strong>`,
        hint,
        value: maps === value,
        change: () => session.configure({ maps: value }),
      })}
      ${value === 'own' && maps === 'own' ? ownLayersView(view) : nothing}
    </div>`;
  const loaded = typeof stack === 'string' ? null : stack;
  const title = html`${loaded?.name ?? text.say('check.site')} ${loaded?.synthetic ? syntheticBadge(text) : nothing}`;
  return html`<section class="card">
    <h2 id="maps">${text.say('check.maps')}</h2>
    <div class="stack tight" role="radiogroup" aria-labelledby="maps">
      ${stack ? choice('stack', title, text.say(loaded?.synthetic ? 'app.synthetic' : 'check.site-hint')) : nothing}
      ${choice('public', text.say('check.public'), text.say('check.public-hint'))}
      ${choice('own', text.say('check.own'), text.say('check.own-hint'))}
    </div>
  </section>`;
}

function questions({ text, session }: View): TemplateResult {
  const { from, to, analyses } = session.project.settings;
  const analysis = (name: (typeof ANALYSES)[number]): TemplateResult =>
    tickField({
      name,
      label: html`<strong>${text.say(`analysis.${name}`)}</strong>`,
      hint: text.say(`analysis.${name}-hint`),
      value: analyses.includes(name),
      change: (on) =>
        session.configure({ analyses: ANALYSES.filter((each) => (each === name ? on : analyses.includes(each))) }),
    });
  return html`<section class="card">
      <h2>${text.say('check.period')}</h2>
      <div class="fields">
        ${textField({
          name: 'from',
          type: 'date',
          label: text.say('check.from'),
          hint: text.say('check.from-hint'),
          value: from,
          change: (day) => session.configure({ from: day || '2021-01-01' }),
        })}
        ${textField({
          name: 'to',
          type: 'date',
          label: text.say('check.to'),
          hint: text.say('check.to-hint'),
          value: to,
          change: (day) => session.configure({ to: day }),
        })}
      </div>
    </section>
    <section class="card">
      ${heading(text.say('check.also'), text.say('check.also-hint'))}
      <div class="fields">${ANALYSES.map(analysis)}</div>
    </section>`;
}

export function checkStep(view: View): TemplateResult {
  const { text, session, screening } = view;
  const { plots, facilities, settings, check } = session.project;
  const gap = settings.maps === 'own' ? ownLayersGap(view) : undefined;
  const given = plots.filter(({ properties }) => properties.facility_id === undefined).length;
  const counts = [
    given > 0 && text.say('plots', { count: given }),
    facilities.length > 0 && text.say('facilities', { count: facilities.length }),
  ];
  const { job } = screening;
  return html`<div class="page stack">
    ${job.error ? problem(text, text.say('failed.check'), job.error) : nothing} ${mapChoices(view)}
    ${shedSettings(view)} ${questions(view)}
    <div class="onward row">
      <p class="grow" role="status">
        ${
          gap ??
          html`<strong>${counts.filter(Boolean).join(', ')}</strong>
            ${check ? html`<span class="muted">· ${text.say('check.replaces')}</span>` : nothing}`
        }
      </p>
      <button class="button primary large" name="start" ?disabled=${Boolean(gap)} @click=${screening.start}>
        ${text.say('check.start')}${icon('next')}
      </button>
    </div>
  </div>`;
}
