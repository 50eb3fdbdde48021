import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { property, state } from 'lit/decorators.js';
import type { SourceReport } from '../../plots/normalize/types.js';
import type { ValidateOptions } from '../../plots/validate/types.js';
import { baseStyles, PlotproofElement } from '../base/element.js';
import { heading } from '../base/fields.js';
import { dropListener, filePicker } from '../base/files.js';
import { icon } from '../base/icons.js';
import { Job } from '../base/job.js';
import { libraryText, notice, problem, progressBar } from '../base/notices.js';
import { Pages } from '../base/pages.js';
import type { ImportChoices } from '../events.js';
import type { PlotFeature } from '../results/outcome.js';
import { issueGroups, skippedRows, tallyIssues, tallyTiles, type Tally } from './issues.js';
import { mappingTable } from './mapping.js';
import { optionFields } from './options.js';
import { applyRepairs, readFiles, type Reading } from './reading.js';
import { repairList } from './repairs.js';
import { styles } from './styles.js';

interface Shown {
  reading: Reading;
  plots: PlotFeature[];
  tally: Tally;
}

/**
 * Takes a supplier's files, shows how they were read and what is wrong with them, and offers repairs.
 *
 * @tag plotproof-import
 * @fires plotproof-choose - The user chose files, an option, a column or a repair.
 * @fires plotproof-import - The user accepted the plots.
 * @fires plotproof-error - The files could not be read.
 * @slot - More content for the drop zone, beside its button.
 * @csspart drop-zone - Where files are dropped.
 * @csspart summary - The counts of plots with and without issues.
 * @csspart mapping - The columns.
 * @csspart issues - The validation issues.
 * @csspart repairs - The repairs on offer.
 */
export class PlotproofImport extends PlotproofElement {
  static override styles = [baseStyles, styles];

  /** The files to read: one, several, or the parts of a shapefile. */
  @property({ attribute: false }) files: readonly File[] = [];
  /** The options of `validate`. The user's corrections are added to them. */
  @property({ attribute: false }) options: ValidateOptions = {};
  /** The indexes of the plots whose repair is accepted. */
  @property({ attribute: false }) repaired: readonly number[] = [];

  @state() private shown: Shown | null = null;
  /** The last columns seen, which must stay on show when a choice of the user's makes the file unreadable. */
  @state() private sources: SourceReport[] = [];

