import { html, nothing, type TemplateResult } from 'lit';
import { syntheticBadge } from '../base/notices.js';
import { coverKey } from '../results/cover.js';
import { outcomeSymbol, OUTCOMES } from '../results/outcome.js';
import type { Text } from '../text/text.js';
import type { PlotIndex } from './plot-index.js';

interface Shown {
  index: PlotIndex;
  cover: boolean;
  sheds: boolean;
  synthetic: boolean;
  credits: string[];
}

export function legend(text: Text, { index, cover, sheds, synthetic, credits }: Shown): TemplateResult {
  const outcomes = OUTCOMES.filter((_, code) => index.outcomes.includes(code));
  const notes = [...credits, text.say('map.outlines'), ...(outcomes.length > 1 ? [text.say('map.crowded')] : [])];
  return html`<div class="footer">
    <ul class="key" part="legend" aria-label=${text.say('map.legend')}>
      ${synthetic ? html`<li>${syntheticBadge(text)}</li>` : nothing}
      ${outcomes.map((outcome) => html`<li>${outcomeSymbol(outcome)}${text.say(`outcome.${outcome}`)}</li>`)}
      ${index.modelled ? html`<li><i class="patch modelled"></i>${text.say('modelled')}</li>` : nothing}
      ${sheds ? html`<li><i class="patch shed"></i>${text.say('sheds.shed')}</li>` : nothing}
      ${cover ? coverKey(text) : nothing}
    </ul>
    <p class="credits" part="credits">${notes.join(' · ')}</p>
  </div>`;
}
