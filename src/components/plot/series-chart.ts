import { html, svg, type TemplateResult } from 'lit';
import type { NdviDate } from '../../imagery/ndvi/types.js';
import type { Text } from '../text/text.js';

const [WIDTH, HEIGHT] = [340, 150];
const [LEFT, RIGHT, TOP, BOTTOM] = [28, WIDTH - 8, 8, HEIGHT - 20];
/** A date with less of the plot clear than this is a hollow dot, off the line. */
const MOSTLY_CLEAR = 0.5;

export type Seen = NdviDate & { mean: number };

/** The vegetation index over whole years, with the regulation's cut-off marked. */
export function seriesChart(text: Text, dates: Seen[]): TemplateResult {
  const first = parseInt(dates[0].date);
  const years = Array.from({ length: parseInt(dates[dates.length - 1].date) - first + 1 }, (_, at) => first + at);
  const [start, end] = [Date.UTC(first, 0), Date.UTC(first + years.length, 0)];
  const lowest = dates.some(({ mean }) => mean < 0) ? -1 : 0;
  const x = (time: number): number => LEFT + ((RIGHT - LEFT) * (time - start)) / (end - start);
  const y = (value: number): number => BOTTOM - ((BOTTOM - TOP) * (value - lowest)) / (1 - lowest);
  const level = (value: number): TemplateResult =>
    svg`<line x1=${LEFT} x2=${RIGHT} y1=${y(value)} y2=${y(value)}></line>
      <text x=${LEFT - 5} y=${y(value) + 4} text-anchor="end">${text.number(value, 1)}</text>`;
  const year = (number: number): TemplateResult =>
    svg`<line class=${number === 2021 ? 'cut-off' : ''} x1=${x(Date.UTC(number, 0))} x2=${x(Date.UTC(number, 0))} y1=${TOP} y2=${BOTTOM}></line>
      <text x=${x(Date.UTC(number, 6))} y=${HEIGHT - 5} text-anchor="middle">${years.length > 8 ? `’${number % 100}` : number}</text>`;
  const describe = ({ date, mean, clear }: Seen): string =>
    text.say('imagery.point', { date: text.date(date), mean: text.number(mean, 2), clear: text.percent(clear, 0) });
  const dot = (seen: Seen): TemplateResult =>
    svg`<circle class=${seen.clear < MOSTLY_CLEAR ? 'cloudy' : ''} cx=${x(Date.parse(seen.date))} cy=${y(seen.mean)} r="2.6">
      <title>${describe(seen)}</title>
    </circle>`;
  const line = dates
    .filter(({ clear }) => clear >= MOSTLY_CLEAR)
    .map(({ date, mean }) => `${x(Date.parse(date))},${y(mean)}`);
  return html`<figure>
    <svg
      class="series"
      part="chart"
      viewBox="0 0 ${WIDTH} ${HEIGHT}"
      role="img"
      aria-label=${text.say('imagery.chart')}
    >
      ${[lowest, (1 + lowest) / 2, 1].map(level)} ${years.map(year)}
      <polyline points=${line.join(' ')}></polyline>
      ${dates.map(dot)}
    </svg>
    <ul class="unseen">
      ${dates.map((seen) => html`<li>${describe(seen)}</li>`)}
    </ul>
    <figcaption><small>${text.say('imagery.caption')}</small></figcaption>
  </figure>`;
}
