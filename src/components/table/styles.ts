import { css } from 'lit';

export const ROW_HEIGHT = 38;

export const styles = css`
  :host {
    display: flex;
    flex-direction: column;
    position: relative;
    height: 28em;
    container-type: inline-size;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .toolbar {
    padding: 0.6em 0.8em;
  }
  .toolbar > input {
    flex: 0 1 16em;
  }
  .count {
    flex: 1;
    white-space: nowrap;
  }
  .notice,
  [part='progress'] {
    margin: 0 0.8em 0.6em;
  }
  .export {
    position: relative;
  }
  .export summary::-webkit-details-marker {
    display: none;
  }
  .menu {
    position: absolute;
    z-index: 3;
    inset-inline-end: 0;
    display: grid;
    min-width: 11em;
    margin-top: 0.3em;
    padding: 0.3em;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
    box-shadow: var(--_shadow);
  }
  .menu .button {
    justify-content: start;
    border: 0;
  }
  [role='grid'] {
    flex: 1;
    min-height: 0;
    overflow: auto;
    border-top: 1px solid var(--_border);
    border-radius: 0 0 var(--_radius) var(--_radius);
    outline-offset: -2px;
    overflow-anchor: none;
  }
  [role='rowgroup'] {
    min-width: var(--_least-width);
  }
  .head {
    position: sticky;
    z-index: 2;
    top: 0;
    background: var(--_hover);
  }
  [role='row'] {
    display: grid;
    grid-template-columns: var(--_columns);
    align-items: center;
    width: 100%;
    height: ${ROW_HEIGHT}px;
    padding-inline: 0.3em;
    border-bottom: 1px solid var(--_border);
    cursor: pointer;
  }
  .body [role='row']:hover {
    background: var(--_hover);
  }
  .body [role='row'][aria-selected='true'] {
    background: var(--_tint);
    box-shadow: inset 3px 0 var(--_accent);
    font-weight: 600;
  }
  [role='grid']:focus-visible .active {
    outline: 2px solid var(--_accent);
    outline-offset: -2px;
  }
  [role='gridcell'] {
    padding: 0 0.55em;
    overflow: hidden;
    font-variant-numeric: tabular-nums;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  [role='columnheader'] button {
    display: flex;
    align-items: center;
    gap: 0.2em;
    width: 100%;
    height: ${ROW_HEIGHT - 2}px;
    padding: 0 0.6em;
    border: 0;
    background: none;
    color: var(--_muted);
    font-size: 0.9em;
    font-weight: 600;
    line-height: 1.15;
    text-align: inherit;
    outline-offset: -2px;
    cursor: pointer;
  }
  .numeric,
  .numeric button {
    justify-content: end;
    text-align: end;
  }
  .numeric {
    margin-inline-end: 0.6em;
  }
  .error {
    color: var(--_critical);
  }
  .warning {
    color: var(--_muted);
  }
  .empty {
    position: absolute;
    inset: 60% 1em auto;
    color: var(--_muted);
    text-align: center;
  }
  @container (max-width: 36em) {
    [role='row'] {
      grid-template-columns: minmax(0, 1fr) 11.5em 5.5em;
    }
    [role='rowgroup'] {
      min-width: 0;
    }
    .optional {
      display: none;
    }
    .toolbar > input,
    .toolbar > select {
      flex: 1 1 40%;
    }
  }
`;
