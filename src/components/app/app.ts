import { html, nothing, type TemplateResult } from 'lit';
import { property, state } from 'lit/decorators.js';
import { cache } from 'lit/directives/cache.js';
import { keyed } from 'lit/directives/keyed.js';
import type { LayerStack } from '../../screening/stack/types.js';
import { baseStyles, PlotproofElement } from '../base/element.js';
import { Job, type JobContext } from '../base/job.js';
import { dismissButton, libraryText, notice, problem, progressBar } from '../base/notices.js';
import { Pages } from '../base/pages.js';
import type { Step } from '../store/project.js';
import { checkStep } from './check-step.js';
import { header } from './header.js';
import { Overview } from './overview.js';
import { plotsStep } from './plots-step.js';
import { readPreferences, rememberPreferences, type Preferences } from './preferences.js';
import { Projects } from './projects.js';
import { resultsStep } from './results-step.js';
import { Screening } from './screening.js';
import { Session } from './session.js';
import { StatementStep } from './statement-step.js';
import { headerStyles } from './styles/header.js';
import { pageStyles } from './styles/pages.js';
import { resultsStyles } from './styles/results.js';
import type { View } from './view.js';

/**
 * The whole flow, from a supplier's file to the files for a due diligence statement. Projects are kept in IndexedDB.
 *
 * @tag plotproof-app
 * @fires plotproof-results - A check has finished.
 * @fires plotproof-error - Something failed. The element shows it too.
 * @slot brand - Replaces the name in the header.
 * @slot footer - Shown under every step.
 * @csspart header - The top bar.
 * @csspart steps - The four steps.
 * @csspart summary - The counts of plots by result.
 * @csspart progress - Any progress bar.
 * @csspart notice - Any warning or error.
 * @csspart import - The `<plotproof-import>`.
 * @csspart map - The `<plotproof-map>`.
 * @csspart table - The `<plotproof-table>`.
 * @csspart side - The overview, or the selected plot.
 */
export class PlotproofApp extends PlotproofElement {
  static override styles = [baseStyles, headerStyles, pageStyles, resultsStyles];

  /** A stack, or its URL, that new projects use unless the user chooses other maps. */
  @property() layers?: string | LayerStack<string>;
  /** Where the public layers are served from, in place of their publishers. */
  @property({ attribute: 'layers-base-url' }) layersBaseUrl?: string;
  /** The satellite imagery that the user may ask for: `earth-search`, or a catalogue's URL. Empty to offer none. */
  @property() imagery = 'earth-search';
  /** The URL of a folder with the synthetic sample, which the user may try. */
  @property() sample?: string;
  /** Screens the sample at once if no project is saved. */
  @property({ type: Boolean, attribute: 'open-sample' }) openSample = false;
  /** The name of the IndexedDB database; read once. Empty to save nothing. */
  @property() storage = 'plotproof';
  /** The most megabytes of raster blocks to keep. */
  @property({ type: Number, attribute: 'cache-size' }) cacheSize = 500;
  /** How many workers a check uses. Default: one for each core. */
  @property({ type: Number }) workers?: number;
  /** As on `<plotproof-map>`. */
  @property() basemap?: string;
  /** As on `<plotproof-map>`. */
  @property({ attribute: 'basemap-credit' }) basemapCredit?: string;

  @state() private ready = false;

  private starting?: Promise<void>;
  private shownStep?: Step;
  private shownPlot: number | null = null;
  private readonly report = (error: unknown): void => this.emit('plotproof-error', { error });
  private readonly chore = new Job(this, this.report);
  private readonly pages = new Pages(this);
  private readonly overview = new Overview(this);
  private readonly statement = new StatementStep(this, this.report);
  private readonly session: Session = new Session(this, {
    siteStack: () =>
      typeof this.layers === 'string' ? new URL(this.layers, document.baseURI).href : (this.layers ?? null),
    leave: () => this.screening.job.cancel(),
  });
  private readonly screening: Screening = new Screening(
    new Job(this, this.report),
    this.session,
    () => ({ layersBaseUrl: this.layersBaseUrl, workers: this.workers }),
    () => {
      const { plots, check } = this.session.project;
      if (check?.run) this.emit('plotproof-results', { plots, run: check.run });
    },
  );
  private readonly projects = new Projects(this, {
    open: (record) =>
      void this.load(async () => {
        await this.session.open(record);
        // Saved again, so that it is the one that a reload opens.
        this.session.update({});
      }),
    importFile: (file) => this.openFile(file),
    exportFile: () => this.exportProject(),
  });

  /** The open project as a file, with its plots, results, decisions and the user's own files. */
  async exportProject(): Promise<Blob> {
    await this.start();
    return (await import('../store/project-file.js')).writeProjectFile(this.session.project);
  }

  /** Opens a file from `exportProject` as a new project. */
  async importProject(file: Blob): Promise<void> {
    await this.start();
    await this.readProject(file, {});
  }

