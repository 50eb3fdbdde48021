import type { Geometry } from 'geojson';
import { pace, type Progress } from '../../core/run.js';
import { geometryArea } from '../../geo/area.js';
import { today } from '../../geo/days.js';
import type { CheckOptions } from '../../screening/check.js';
import type { CheckFeature, CheckRun } from '../../screening/result.js';
import type { Job, JobContext } from '../base/job.js';
import { replaceOutlines } from '../import/reading.js';
import { outcomeOf, type PlotFeature } from '../results/outcome.js';
import type { Check } from '../store/project.js';
import { ownStack, readStack, withFiles } from './own-layers.js';
import type { Session } from './session.js';
import { modelSheds } from './sheds.js';

const MOST_WARNINGS = 20;
/** Results are saved after each slice of plots. Small ones show something soon; large ones read each block less often. */
const FIRST_SLICE = 1000;
const LARGEST_SLICE = 16_000;

const DRAWN = { code: 'drawn', message: 'The plot was drawn on the map.' };
const EDITED = { code: 'edited', message: 'The outline was changed on the map.' };

export const isDrawn = ({ properties }: PlotFeature): boolean => properties.repairs?.[0]?.code === DRAWN.code;

type SiteOptions = Pick<CheckOptions, 'layersBaseUrl' | 'workers'>;

/** The plots as they were before a check, less those that it modelled. */
async function unchecked(plots: readonly PlotFeature[], added: string[], signal: AbortSignal): Promise<PlotFeature[]> {
  const results = new Set(added);
  const bare: PlotFeature[] = [];
  for (const [index, plot] of plots.entries()) {
    if (index % 200 === 0) await pace(signal);
    if (plot.properties.facility_id !== undefined) continue;
    const kept = (): object => Object.fromEntries(Object.entries(plot.properties).filter(([key]) => !results.has(key)));
    bare.push(outcomeOf(plot) === 'unchecked' ? plot : ({ ...plot, properties: kept() } as PlotFeature));
  }
  return bare;
}

/** Runs a project's check. Each slice of results is saved, and whatever has no result is what is left to do. */
export class Screening {
  constructor(
    readonly job: Job,
    private readonly session: Session,
    private readonly site: () => SiteOptions,
    private readonly onDone: () => void,
  ) {}

  /** Checks everything afresh with the present settings. Decisions on the old results no longer hold. */
  readonly start = (): Promise<void> => this.run((context) => this.reset(context));

  readonly resume = (): Promise<void> => this.run(() => Promise.resolve());

  readonly cancel = (): void => {
    this.job.cancel();
    this.amend({ running: false });
  };

  /** Replaces the outline at `index`, or adds a plot with this `plotid`, and checks it. */
  redraw(target: { index: number } | { plotid: string }, geometry: Geometry): Promise<void> {
    return this.run(async (context) => {
      const { session } = this;
      const { plots, options, review } = session.project;
      const index = 'index' in target ? target.index : plots.length;
      const fresh = 'plotid' in target ? [{ ...target, metadata: {}, error: null }] : [];
      const all = [
        ...plots,
        ...fresh.map((properties): PlotFeature => ({ type: 'Feature', geometry: null, properties })),
      ];
      const areas = { area_before: all[index].properties.area ?? 0, area_after: geometryArea(geometry) };
      const repairs = [{ ...('index' in target ? EDITED : DRAWN), ...areas }];
      const changed = await replaceOutlines(all, [{ index, geometry, repairs }], options, context);
      context.signal.throwIfAborted();
      const decisions = review.decisions.filter((decision) => decision.index !== index);
      // A decision on all plots of a kind was not made with this outline in mind.
      session.update({ plots: changed, review: { ...review, decisions, decideAll: {} } });
      session.look({ selected: index });
    });
  }

  /** Takes back a plot that the user drew. */
  erase(index: number): Promise<void> {
    return this.run(async (context) => {
      const { session } = this;
      const { plots, options, review } = session.project;
      const left = await replaceOutlines(plots.toSpliced(index, 1), [], options, context);
      context.signal.throwIfAborted();
      const decisions = review.decisions.flatMap(({ index: at = 0, ...decision }) =>
        at === index ? [] : [{ ...decision, index: at > index ? at - 1 : at }],
      );
      session.update({ plots: left, review: { ...review, decisions } });
      session.look({ selected: null });
    });
  }

