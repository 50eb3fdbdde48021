import type { Geometry } from 'geojson';
import { html, nothing, svg, type TemplateResult } from 'lit';
import type { PlotFeature } from '../results/outcome.js';
import { frameAround, mercatorBox, ringsOf, svgPath, toDegrees, type Frame } from '../results/outline.js';
import type { Text } from '../text/text.js';

const WIDTH = 600;
const HEIGHT = 400;
/** Even the smallest plot is shown with this many metres of its surroundings. */
const LEAST_METRES = 300;

export function frameOf({ geometry, properties }: PlotFeature): Frame | null {
  const box = geometry && mercatorBox(geometry, properties.area);
  return box && Number.isFinite(box[0]) ? frameAround(box, WIDTH, HEIGHT, 0.55, LEAST_METRES) : null;
}

function scaleBar(text: Text, { box }: Frame): TemplateResult {
  const [, south, , north] = toDegrees(box);
  const across = (box[2] - box[0]) * Math.cos((((south + north) / 2) * Math.PI) / 180);
  const power = 10 ** Math.floor(Math.log10(across / 3));
  const metres = power * ([5, 2].find((step) => step * power <= across / 3) ?? 1);
  const label = metres < 1000 ? `${text.number(metres)} m` : `${text.number(metres / 1000)} km`;
  return html`<span class="scale" .style=${`width: ${(100 * metres) / across}%`}>${label}</span>`;
}

/** A canvas with the plot's outline over it. With `evidence`, what lies outside is paler and there is a scale. */
export function framedPicture(
  text: Text,
  plot: PlotFeature,
  { label, canvas, evidence }: { label: string; canvas: unknown; evidence: boolean },
): TemplateResult {
  const frame = frameOf(plot) as Frame;
  const outline = svgPath(ringsOf(plot.geometry as Geometry, plot.properties.area), frame);
  const veil = svg`<path class="veil" d="M0 0H${WIDTH}V${HEIGHT}H0z${outline}"></path>`;
  return html`<div class="picture" part="picture" role="img" aria-label=${label}>
    ${canvas}
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}">
      ${evidence ? veil : nothing}
      <path class="halo" d=${outline}></path>
      <path d=${outline}></path>
    </svg>
    ${evidence ? scaleBar(text, frame) : nothing}
  </div>`;
}
