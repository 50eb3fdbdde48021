import { css } from 'lit';

/** Text, cards, badges and notices. */
export const surfaces = css`
  *,
  *::before,
  *::after {
    box-sizing: border-box;
  }
  h1,
  h2,
  h3,
  p,
  ul,
  ol,
  dl,
  dd,
  figure {
    margin: 0;
    padding: 0;
  }
  ul,
  ol {
    list-style: none;
  }
  h2 {
    font-size: 1.2em;
    font-weight: 650;
    letter-spacing: -0.01em;
  }
  h3 {
    font-size: 1em;
    font-weight: 650;
  }
  h2,
  h3,
  p,
  dd,
  li {
    overflow-wrap: anywhere;
  }
  small {
    font-size: 0.9em;
  }
  small,
  .muted {
    color: var(--_muted);
    font-weight: 400;
  }
  .icon {
    flex: none;
    width: 1.25em;
    height: 1.25em;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.8;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .symbol {
    flex: none;
    width: 0.95em;
    height: 0.95em;
    fill: var(--_tone);
  }
  .unseen {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
  .row {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.6em;
  }
  .grow {
    flex: 1;
    min-width: 0;
  }
  .stack,
  .card {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 1em;
  }
  .stack.tight {
    gap: 0.5em;
  }
  .card {
    padding: 1.35em;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .badge {
    display: inline-flex;
    align-items: center;
    gap: 0.4em;
    padding: 0.12em 0.6em;
    border-radius: 1em;
    background: color-mix(in srgb, var(--_tone) 11%, var(--_surface));
    color: var(--_tone);
    font-size: 0.9em;
    font-weight: 600;
    white-space: nowrap;
  }
  .notice {
    display: flex;
    align-items: start;
    gap: 0.7em;
    padding: 0.75em 1em;
    border: 1px solid color-mix(in srgb, var(--_tone) 35%, var(--_surface));
    border-radius: var(--_radius);
    background: color-mix(in srgb, var(--_tone) 7%, var(--_surface));
    overflow-wrap: anywhere;
  }
  .notice > .icon {
    margin-top: 0.1em;
    color: var(--_tone);
  }
  .notice > .square {
    margin: -0.5em;
  }
  .list > li {
    padding: 0.5em 0;
    border-bottom: 1px solid var(--_border);
  }
  .list > li:last-child {
    border: 0;
  }
  .onward {
    position: sticky;
    bottom: 0.6em;
    padding: 0.7em 0.7em 0.7em 1.35em;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
    box-shadow: var(--_shadow);
  }
  .onward > .notice {
    margin-inline-start: -0.65em;
  }
  .folded p {
    margin-top: 0.3em;
  }
  .onward > p {
    min-width: 12em;
  }
  .facts > div {
    display: flex;
    justify-content: space-between;
    gap: 1em;
    padding: 0.35em 0;
    border-bottom: 1px solid var(--_border);
  }
  .facts small {
    display: block;
  }
  .facts > div:last-child {
    border: 0;
  }
  .facts dt {
    color: var(--_muted);
    overflow-wrap: anywhere;
  }
  .facts dd {
    flex: none;
    max-width: 62%;
    font-variant-numeric: tabular-nums;
    font-weight: 550;
    text-align: end;
  }
  .bars li {
    display: grid;
    grid-template-columns: 4.5em 1fr 6em;
    align-items: center;
    gap: 0.5em;
    padding: 0.15em 0;
    font-variant-numeric: tabular-nums;
  }
  .bars i {
    min-width: 2px;
    height: 0.8em;
    border-radius: 2px;
    background: var(--_loss);
    forced-color-adjust: none;
  }
  .bars li > :last-child {
    text-align: end;
  }
`;
