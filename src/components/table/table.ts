import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import type { ExportFormat } from '../../reports/public.js';
import type { CheckRun } from '../../screening/result.js';
import { baseStyles, PlotproofElement } from '../base/element.js';
import { optionList, valueOf } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { Job } from '../base/job.js';
import { closeOnLeave } from '../base/menu.js';
import { dismissButton, problem, progressBar, syntheticBadge } from '../base/notices.js';
import { downloadResults, exportName, formatButtons } from '../results/export.js';
import { OUTCOMES, type Outcome, type PlotFeature } from '../results/outcome.js';
import { arrange, columnsFor } from './arrange.js';
import { COLUMNS, type Column } from './columns.js';
import { MapLink } from './map-link.js';
import { RowWindow } from './row-window.js';
import { gridStyle, headerRow, plotRow } from './rows.js';
import { ROW_HEIGHT, styles } from './styles.js';

/**
 * A list of plots that can be sorted, searched, filtered and exported. Only the rows in view are in the page.
 *
 * @tag plotproof-table
 * @fires plotproof-select - The user chose a row.
 * @fires plotproof-filter - The user changed the filter.
 * @fires plotproof-error - An export failed.
 * @slot toolbar - More controls, before the export button.
 * @slot empty - Shown when there is no row.
 * @csspart toolbar - The search, filter and export controls.
 * @csspart header - The row of column names.
 * @csspart row - A plot's row.
 * @csspart badge - A plot's result.
 */
export class PlotproofTable extends PlotproofElement {
  static override styles = [baseStyles, styles];

  /** Features from `check` or `validate`. Assign a new array to change them. */
  @property({ attribute: false }) plots: readonly PlotFeature[] = [];
  /** The `run` of the check, which exports record. */
  @property({ attribute: false }) run?: CheckRun;
  /** The index in `plots` of the selected plot. */
  @property({ type: Number }) selected: number | null = null;
  /** Lists only the plots with this result. */
  @property() filter: Outcome | null = null;
  /** Lists only the plots that hold all these words, whatever their case and accents. */
  @property() search = '';
  /** The property to sort by. */
  @property() sort = 'deforestation_alert';
  /** Reverses the order. */
  @property({ type: Boolean }) descending = false;
  /** The name of exported files, without an extension. */
  @property({ attribute: 'export-name' }) exportName = 'plots';
  /** The id of a `<plotproof-map>` whose selection and filter go with this table's. */
  @property() map?: string;

  /** The rows with the plots that they point into, which lag behind `plots` while those are being sorted. */
  @state() private listed: { plots: readonly PlotFeature[]; rows: number[]; columns: Column[] } = {
    plots: [],
    rows: [],
    columns: COLUMNS.filter((column) => column.essential),
  };
  @state() private active = 0;
  @query('[role=grid]') private grid!: HTMLElement;

  private readonly arranging = new Job(this);
  private readonly exporting = new Job(this, (error) => this.emit('plotproof-error', { error }));
  private readonly window = new RowWindow(this, () => this.grid);
  private arranged: Promise<void> = Promise.resolve();

  constructor() {
    super();
    this.addController(new MapLink(this));
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const asked = (['filter', 'search', 'sort', 'descending'] as const).some((name) => changed.has(name));
    if (asked || changed.has('plots') || (this.arranging.interrupted && this.isConnected)) {
      this.arranged = this.rearrange(asked);
    }
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (changed.has('selected'))
      void this.arranged.then(() => this.moveTo(this.listed.rows.indexOf(this.selected ?? -1)));
  }

  private async rearrange(fromTop: boolean): Promise<void> {
    const { plots, filter, search, descending } = this;
    const column = COLUMNS.find(({ name }) => name === this.sort) ?? COLUMNS[0];
    const how = { filter, search, column, descending, language: this.text.language };
    const listed = await this.arranging.start(async ({ signal }) => ({
      plots,
      columns: plots === this.listed.plots ? this.listed.columns : await columnsFor(plots, signal),
      rows: await arrange(plots, how, signal),
    }));
    if (!listed) return;
    this.listed = listed;
    this.active = fromTop ? 0 : Math.max(0, Math.min(this.active, listed.rows.length - 1));
    await this.updateComplete;
    if (fromTop) this.window.reveal(0);
  }

