import { css } from 'lit';

export const styles = css`
  :host {
    position: relative;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  article,
  .nothing {
    gap: 1.2em;
    padding: 1.1em;
  }
  header {
    display: flex;
    align-items: start;
    gap: 0.5em;
  }
  .verdict {
    padding: 0.8em 0.9em;
    border-radius: calc(var(--_radius) * 0.75);
    background: color-mix(in srgb, var(--_tone) 8%, var(--_surface));
  }
  .verdict h3 {
    color: var(--_tone);
    font-size: 1.05em;
    gap: 0.45em;
  }
  figure {
    display: grid;
    align-content: start;
    gap: 0.4em;
  }
  .picture {
    position: relative;
    overflow: hidden;
    aspect-ratio: 3 / 2;
    border-radius: calc(var(--_radius) * 0.75);
    background: var(--_land);
  }
  .picture > :is(canvas, svg) {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }
  .picture path {
    fill: none;
    stroke: var(--_text);
    stroke-width: 2;
    stroke-linejoin: round;
    vector-effect: non-scaling-stroke;
  }
  .picture .halo {
    stroke: var(--_surface);
    stroke-width: 4.5;
  }
  .picture .veil {
    fill: var(--_surface);
    fill-opacity: 0.42;
    fill-rule: evenodd;
    stroke: none;
  }
  .picture .scale {
    position: absolute;
    inset: auto auto 0.6em 0.6em;
    border: 1.5px solid var(--_text);
    border-top: 0;
    background: var(--_surface);
    font-size: 0.8em;
    text-align: center;
    white-space: nowrap;
  }
  .facts dt strong {
    color: var(--_text);
    font-weight: 550;
  }
  .pair {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 0.6em;
  }
  .series {
    width: 100%;
    font-size: 11px;
  }
  .series text {
    fill: var(--_muted);
  }
  .series line {
    stroke: var(--_border);
  }
  .series .cut-off {
    stroke: var(--_muted);
    stroke-dasharray: 3 3;
  }
  .series polyline {
    fill: none;
    stroke: var(--_accent);
    stroke-width: 1.8;
  }
  .series circle {
    fill: var(--_accent);
    stroke: var(--_accent);
    stroke-width: 1.3;
  }
  .series .cloudy {
    fill: var(--_surface);
  }
`;
