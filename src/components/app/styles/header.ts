import { css } from 'lit';

export const headerStyles = css`
  :host {
    display: flex;
    position: relative;
    flex-direction: column;
    height: 56em;
    container-type: inline-size;
    background: var(--_background);
  }
  header {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto minmax(max-content, 1fr);
    align-items: center;
    gap: 0 1em;
    padding: 0 1em;
    border-bottom: 1px solid var(--_border);
    background: var(--_surface);
  }
  .identity,
  .tools,
  h1 {
    display: flex;
    align-items: center;
    gap: 0.3em;
  }
  .tools {
    justify-content: end;
  }
  h1 {
    margin-inline-end: 0.5em;
    font-size: 1.25em;
    font-weight: 700;
    letter-spacing: -0.02em;
  }
  h1 .icon {
    width: 1.4em;
    height: 1.4em;
    color: var(--_accent);
    stroke-width: 2.1;
  }
  header :is(input, select):not(:hover, :focus) {
    border-color: transparent;
  }
  header input {
    flex: 0 1 auto;
    width: 12em;
    font-weight: 550;
  }
  @supports (field-sizing: content) {
    header input {
      width: auto;
      field-sizing: content;
    }
  }
  .saved {
    white-space: nowrap;
  }
  .tool {
    padding-inline: 0.6em;
    white-space: nowrap;
  }
  nav ol {
    display: flex;
    justify-content: center;
  }
  nav button {
    display: flex;
    align-items: center;
    gap: 0.5em;
    height: 3.8em;
    padding: 0 0.9em;
    border: 0;
    background: none;
    font-weight: 550;
    white-space: nowrap;
    outline-offset: -4px;
    cursor: pointer;
  }
  nav button:disabled {
    color: var(--_muted);
    font-weight: 400;
    cursor: default;
  }
  nav [aria-current] {
    box-shadow: inset 0 -2.5px var(--_accent);
    color: var(--_accent);
  }
  .number {
    display: grid;
    place-content: center;
    width: 1.75em;
    height: 1.75em;
    border: 1px solid var(--_field-border);
    border-radius: 50%;
    font-size: 0.85em;
  }
  [aria-current] .number {
    border-color: transparent;
    background: var(--_accent);
    color: var(--_on-accent);
  }
  @container (max-width: 86em) {
    .saved,
    .tool .label {
      display: none;
    }
  }
  @container (max-width: 62em) {
    header {
      grid-template-columns: minmax(0, 1fr) auto;
      gap: 0;
      padding: 0.4em 0.6em 0;
    }
    nav {
      grid-area: 2 / 1 / 3 / 3;
    }
    nav button {
      height: 3em;
      padding: 0 0.7em;
    }
  }
  @container (max-width: 36em) {
    .identity:has(input) .label,
    nav button:not([aria-current]) .label {
      position: absolute;
      width: 1px;
      overflow: hidden;
      clip-path: inset(50%);
    }
    h1 {
      margin: 0;
    }
    .tools {
      gap: 0;
    }
  }
`;
