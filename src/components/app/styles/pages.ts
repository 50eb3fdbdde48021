import { css } from 'lit';

export const pageStyles = css`
  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
    overflow: auto;
    scroll-padding-bottom: 6em;
    outline: 0 !important;
  }
  .page {
    flex: 1 0 auto;
    width: min(66em, 100%);
    margin: 0 auto;
    padding: 1.4em 1em;
  }
  .notices {
    display: grid;
    position: sticky;
    z-index: 4;
    top: 0;
    gap: 0.6em;
    padding: 0.8em 1em 0;
  }
  .notices:not(:has(*)) {
    display: none;
  }
  .notices:has(> .late:only-child) {
    position: absolute;
    inset: auto 1em 1em auto;
    width: min(26em, 100% - 2em);
    padding: 0;
  }
  .late {
    box-shadow: var(--_shadow);
    animation: appear 0s 0.4s backwards;
  }
  @keyframes appear {
    from {
      visibility: hidden;
    }
  }
  .synthetic-banner {
    text-align: center;
    padding: 0.4em 1em;
    background: color-mix(in srgb, var(--_tone) 12%, var(--_surface));
    font-size: 0.93em;
  }
  .link {
    padding: 0;
    border: 0;
    background: none;
    color: var(--_accent);
    font-weight: 600;
    text-align: start;
    text-decoration: underline;
    text-underline-offset: 0.15em;
    overflow-wrap: anywhere;
    cursor: pointer;
  }
  .welcome {
    display: grid;
    justify-items: center;
    gap: 0.6em;
    padding: 2em 0 1.2em;
    text-align: center;
  }
  .welcome h2 {
    font-size: clamp(1.5em, 4cqi, 2.2em);
    letter-spacing: -0.025em;
    line-height: 1.2;
    text-wrap: balance;
  }
  .welcome p {
    max-width: 40em;
    font-size: 1.12em;
    text-wrap: balance;
  }
  .promises {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(15em, 1fr));
    gap: 1.2em 2em;
    padding: 1.2em 0.4em;
  }
  .promises .icon {
    color: var(--_accent);
  }
  .promises p {
    margin-top: 0.3em;
  }
  .choice {
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
  }
  .choice > .tick {
    padding: 0.9em 1em;
  }
  .choice:has(> .tick :checked) {
    border-color: var(--_accent);
    box-shadow: 0 0 0 1px var(--_accent);
  }
  .own {
    padding: 0 1em 1em;
    border-radius: var(--_radius);
  }
  .own[data-dragging] {
    background: var(--_tint);
  }
  .own form {
    min-width: min(20em, 100%);
  }
  .fields.wide {
    grid-template-columns: repeat(auto-fill, minmax(min(24em, 100%), 1fr));
  }
  legend {
    margin-bottom: 0.6em;
    padding: 0;
  }
  fieldset + fieldset {
    margin-top: 0.6em;
  }
  .goods {
    align-items: start;
  }
  .concerns > li {
    padding: 0.9em 0;
  }
  .concerns details .list {
    margin: 0.4em 0 0 0.3em;
    padding-inline-start: 1em;
    border-inline-start: 2px solid var(--_border);
  }
  .decision {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 0.5em 1.5em;
  }
  .decision > .grow,
  .onward .row > p {
    min-width: min(16em, 100%);
  }
  .toggles {
    display: flex;
    flex-wrap: wrap;
    gap: 0.4em;
  }
  .toggles [aria-pressed='true'] {
    border-color: var(--_accent);
    background: var(--_tint);
    color: var(--_accent);
  }
  .danger {
    border-color: var(--_critical);
    color: var(--_critical);
  }
  dialog {
    width: min(38em, 100% - 2em);
    padding: 0;
    border: 0;
    border-radius: var(--_radius);
    background: none;
    color: inherit;
    box-shadow: var(--_shadow);
  }
  dialog::backdrop {
    background: rgb(0 0 0 / 40%);
  }
`;
