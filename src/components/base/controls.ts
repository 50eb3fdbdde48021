import { css } from 'lit';

/** Buttons and form fields. */
export const controls = css`
  button,
  input,
  select,
  textarea {
    font: inherit;
    color: inherit;
  }
  :focus-visible {
    outline: 2px solid var(--_accent);
    outline-offset: 2px;
  }
  .button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 0.45em;
    min-height: 2.5em;
    padding: 0.3em 0.95em;
    border: 1px solid var(--_border);
    border-radius: calc(var(--_radius) * 0.75);
    background: var(--_surface);
    font-weight: 550;
    cursor: pointer;
  }
  .button:hover {
    background: var(--_hover);
  }
  .button.primary {
    border-color: transparent;
    background: var(--_accent);
    color: var(--_on-accent);
  }
  .button.primary:hover {
    background: color-mix(in srgb, var(--_accent) 86%, var(--_text));
  }
  .button.quiet {
    border-color: transparent;
    background: none;
  }
  .button.quiet:hover {
    background: var(--_hover);
  }
  .button.square {
    flex: none;
    width: 2.5em;
    padding: 0;
  }
  .button.large {
    min-height: 3em;
    padding-inline: 1.4em;
  }
  .button:disabled {
    opacity: 0.5;
    cursor: not-allowed;
  }
  input:not([type='checkbox'], [type='radio']),
  select,
  textarea {
    min-width: 0;
    max-width: 100%;
    height: 2.5em;
    padding: 0.3em 0.6em;
    border: 1px solid var(--_field-border);
    border-radius: calc(var(--_radius) * 0.75);
    background: var(--_surface);
    text-overflow: ellipsis;
  }
  ::placeholder {
    color: var(--_muted);
  }
  [aria-invalid='true'] {
    border-color: var(--_critical) !important;
  }
  input[type='checkbox'],
  input[type='radio'] {
    flex: none;
    width: 1.2em;
    height: 1.2em;
    margin: 0.12em 0 0;
    accent-color: var(--_accent);
  }
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(17em, 100%), 1fr));
    gap: 1em;
  }
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.3em;
  }
  .field > span:first-child {
    font-weight: 550;
  }
  .tick {
    display: flex;
    gap: 0.6em;
    cursor: pointer;
  }
  .tick small {
    display: block;
  }
  summary {
    cursor: pointer;
  }
  progress {
    display: block;
    width: 100%;
    height: 0.9em;
    accent-color: var(--_accent);
  }
`;
