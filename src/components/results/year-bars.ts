import { html, type TemplateResult } from 'lit';
import type { Text } from '../text/text.js';

/** Hectares by year as bars, with the years between the first and the last filled in. */
export function yearBars(text: Text, byYear: Record<string, number>): TemplateResult {
  const years = Object.keys(byYear).map(Number).filter(Number.isInteger);
  const keys: string[] = [];
  for (let year = Math.min(...years); year <= Math.max(...years); year++) keys.push(String(year));
  if (byYear.undated) keys.push('undated');
  const largest = Math.max(...Object.values(byYear));
  return html`<ul class="bars" part="chart">
    ${keys.map((key) => {
      const area = byYear[key] ?? 0;
      return html`<li>
        <span>${key === 'undated' ? text.say('plot.undated') : key}</span>
        <i .style=${area > 0 ? `width: ${(100 * area) / largest}%` : 'visibility: hidden'}></i>
        <span>${text.hectares(area)}</span>
      </li>`;
    })}
  </ul>`;
}