  private reading?: Reading;
  /** The options before the user corrected them for the present files. */
  private ownOptions: ValidateOptions = {};
  private corrected?: ValidateOptions;
  private readonly job = new Job(this, (error) => this.emit('plotproof-error', { error }));
  private readonly pages = new Pages(this);

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (this.options !== this.corrected) this.ownOptions = this.options;
    if (changed.has('files')) [this.shown, this.sources] = [null, []];
    if (changed.has('files') || changed.has('options')) this.reading = undefined;
    const resumed = this.job.interrupted && this.isConnected;
    if (resumed || changed.has('files') || changed.has('options') || changed.has('repaired')) void this.read();
  }

  private async read(): Promise<void> {
    const { files, options, repaired } = this;
    if (files.length === 0) return this.job.cancel();
    await this.job.start(async (context) => {
      const reading = this.reading ?? (await readFiles(files, options, context));
      context.signal.throwIfAborted();
      this.reading = reading;
      const plots = await applyRepairs(reading, repaired, options, context);
      context.signal.throwIfAborted();
      this.shown = { reading, plots, tally: tallyIssues(plots) };
      this.sources = reading.result.metadata.sources;
    });
    if (this.job.error) this.shown = null;
  }

  private get choices(): ImportChoices {
    return { files: this.files, options: this.options, repaired: this.repaired };
  }

  private choose(choices: Partial<ImportChoices>): void {
    Object.assign(this, choices);
    this.emit('plotproof-choose', this.choices);
  }

  private readonly pick = (files: File[]): void => this.choose({ files, options: this.ownOptions, repaired: [] });
  private readonly onDrag = dropListener(this.pick);

  private readonly correct = (options: ValidateOptions): void => {
    this.corrected = options;
    this.choose({ options, repaired: [] });
  };

  private renderDropZone(): TemplateResult {
    const { text, pick } = this;
    return html`<div class="drop" part="drop-zone">
      ${icon('upload')}
      <h2>${text.say('import.drop')}</h2>
      <p class="muted">${text.say('import.formats')}</p>
      <div class="row">
        ${filePicker({ label: text.say('import.choose'), pick, multiple: true, className: 'primary large' })}
        <slot></slot>
      </div>
      <p class="row muted">${icon('lock')}${text.say('import.private')}</p>
    </div>`;
  }

  private renderFile(): TemplateResult {
    const { text, job, shown, pick } = this;
    const metadata = shown?.reading.result.metadata;
    const facilities = shown?.tally.facilities ?? 0;
    return html`<section class="card">
      <div class="row">
        ${icon('file')}
        <h2 class="grow"><bdi>${this.files.map(({ name }) => name).join(', ')}</bdi></h2>
        ${filePicker({ label: text.say('import.another'), pick, multiple: true })}
      </div>
      ${job.running && !shown ? progressBar(text, text.say('import.reading'), job.progress, () => pick([])) : nothing}
      ${job.error ? problem(text, text.say('failed.import'), job.error) : nothing}
      ${shown ? tallyTiles(text, shown.plots.length, shown.tally) : nothing}
      ${facilities > 0 ? notice('info', text.say('import.facilities', { count: facilities })) : nothing}
      ${metadata?.warnings.slice(0, 10).map((warning) => notice('warning', libraryText(warning)))}
      ${metadata ? skippedRows(text, this.pages, metadata) : nothing}
      <details ?open=${Boolean(job.error)}>
        <summary>${text.say('import.options')}</summary>
        ${optionFields(text, this.options, this.correct, Boolean(job.error) && this.sources.length === 0)}
      </details>
    </section>`;
  }

  private renderMapping(): unknown {
    const { text, options, correct: change } = this;
    const sources = this.sources.filter(({ columns }) => columns.length > 0);
    if (sources.length === 0) return nothing;
    return html`<section class="card" part="mapping">
      ${heading(text.say('mapping.title'), text.say('mapping.intro'))}
      ${sources.slice(0, 10).map((source) => mappingTable(text, { source, options, change }, sources.length > 1))}
    </section>`;
  }

  private renderFindings({ reading, plots, tally }: Shown): TemplateResult {
    const { text, pages, job } = this;
    const { changes, result } = reading;
    const issues = html`<section class="card" part="issues">
      ${heading(text.say('issues.title'), text.say('issues.intro'))}
      ${issueGroups(text, pages, plots, tally, result.metadata)}
    </section>`;
    const status =
      tally.withErrors > 0 ? text.say('import.errors-stay', { count: tally.withErrors }) : text.say('import.ready');
    return html`${tally.groups.length > 0 ? issues : nothing}
      ${
        changes.length > 0
          ? repairList(text, pages, changes, this.repaired, (repaired) => this.choose({ repaired }))
          : nothing
      }
      <div class="onward row">
        <p class="grow" role="status">
          ${job.running ? text.say('import.reading') : plots.length > 0 ? status : text.say('import.empty')}
        </p>
        <button
          class="button primary large"
          name="continue"
          ?disabled=${job.running || plots.length === 0}
          @click=${() => this.emit('plotproof-import', { ...this.choices, plots })}
        >
          ${text.say('continue')}${icon('next')}
        </button>
      </div>`;
  }

  protected override render(): TemplateResult {
    const { shown, onDrag } = this;
    const content = html`${this.renderFile()} ${this.renderMapping()} ${shown ? this.renderFindings(shown) : nothing}`;
    return html`<div class="stack" @dragover=${onDrag} @dragleave=${onDrag} @drop=${onDrag}>
      ${this.files.length === 0 ? this.renderDropZone() : content}
    </div>`;
  }
}
