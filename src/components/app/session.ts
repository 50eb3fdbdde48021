import type { ReactiveControllerHost } from 'lit';
import type { LayerStack } from '../../screening/stack/types.js';
import type { ImportChoices } from '../events.js';
import type { Outcome, PlotFeature } from '../results/outcome.js';
import type { ProjectRecord } from '../store/database.js';
import { emptyProject, type Project, type Settings, type Step } from '../store/project.js';
import { Store } from '../store/store.js';
import { withFiles } from './own-layers.js';

/** The open project, which is saved after every change, and what the user is looking at in it. */
export class Session {
  project = emptyProject();
  selected: number | null = null;
  filter: Outcome | null = null;
  /** Changes when another project is opened. */
  visit = 0;
  readonly store: Store;
  private drawn?: { of: unknown; stack: LayerStack };

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly hooks: {
      /** The stack that the site offers for new projects. */
      siteStack: () => Settings['stack'];
      /** Stops all work on the project, which is about to be replaced. */
      leave: () => void;
    },
  ) {
    this.store = new Store(() => host.requestUpdate());
  }

  /** The stack that the results come from, with the user's files in it. */
  get stack(): LayerStack | undefined {
    const { check, checkedRasters } = this.project;
    if (!check?.run) return undefined;
    if (this.drawn?.of !== check.run) this.drawn = { of: check.run, stack: withFiles(check.run.stack, checkedRasters) };
    return this.drawn.stack;
  }

  update(changes: Partial<Project>): void {
    this.project = { ...this.project, ...changes };
    this.store.save(this.project);
    this.host.requestUpdate();
  }

  configure(changes: Partial<Settings>): void {
    this.update({ settings: { ...this.project.settings, ...changes } });
  }

  look(changes: Partial<Pick<Session, 'selected' | 'filter'>>): void {
    Object.assign(this, changes);
    this.host.requestUpdate();
  }

  canReach(step: Step): boolean {
    const { plots, facilities, check } = this.project;
    return step === 'plots' || (step === 'check' ? plots.length + facilities.length > 0 : check !== null);
  }

  /** Leaves the open project in the store and starts another, which is saved at its first change. */
  create(content: Partial<Project> = {}): void {
    const blank = emptyProject();
    const stack = this.hooks.siteStack();
    this.store.detach();
    this.show({ ...blank, settings: { ...blank.settings, stack, maps: stack ? 'stack' : 'public' }, ...content });
  }

  async open(record: ProjectRecord): Promise<void> {
    this.hooks.leave();
    this.show(await this.store.load(record));
  }

  /** Results are never thrown away for a change of file or column: that starts a new project. */
  choose({ files, options, repaired }: ImportChoices): void {
    const before = this.project;
    const sameFiles = files === before.inputs;
    const { name, settings, rasters, roads, review } = before;
    const kept = sameFiles
      ? { name, settings, rasters, roads, review: { ...review, decisions: [], decideAll: {} } }
      : {};
    if (before.check) this.create(kept);
    const named = sameFiles ? {} : { name: files[0]?.name.replace(/\.[^.]+$/, '') ?? '', options: {} };
    this.update({ inputs: files, options, repaired, plots: [], facilities: [], ...named });
  }

  accept(features: readonly PlotFeature[]): void {
    if (this.canReach('check')) return this.update({ step: 'check' });
    const isFacility = ({ properties }: PlotFeature): boolean => properties.location_type === 'facility';
    const plots = features.filter((feature) => !isFacility(feature));
    this.update({ step: 'check', plots, facilities: features.filter(isFacility) });
  }

  private show(project: Project): void {
    this.hooks.leave();
    this.project = project;
    this.visit++;
    this.look({ selected: null, filter: null });
  }
}
