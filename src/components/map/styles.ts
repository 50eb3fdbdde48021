import { css } from 'lit';

export const styles = css`
  :host {
    display: flex;
    position: relative;
    flex-direction: column;
    height: 28em;
    overflow: hidden;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .stage {
    position: relative;
    flex: 1;
    min-height: 0;
  }
  .viewport,
  .plots {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }
  .viewport {
    background: var(--_land);
    user-select: none;
  }
  .viewport.far {
    background: var(--_sea);
  }
  .viewport.on-plot {
    cursor: pointer;
  }
  .viewport:focus-visible::after {
    position: absolute;
    inset: 0;
    border: 2px solid var(--_accent);
    content: '';
    pointer-events: none;
  }
  .cross {
    display: none;
    position: absolute;
    inset: 0;
    margin: auto;
    font-size: 1.8em;
    pointer-events: none;
  }
  .viewport:focus-visible ~ .cross {
    display: grid;
    place-content: center;
  }
  .ol-viewport {
    touch-action: none;
  }
  .tools,
  .actions,
  .status,
  .scale {
    position: absolute;
    display: flex;
    gap: 0.35em;
    pointer-events: none;
  }
  .tools > *,
  .actions > *,
  .status > *,
  slot::slotted(*) {
    pointer-events: auto;
  }
  .tools {
    inset: 0.6em 0.6em auto auto;
    flex-direction: column;
    align-items: end;
  }
  .actions {
    inset: 0.6em 3.8em auto 0.6em;
    flex-wrap: wrap;
  }
  .stage .button {
    box-shadow: 0 1px 3px rgb(0 0 0 / 15%);
  }
  .status {
    inset: auto 3.8em 0.6em 9em;
    justify-content: end;
    font-size: 0.9em;
  }
  .pill {
    padding: 0.25em 0.7em;
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .actions .pill {
    align-self: center;
    font-size: 0.9em;
    pointer-events: none;
  }
  .scale {
    inset: auto auto 0.6em 0.6em;
  }
  .ol-scale-line-inner {
    border: 1.5px solid var(--_text);
    border-top: 0;
    background: var(--_surface);
    font-size: 0.8em;
    text-align: center;
  }
  .options {
    position: relative;
  }
  .options summary::-webkit-details-marker {
    display: none;
  }
  .options .card {
    position: absolute;
    z-index: 1;
    inset: auto 3em -2em auto;
    gap: 0.6em;
    width: 18em;
    padding: 0.9em;
    box-shadow: var(--_shadow);
  }
  .footer {
    display: grid;
    gap: 0.1em;
    padding: 0.45em 0.8em;
    border-top: 1px solid var(--_border);
  }
  .credits {
    color: var(--_muted);
    font-size: 0.78em;
  }
  .patch.modelled {
    border: 1.5px dashed var(--_text);
  }
  .patch.shed {
    border: 1.5px solid var(--_text);
    border-radius: 50%;
  }
`;