  protected override willUpdate(): void {
    void this.start();
    const { project } = this.session;
    const { job } = this.screening;
    if (job.interrupted && this.isConnected) void this.screening.resume();
    this.overview.follow(project.step === 'results' && !job.running ? project.plots : null);
    this.statement.follow(project);
  }

  protected override updated(): void {
    const { step } = this.session.project;
    if (this.session.selected !== this.shownPlot) this.renderRoot.querySelector('.scroller')?.scrollTo(0, 0);
    this.shownPlot = this.session.selected;
    const main = this.renderRoot.querySelector('main');
    if (!main || step === this.shownStep) return;
    main.scrollTop = 0;
    // The button that led here is gone, and would take the keyboard's place with it.
    if (this.shownStep && document.activeElement === document.body && navigator.userActivation?.isActive) main.focus();
    this.shownStep = step;
  }

  private start(): Promise<void> {
    return (this.starting ??= this.restore());
  }

  private async restore(): Promise<void> {
    const { session, storage } = this;
    session.create();
    if (storage) {
      Object.assign(this, readPreferences(storage));
      await session.store.open(storage, () => this.cacheSize * 1e6);
    }
    let isFirstVisit = false;
    await this.load(async () => {
      const [last] = await session.store.list();
      if (last) await session.open(last);
      isFirstVisit = !last;
    });
    if (isFirstVisit && this.openSample && this.sample) await this.loadSample();
    this.ready = true;
  }

  /** Opens a project, and goes on with its check if that was interrupted. */
  private async load(open: (context: JobContext) => Promise<void>): Promise<void> {
    await this.chore.start(open);
    if (!this.chore.error && this.session.project.check?.running) void this.screening.resume();
  }

  private async readProject(file: Blob, context: Partial<JobContext>): Promise<void> {
    const project = await (await import('../store/project-file.js')).readProjectFile(file, context);
    this.session.create(project);
    this.session.update({});
  }

  private readonly openFile = (file: File): void => void this.load((context) => this.readProject(file, context));

  private readonly loadSample = async (): Promise<void> => {
    await this.chore.start(async (context) => {
      const { sampleProject } = await import('./sample.js');
      this.session.create(await sampleProject(this.sample ?? '', this.text.say('app.sample'), context));
      void this.screening.start();
    });
  };

  private readonly prefer = (preferences: Preferences): void => {
    Object.assign(this, preferences);
    if (this.storage) rememberPreferences(this.storage, preferences);
  };

  private readonly toggleTheme = (): void => {
    const schemes = getComputedStyle(this).colorScheme;
    const isDark =
      schemes.includes('dark') && (!schemes.includes('light') || matchMedia('(prefers-color-scheme: dark)').matches);
    this.prefer({ theme: isDark ? 'light' : 'dark' });
  };

  private renderNotices(): TemplateResult {
    const { text, chore, session } = this;
    const { warning } = session.store;
    const unsaved =
      warning?.kind === 'unsaved' && html`${text.say('store.unsaved')} <small>(${libraryText(warning.cause)})</small>`;
    const synthetic = html`<p class="synthetic-banner" data-tone="warning">
      <strong>${text.say('app.sample')}.</strong> ${text.say('app.synthetic')}
      <button class="link" @click=${() => session.create()}>${text.say('app.own-file')}</button>
    </p>`;
    return html`${session.stack?.synthetic ? synthetic : nothing}
      <div class="notices">
        ${warning ? notice('warning', unsaved || text.say('store.copied')) : nothing}
        ${
          chore.error
            ? problem(text, text.say('failed.chore'), chore.error, dismissButton(text, chore.cancel))
            : nothing
        }
        ${
          chore.running
            ? html`<div class="card running late">
                ${progressBar(text, text.say('app.working'), chore.progress, chore.cancel)}
              </div>`
            : nothing
        }
      </div>`;
  }

  private renderStep(view: View): TemplateResult {
    const { overview, imagery, basemap, basemapCredit } = this;
    switch (this.session.project.step) {
      case 'plots':
        return plotsStep(view, {
          openSample: this.sample ? () => void this.loadSample() : undefined,
          importProject: this.openFile,
        });
      case 'check':
        return checkStep(view);
      case 'results':
        // A search or an unsaved outline must not carry over to another project.
        return html`${keyed(this.session.visit, resultsStep(view, { overview, imagery, basemap, basemapCredit }))}`;
      case 'statement':
        return this.statement.render(view);
    }
  }

  protected override render(): TemplateResult {
    const { text, session, screening, pages, chore, prefer, toggleTheme } = this;
    const view = { text, session, screening, pages, chore };
    return html`${header(view, { prefer, toggleTheme, showProjects: () => void this.projects.show(view) })}
      <main tabindex="-1">
        ${this.renderNotices()} ${cache(this.ready ? this.renderStep(view) : nothing)}
        <slot name="footer"></slot>
      </main>
      ${this.projects.render(view)}`;
  }
}
