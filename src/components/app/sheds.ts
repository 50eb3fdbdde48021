import { html, nothing, type TemplateResult } from 'lit';
import { supplySheds } from '../../screening/analyses/public.js';
import type { ShedFeature } from '../../screening/analyses/sheds/types.js';
import type { CheckOptions } from '../../screening/check.js';
import { facts, heading, selectField, textField } from '../base/fields.js';
import { filePicker } from '../base/files.js';
import { libraryText, notice } from '../base/notices.js';
import { commodityChoices } from '../import/options.js';
import type { Check, Settings } from '../store/project.js';
import type { Session } from './session.js';
import type { View } from './view.js';

/** Draws the facilities' supply sheds, unless that is done, and adds the plots found in them to the project's. */
export async function modelSheds(session: Session, options: CheckOptions): Promise<void> {
  const { facilities, sheds, roads, check } = session.project;
  if (facilities.length === 0 || sheds.length > 0 || !check) return;
  const { method, kilometres, minutes, commodity } = check.settings.shed;
  const reach =
    method === 'radius'
      ? { radii: [kilometres * 1000] }
      : { travelTimes: [minutes], roads: roads.length > 0 ? roads : undefined };
  const found = await supplySheds(facilities, { ...options, ...reach, commodityType: commodity || undefined });
  options.signal?.throwIfAborted();
  const latest = session.project.check as Check;
  session.update({
    plots: session.project.plots.concat(found.features),
    sheds: found.sheds,
    check: { ...latest, run: latest.run ?? found.run },
  });
}

export function shedSettings({ text, session }: View): unknown {
  const { facilities, roads, settings } = session.project;
  if (facilities.length === 0) return nothing;
  const { shed } = settings;
  const change = (changes: Partial<Settings['shed']>): void => session.configure({ shed: { ...shed, ...changes } });
  const size = shed.method === 'radius' ? 'kilometres' : 'minutes';
  const roadFile = html`<div class="row">
    ${filePicker({
      label: text.say('sheds.add-roads'),
      multiple: true,
      pick: (files) => session.update({ roads: files }),
    })}
    <span class="muted grow">${roads.map(({ name }) => name).join(', ') || text.say('sheds.roads-hint')}</span>
  </div>`;
  return html`<section class="card">
    ${heading(text.say('sheds.title', { count: facilities.length }), text.say('sheds.intro'))}
    <div class="fields">
      ${selectField({
        name: 'shed-method',
        label: text.say('sheds.method'),
        value: shed.method,
        choices: [
          ['radius', text.say('sheds.radius')],
          ['travel', text.say('sheds.travel')],
        ],
        change: (method) => change({ method }),
      })}
      ${textField({
        name: size,
        type: 'number',
        label: text.say(`sheds.${size}`),
        value: String(shed[size]),
        change: (value) => change({ [size]: Number(value) }),
      })}
      ${selectField({
        name: 'shed-commodity',
        label: text.say('option.commodityType'),
        value: shed.commodity,
        choices: [['', text.say('option.detect')], ...commodityChoices(text)],
        change: (commodity) => change({ commodity }),
      })}
    </div>
    ${shed.method === 'travel' ? roadFile : nothing}
    ${settings.maps === 'public' ? notice('warning', text.say('sheds.need')) : nothing}
  </section>`;
}

function shedRow({ text }: View, { properties: shed }: ShedFeature): TemplateResult {
  const name = shed.facility_name ?? shed.facility_id;
  const figures = facts([
    [text.say('sheds.exposure'), shed.exposure === null ? text.say('figure.none') : text.hectares(shed.exposure)],
    [
      text.say('sheds.plots'),
      shed.plot_count === null ? null : `${text.number(shed.plot_count)} (${text.hectares(shed.plot_area)})`,
    ],
    [text.say('sheds.shed'), shed.area && text.hectares(shed.area)],
    [text.say('sheds.unmapped'), shed.unmapped_area ? text.hectares(shed.unmapped_area) : null],
  ]);
  return html`<strong>${shed.rank ? `${shed.rank}. ` : ''}<bdi>${name}</bdi></strong>
    ${shed.error ? notice('warning', libraryText(shed.error.message)) : figures}
    ${shed.notes.map((note) => html`<p><small>${libraryText(note)}</small></p>`)}`;
}

/** The facilities, the most exposed first. */
export function shedRanking(view: View): unknown {
  const { text, session, pages } = view;
  const { sheds } = session.project;
  if (sheds.length === 0) return nothing;
  return html`<section class="stack tight sheds">
    <h3>${text.say('sheds.ranking')}</h3>
    ${pages.list(text, 'sheds', sheds, 5, (shed) => shedRow(view, shed))}
  </section>`;
}
