import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { reviewStatement, statementPack, type StatementReview } from '../../reports/public.js';
import type { CheckFeature, CheckResult } from '../../screening/result.js';
import { heading } from '../base/fields.js';
import { download } from '../base/files.js';
import { icon } from '../base/icons.js';
import { Job } from '../base/job.js';
import { folded, libraryText, notice, problem, progressBar } from '../base/notices.js';
import { downloadResults, exportName, formatButtons } from '../results/export.js';
import type { Project } from '../store/project.js';
import { decisions } from './decisions.js';
import { censusOf, checkStatus } from './results-step.js';
import { statementForm } from './statement-form.js';
import type { View } from './view.js';

/** Null until every plot has a result. */
function resultsOf({ plots, check }: Project): CheckResult | null {
  const whole = check?.run && !check.running && plots.length > 0 && censusOf(plots).counts.unchecked === 0;
  return whole && check.run ? { type: 'FeatureCollection', features: plots as CheckFeature[], run: check.run } : null;
}

/** The last step: the user's decisions, the statement's fields, and the files to take away. */
export class StatementStep {
  private readonly reviewing: Job;
  private readonly packing: Job;
  private reviewed?: Project;
  private review?: StatementReview;
  /** Set once a pack has been made, with anything that the user should know of it. */
  private packed?: string[];

  constructor(host: ReactiveControllerHost, onError: (error: unknown) => void) {
    this.reviewing = new Job(host, onError);
    this.packing = new Job(host, onError);
  }

  /** Reviews the project again if its plots or decisions have changed. */
  follow(project: Project): void {
    const results = project.step === 'statement' && resultsOf(project);
    const samePlots = project.plots === this.reviewed?.plots;
    if (!samePlots) this.review = undefined;
    if (!results || (samePlots && project.review === this.reviewed?.review && !this.reviewing.interrupted)) return;
    this.reviewed = project;
    this.packed = undefined;
    this.packing.cancel();
    void this.reviewing.start(async (context) => {
      const review = await reviewStatement(results, { ...project.options, ...project.review, ...context });
      context.signal.throwIfAborted();
      this.review = review;
    });
  }

  private async pack({ text, session }: View, results: CheckResult): Promise<void> {
    const { options, review, inputs, name } = session.project;
    const notes: string[] = [];
    await this.packing.start(async (context) => {
      const sources = { input: [...inputs], layers: session.stack, cache: session.store.cache };
      const onWarning = (message: string): void => void notes.push(message);
      const pack = await statementPack(results, { ...options, ...review, ...sources, ...context, onWarning });
      download(pack, exportName(text, `${name} - ${text.say('statement.pack')}`, results.run), 'zip');
      this.packed = notes;
    });
  }

  private renderPackButton(view: View, results: CheckResult, review: StatementReview): TemplateResult {
    const { text } = view;
    const { packing, reviewing, packed } = this;
    const { included, excluded, undecided, missing, refused } = review;
    const gaps = [
      undecided > 0 && text.say('decide.open', { count: undecided }),
      refused.length > 0 && text.say('statement.refused', { count: refused.length }),
      missing.length > 0 && text.say('statement.missing', { count: missing.length }),
    ].filter(Boolean);
    const done = html`${text.say('statement.done')}${packed?.length ? folded(text.say('statement.notes', { count: packed.length }), packed) : nothing}`;
    const ready = html`<div class="row">
      <p class="grow" role="status">
        <strong>${text.say('statement.counts', { included, excluded })}</strong>
        ${gaps.map((gap) => html` <span class="muted">· ${gap}</span>`)}
      </p>
      <button
        class="button primary large"
        name="pack"
        ?disabled=${undecided + refused.length > 0 || Boolean(reviewing.error)}
        @click=${() => this.pack(view, results)}
      >
        ${icon('download')}${text.say('statement.download')}
      </button>
    </div>`;
    const general = refused.filter(({ field }) => field === 'commodities');
    return html`<div class="onward stack tight">
      ${general.map(({ message }) => notice('error', libraryText(message)))}
      ${packing.error ? problem(text, text.say('failed.export'), packing.error) : nothing}
      ${packed ? notice('success', done) : nothing}
      ${packing.running ? progressBar(text, text.say('statement.packing'), packing.progress, packing.cancel) : ready}
    </div>`;
  }

  render(view: View): TemplateResult {
    const { text, session, chore } = view;
    const { reviewing, review } = this;
    const results = resultsOf(session.project);
    if (!results) {
      const status = checkStatus(view);
      return html`<div class="page stack">
        ${status === nothing ? notice('info', text.say('table.empty')) : status}
      </div>`;
    }
    const name = exportName(text, session.project.name, results.run);
    const stop = (): void => session.update({ step: 'results' });
    return html`<div class="page stack">
      ${reviewing.error ? problem(text, text.say('failed.review'), reviewing.error) : nothing}
      ${review ? decisions(view, review) : nothing}
      ${
        !review && reviewing.running
          ? html`<div class="card">
              ${progressBar(text, text.say('statement.reviewing'), reviewing.progress, stop)}
            </div>`
          : nothing
      }
      ${statementForm(view, review)}
      <section class="card">
        ${heading(text.say('statement.files'), text.say('statement.files-hint'))}
        <div class="row exports">
          ${text.say('statement.all-results')}
          ${formatButtons((format) => void chore.start((context) => downloadResults(results, format, name, context)))}
        </div>
      </section>
      ${review ? this.renderPackButton(view, results, review) : nothing}
    </div>`;
  }
}
