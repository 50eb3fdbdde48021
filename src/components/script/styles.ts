import { css } from 'lit';

export const styles = css`
  :host {
    container-type: inline-size;
  }
  .panes {
    display: grid;
    grid-template-columns: minmax(0, 1fr) minmax(0, 1fr);
    gap: 0.8em;
    height: 100%;
    min-height: 42em;
  }
  .card {
    display: flex;
    flex-direction: column;
  }
  .fields {
    grid-template-columns: repeat(auto-fit, minmax(9em, 1fr));
  }
  .card textarea {
    flex: 1;
    min-height: 16em;
    padding: 0.7em;
    background: var(--_background);
    font:
      0.92em / 1.5 ui-monospace,
      'DejaVu Sans Mono',
      monospace;
    tab-size: 2;

    resize: vertical;
  }
  plotproof-map {
    height: auto;
    min-height: 26em;
  }
  @container (max-width: 54em) {
    .panes {
      grid-template-columns: minmax(0, 1fr);
    }
  }
`;
