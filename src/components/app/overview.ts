import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { pace } from '../../core/run.js';
import { Aggregator } from '../../screening/analyses/aggregate.js';
import type { AggregateProperties } from '../../screening/analyses/result.js';
import { usedLayers } from '../../screening/used-layers.js';
import { facts, heading, section } from '../base/fields.js';
import { Job } from '../base/job.js';
import { analysisFigures } from '../results/analyses.js';
import { outcomeOf, type PlotFeature } from '../results/outcome.js';
import { yearBars } from '../results/year-bars.js';
import { shedRanking } from './sheds.js';
import type { View } from './view.js';

async function addUp(plots: readonly PlotFeature[], signal: AbortSignal): Promise<AggregateProperties> {
  const aggregator = new Aggregator();
  for (const [index, plot] of plots.entries()) {
    if (index % 100 === 0) await pace(signal);
    if (outcomeOf(plot) !== 'unchecked') aggregator.add(plot);
  }
  return aggregator.finish().properties;
}

/** The results as one, shown while no plot is selected. */
export class Overview {
  private readonly job: Job;
  private plots?: readonly PlotFeature[];
  private totals?: AggregateProperties;

  constructor(host: ReactiveControllerHost) {
    this.job = new Job(host);
  }

  /** Null while they are still changing. */
  follow(plots: readonly PlotFeature[] | null): void {
    if (plots === (this.plots ?? null) && !this.job.interrupted) return;
    this.plots = plots ?? undefined;
    this.totals = undefined;
    if (plots) void this.job.start(async ({ signal }) => (this.totals = await addUp(plots, signal)));
    else this.job.cancel();
  }

  render(view: View): TemplateResult {
    const { text, session } = view;
    const { totals } = this;
    const run = session.project.check?.run;
    const byYear = totals?.loss_by_year ?? {};
    const layers =
      run &&
      usedLayers(run, totals?.modelled === true).map(
        ({ id, role, version }) =>
          [html`${id}${version && html`<small>${version}</small>`}`, text.lookUp(`role.${role}`) ?? role] as const,
      );
    const sum = (hectares: number | null | undefined): string | undefined =>
      hectares === undefined ? undefined : text.hectares(hectares);
    return html`<div class="card overview">
      ${heading(text.say('overview.title'), text.say('plot.none'))}
      ${facts([
        [text.say('check.period'), run && `${text.date(run.from)} – ${text.date(run.to)}`],
        [text.say('plot.area'), sum(totals?.aggregate_area)],
        [text.say('plot.forest'), sum(totals?.forest_area)],
        [text.say('plot.loss'), sum(totals?.noncompliance_area)],
        [text.say('plot.unobserved'), sum(totals?.unobserved_area || undefined)],
      ])}
      ${shedRanking(view)}
      ${
        Object.values(byYear).some((area) => area > 0)
          ? section(text.say('plot.by-year'), yearBars(text, byYear))
          : nothing
      }
      ${totals ? analysisFigures(text, totals).map(([title, content]) => section(title, content)) : nothing}
      ${layers ? section(text.say('overview.layers'), facts(layers)) : nothing}
      <small>${text.say('overview.evidence')}</small>
    </div>`;
  }
}