  private moveTo(position: number): void {
    if (position < 0) return;
    this.active = position;
    this.window.reveal(position);
  }

  private choose(position: number): void {
    const { plots, rows } = this.listed;
    this.active = position;
    this.selected = rows[position];
    this.emit('plotproof-select', { index: this.selected, plot: plots[this.selected] });
  }

  private onKey(event: KeyboardEvent): void {
    const count = this.listed.rows.length;
    if (event.target !== this.grid || count === 0) return;
    const page = Math.max(1, Math.floor(this.grid.clientHeight / ROW_HEIGHT) - 2);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -count, End: count };
    const step = (steps as Record<string, number | undefined>)[event.key];
    if (step) this.moveTo(Math.max(0, Math.min(count - 1, this.active + step)));
    else if (event.key === 'Enter' || event.key === ' ') this.choose(this.active);
    else return;
    event.preventDefault();
  }

  private readonly sortBy = (column: Column): void => {
    this.descending = column.name === this.sort ? !this.descending : Boolean(column.numeric);
    this.sort = column.name;
  };

  private onFilter(event: Event): void {
    this.filter = (valueOf(event) as Outcome) || null;
    this.emit('plotproof-filter', { filter: this.filter });
  }

  private readonly exportAs = (format: ExportFormat): void => {
    this.renderRoot.querySelector('details')?.removeAttribute('open');
    void this.exporting.start(async (context) => {
      await this.arranged;
      const { plots, rows } = this.listed;
      const results = { features: rows.map((index) => plots[index]), run: this.run };
      await downloadResults(results, format, exportName(this.text, this.exportName, this.run), context);
    });
  };

  private renderToolbar(): TemplateResult {
    const { text, exporting } = this;
    const { plots, rows } = this.listed;
    const outcomes = OUTCOMES.map((outcome) => [outcome, text.say(`outcome.${outcome}`)] as const);
    return html`<div class="toolbar row" part="toolbar">
        <input
          type="search"
          aria-label=${text.say('table.search')}
          placeholder=${text.say('table.search')}
          .value=${this.search}
          @input=${(event: Event) => (this.search = valueOf(event))}
        />
        <select aria-label=${text.say('table.filter')} @change=${(event: Event) => this.onFilter(event)}>
          ${optionList<string>([['', text.say('table.all')], ...outcomes], this.filter ?? '')}
        </select>
        <span class="count muted" role="status"
          >${text.say('table.count', { shown: rows.length, count: plots.length })}</span
        >
        ${this.run?.stack.synthetic ? syntheticBadge(text) : nothing}
        <slot name="toolbar"></slot>
        <details class="export" @toggle=${closeOnLeave}>
          <summary class="button">${icon('download')}${text.say('table.export', { count: rows.length })}</summary>
          <div class="menu">${formatButtons(this.exportAs, rows.length === 0)}</div>
        </details>
      </div>
      ${exporting.running ? progressBar(text, text.say('exporting'), exporting.progress, exporting.cancel) : nothing}
      ${
        exporting.error
          ? problem(text, text.say('failed.export'), exporting.error, dismissButton(text, exporting.cancel))
          : nothing
      }`;
  }

  protected override render(): TemplateResult {
    const { text, sortBy, descending } = this;
    const { plots, rows, columns } = this.listed;
    const row = (position: number): TemplateResult => {
      const index = rows[position];
      const choose = (): void => this.choose(position);
      const selected = index === this.selected;
      return plotRow(text, columns, plots[index], { position, selected, active: position === this.active, choose });
    };
    return html`${this.renderToolbar()}
      <div
        role="grid"
        tabindex="0"
        aria-label=${text.say('table.label')}
        aria-rowcount=${rows.length + 1}
        aria-activedescendant=${rows.length > 0 && this.window.shows(this.active) ? `row-${this.active}` : nothing}
        .style=${gridStyle(columns)}
        @scroll=${this.window.follow}
        @keydown=${(event: KeyboardEvent) => this.onKey(event)}
      >
        <div role="rowgroup" class="head">${headerRow(text, columns, { name: this.sort, descending, sortBy })}</div>
        ${this.window.render(rows.length, row)}
      </div>
      <div class="empty" ?hidden=${rows.length > 0 || this.arranging.running}>
        <slot name="empty">${text.say(plots.length > 0 ? 'table.no-match' : 'table.empty')}</slot>
      </div>`;
  }
}
