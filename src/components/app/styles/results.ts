import { css } from 'lit';

export const resultsStyles = css`
  .results {
    display: grid;
    flex: 1 1 0;
    min-height: 40em;
    grid-template:
      'head side' auto
      'map side' minmax(17em, 3fr)
      'table side' minmax(14em, 2fr)
      / minmax(0, 1fr) clamp(22em, 28%, 30em);
    gap: 0.8em;
    padding: 0.8em 1em;
  }
  .head {
    display: grid;
    grid-area: head;
    gap: 0.8em;
  }
  plotproof-map,
  plotproof-table {
    height: auto;
  }
  plotproof-map {
    grid-area: map;
  }
  plotproof-table {
    grid-area: table;
  }
  .side {
    display: flex;
    flex-direction: column;
    grid-area: side;
    gap: 0.8em;
  }
  .scroller {
    flex: 1 1 0;
    overflow: auto;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .scroller > * {
    border: 0;
  }
  .overview {
    gap: 1.2em;
    padding: 1.1em;
  }
  .running {
    padding: 0.7em 1em;
  }
  .tiles {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: 0.8em;
  }
  .tile {
    display: grid;
    grid-template-columns: auto 1fr;
    align-items: baseline;
    gap: 0 0.5em;
    padding: 0.6em 1em;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
    text-align: start;
    cursor: pointer;
  }
  .tile:hover,
  .tile[aria-pressed='true'] {
    border-color: var(--_tone);
  }
  .tile[aria-pressed='true'] {
    box-shadow: inset 0 0 0 1.5px var(--_tone);
  }
  .tile .name {
    display: flex;
    grid-column: 1 / -1;
    align-items: center;
    gap: 0.45em;
    color: var(--_tone);
    font-weight: 600;
  }
  .tile strong {
    font-size: 1.75em;
    font-variant-numeric: tabular-nums;
    letter-spacing: -0.02em;
    line-height: 1.25;
  }
  @container (max-width: 62em) {
    .results {
      flex: none;
      grid-template: 'head' auto 'map' 30em 'table' 32em 'side' auto / minmax(0, 1fr);
      padding-inline: 0.6em;
    }
    .scroller {
      flex: none;
    }
    .side.open .scroller {
      position: absolute;
      z-index: 5;
      inset: 0 0 0 auto;
      width: min(30em, 100%);
      border-radius: 0;
      box-shadow: var(--_shadow);
    }
  }
  @container (max-width: 44em) {
    .tiles {
      grid-template-columns: 1fr 1fr;
      gap: 0.5em;
    }
    .tile {
      padding-inline: 0.7em 0.3em;
    }
  }
`;
