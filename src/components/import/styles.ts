import { css } from 'lit';

export const styles = css`
  :host {
    container-type: inline-size;
  }
  .drop {
    display: grid;
    justify-items: center;
    gap: 0.8em;
    padding: 3.2em 1.5em;
    border: 1.5px dashed var(--_field-border);
    border-radius: calc(var(--_radius) * 1.4);
    background: var(--_surface);
    text-align: center;
  }
  [data-dragging] > :first-child {
    border-color: var(--_accent);
    background: var(--_tint);
  }
  .drop > .icon {
    box-sizing: content-box;
    padding: 0.55em;
    border-radius: 50%;
    background: var(--_tint);
    color: var(--_accent);
    font-size: 1.6em;
  }
  .drop p {
    max-width: 36em;
  }
  .drop .row {
    justify-content: center;
  }
  .tally {
    display: grid;
    grid-template-columns: repeat(4, 1fr);
    gap: 0.6em;
  }
  .tally li {
    padding: 0.6em 0.9em;
    border-radius: calc(var(--_radius) * 0.75);
    background: var(--_hover);
  }
  .tally strong {
    display: block;
    color: var(--_tone);
    font-size: 1.5em;
  }
  .tally [data-tone='all'] strong {
    color: var(--_text);
  }
  .mapped {
    display: grid;
    grid-template-columns: 12em 14em minmax(0, 1fr) 7.5em;
    align-items: center;
    gap: 0.3em 0.8em;
  }
  .mapped > :last-child {
    text-align: end;
  }
  .mapped strong {
    font-weight: 550;
  }
  .samples {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .group summary > * {
    margin-inline: 0.2em;
  }
  .group .list {
    margin: 0.3em 0 0 1.2em;
  }
  details > .fields {
    margin-top: 1em;
  }
  .thumbnail {
    width: 4.6em;
    border-radius: calc(var(--_radius) * 0.6);
    background: var(--_hover);
    fill: color-mix(in srgb, var(--_tone) 18%, transparent);
    fill-rule: evenodd;
    stroke: var(--_tone);
    stroke-width: 1.5;
    stroke-linejoin: round;
  }
  h2.grow,
  .repair .grow {
    min-width: 12em;
  }
  @container (max-width: 44em) {
    .tally {
      grid-template-columns: 1fr 1fr;
    }
    .mapped {
      grid-template-columns: minmax(0, 1fr) auto;
    }
    .mapped > :last-child {
      grid-area: 1 / 2;
    }
    .mapped select,
    .samples {
      grid-column: 1 / -1;
    }
  }
`;
