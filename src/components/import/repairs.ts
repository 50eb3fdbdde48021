import type { Geometry } from 'geojson';
import { html, type TemplateResult } from 'lit';
import type { PlotChange } from '../../plots/repair/types.js';
import { heading } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { libraryText } from '../base/notices.js';
import type { Pages } from '../base/pages.js';
import { issueTitle } from '../results/issues.js';
import { frameAround, mercatorBox, ringsOf, svgPath } from '../results/outline.js';
import type { Text } from '../text/text.js';

const SIDE = 64;

function thumbnail(geometry: Geometry, tone: string, label: string): TemplateResult {
  const path = svgPath(ringsOf(geometry), frameAround(mercatorBox(geometry), SIDE, SIDE, 0.8));
  return html`<svg class="thumbnail" data-tone=${tone} viewBox="0 0 ${SIDE} ${SIDE}" role="img" aria-label=${label}>
    <path d=${path}></path>
  </svg>`;
}

/** Each repair on offer, before and after. None is made until it is accepted. */
export function repairList(
  text: Text,
  pages: Pages,
  changes: PlotChange[],
  repaired: readonly number[],
  accept: (indexes: number[]) => void,
): TemplateResult {
  const accepted = new Set(repaired);
  const all = changes.every(({ index }) => accepted.has(index));
  const row = (change: PlotChange): TemplateResult => {
    const done = accepted.has(change.index);
    const toggle = (): void =>
      accept(done ? repaired.filter((index) => index !== change.index) : [...repaired, change.index]);
    return html`<div class="row repair">
      ${thumbnail(change.before, 'error', text.say('repairs.before'))}${icon('next')}
      ${thumbnail(change.after, 'success', text.say('repairs.after'))}
      <div class="grow">
        <strong
          ><bdi>${change.plotid}</bdi>:
          ${[...new Set(change.repairs.map(({ code }) => issueTitle(text, code)))].join(', ')}</strong
        >
        ${change.repairs.map(({ message }) => html`<p class="muted">${libraryText(message)}</p>`)}
        <p>${text.hectares(change.area_before)} → ${text.hectares(change.area_after)}</p>
      </div>
      <span class="badge" data-tone="success" ?hidden=${!done}>${text.say('repairs.accepted')}</span>
      <button class="button" @click=${toggle}>
        ${text.say(done ? 'repairs.undo' : 'repairs.accept')}<span class="unseen">${change.plotid}</span>
      </button>
    </div>`;
  };
  return html`<section class="card" part="repairs">
    <div class="row">
      ${heading(text.say('repairs.title', { count: changes.length }), text.say('repairs.intro'))}
      <button class="button" name="accept-all" @click=${() => accept(all ? [] : changes.map(({ index }) => index))}>
        ${text.say(all ? 'repairs.undo-all' : 'repairs.accept-all')}
      </button>
    </div>
    ${pages.list(text, 'repairs', changes, 5, row)}
  </section>`;
}
