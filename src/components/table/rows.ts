import { html, nothing, type TemplateResult } from 'lit';
import { icon } from '../base/icons.js';
import type { PlotFeature } from '../results/outcome.js';
import type { Text } from '../text/text.js';
import type { Column } from './columns.js';

const classOf = ({ numeric, essential }: Column): string =>
  `${numeric ? 'numeric' : ''} ${essential ? '' : 'optional'}`;

interface Sorting {
  name: string;
  descending: boolean;
  sortBy: (column: Column) => void;
}

export function headerRow(text: Text, columns: Column[], { name, descending, sortBy }: Sorting): TemplateResult {
  const order = descending ? 'descending' : 'ascending';
  return html`<div role="row" aria-rowindex="1" part="header">
    ${columns.map(
      (column) =>
        html`<div role="columnheader" class=${classOf(column)} aria-sort=${column.name === name ? order : nothing}>
          <button value=${column.name} @click=${() => sortBy(column)}>
            ${text.say(column.label)}${column.name === name ? icon(descending ? 'down' : 'up') : nothing}
          </button>
        </div>`,
    )}
  </div>`;
}

interface RowState {
  position: number;
  selected: boolean;
  /** Whether the keyboard is on it. */
  active: boolean;
  choose: () => void;
}

export function plotRow(text: Text, columns: Column[], plot: PlotFeature, state: RowState): TemplateResult {
  return html`<div
    role="row"
    part="row"
    id="row-${state.position}"
    class=${state.active ? 'active' : ''}
    aria-rowindex=${state.position + 2}
    aria-selected=${state.selected}
    @click=${state.choose}
  >
    ${columns.map((column) => html`<div role="gridcell" class=${classOf(column)}>${column.cell(plot, text)}</div>`)}
  </div>`;
}

/** The tracks of the grid, and the width below which it scrolls sideways. */
export function gridStyle(columns: Column[]): string {
  const least = columns.reduce((sum, { width }) => sum + parseFloat(width.slice('minmax('.length)), 0.6);
  return `--_columns: ${columns.map(({ width }) => width).join(' ')}; --_least-width: ${least}em`;
}
