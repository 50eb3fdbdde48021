import { css, html } from 'lit';

const COLOURS = [
  'surface',
  'text',
  'muted',
  'accent',
  'critical',
  'non-critical',
  'clear',
  'unassessed',
  'forest',
  'loss',
  'other-loss',
  'no-data',
  'land',
  'sea',
] as const;

/** The theme's colours, resolved for a canvas. */
export type Palette = Record<(typeof COLOURS)[number], string>;

/**
 * Unseen elements that hold the colours. No event tells of a new theme or variable, but the end of a transition does:
 * listen for `transitionend` around them.
 */
export const swatches = html`<span class="swatches" aria-hidden="true">
  ${COLOURS.map((name) => html`<i .style=${`color: var(--_${name})`}></i>`)}
</span>`;

export const swatchStyles = css`
  .swatches i {
    position: absolute;
    transition: color 1ms;
    forced-color-adjust: none;
  }
`;

export function readPalette(root: ParentNode): Palette {
  const colours = [...root.querySelectorAll('.swatches i')].map((swatch) => getComputedStyle(swatch).color);
  return Object.fromEntries(COLOURS.map((name, index) => [name, colours[index]])) as Palette;
}