  private amend(changes: Partial<Check>): void {
    const { check } = this.session.project;
    if (check) this.session.update({ check: { ...check, ...changes } });
  }

  private async run(prepare: (context: JobContext) => Promise<void>): Promise<void> {
    await this.job.start(async (context) => {
      await prepare(context);
      // Results of two versions must not pass for one run.
      const made = this.session.project.check?.run?.version;
      if (made && made !== PLOTPROOF_VERSION) await this.reset(context);
      this.amend({ running: true });
      const options = this.options(context);
      await this.checkPlots(options, context);
      await modelSheds(this.session, options);
      context.signal.throwIfAborted();
      this.amend({ running: false });
      this.onDone();
    });
    if (this.job.error) this.amend({ running: false });
  }

  private async reset({ signal }: JobContext): Promise<void> {
    const { session } = this;
    const { check, rasters, review } = session.project;
    const { maps, stack } = session.project.settings;
    // Kept with the project, so that it can be screened again offline.
    if (maps === 'stack' && typeof stack === 'string') session.configure({ stack: await readStack(stack, signal) });
    const plots = await unchecked(session.project.plots, check?.added ?? [], signal);
    const settings = { ...session.project.settings, to: session.project.settings.to || today() };
    session.update({
      step: 'results',
      plots,
      sheds: [],
      checkedRasters: settings.maps === 'own' ? rasters : [],
      check: { settings, run: null, added: [], warnings: [], running: true },
      review: { ...review, decisions: [], decideAll: {} },
    });
    session.look({ selected: null, filter: null });
  }

  private options({ signal, onProgress }: JobContext): CheckOptions {
    const { session } = this;
    const { settings } = session.project.check as Check;
    const own = (): CheckOptions['layers'] => withFiles(ownStack(settings), session.project.checkedRasters);
    const chosen =
      settings.maps === 'own' ? own() : settings.maps === 'stack' ? (settings.stack ?? undefined) : undefined;
    const onWarning = (message: string): void => {
      const warnings = session.project.check?.warnings ?? [];
      if (signal.aborted || warnings.length >= MOST_WARNINGS || warnings.includes(message)) return;
      this.amend({ warnings: [...warnings, message] });
    };
    const { from, to, analyses } = settings;
    const stats = ['eudr_deforestation', ...analyses];
    const layers = session.stack ?? chosen;
    return { ...this.site(), layers, from, to, stats, cache: session.store.cache, signal, onProgress, onWarning };
  }

  private async checkPlots(options: CheckOptions, { signal, onProgress }: JobContext): Promise<void> {
    const { session } = this;
    const { plots } = session.project;
    const pending = [...plots.keys()].filter((index) => outcomeOf(plots[index]) === 'unchecked');
    const { check } = await import('../../screening/check.js');
    for (let size = FIRST_SLICE; pending.length > 0; size = Math.min(2 * size, LARGEST_SLICE)) {
      const before = plots.length - pending.length;
      const slice = pending.splice(0, size);
      const overall = ({ stage, done }: Progress): void =>
        onProgress({ stage, done: before + (stage === 'measuring' ? done : 0), total: plots.length });
      const { run, features } = await check(
        slice.map((index) => plots[index]),
        { ...options, onProgress: overall },
      );
      await this.merge(features, slice, run, signal);
    }
  }

  private async merge(results: CheckFeature[], indexes: number[], run: CheckRun, signal: AbortSignal): Promise<void> {
    const { project } = this.session;
    const plots = [...project.plots];
    const added = new Set(project.check?.added);
    for (const [at, { properties: result }] of results.entries()) {
      if (at % 200 === 0) await pace(signal);
      const { properties, geometry } = plots[indexes[at]];
      for (const key in result) if (!(key in properties)) added.add(key);
      plots[indexes[at]] = {
        type: 'Feature',
        geometry,
        properties: { ...properties, ...result, metadata: properties.metadata },
      };
    }
    signal.throwIfAborted();
    const check = this.session.project.check as Check;
    this.session.update({ plots, check: { ...check, run: check.run ?? run, added: [...added] } });
  }
}
