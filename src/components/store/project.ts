import type { Commodity } from '../../plots/normalize/types.js';
import type { ValidateOptions } from '../../plots/validate/types.js';
import type { ReviewOptions } from '../../reports/pack/types.js';
import type { ShedFeature } from '../../screening/analyses/sheds/types.js';
import type { CheckRun } from '../../screening/result.js';
import type { LayerStack } from '../../screening/stack/types.js';
import type { PlotFeature } from '../results/outcome.js';

export const STEPS = ['plots', 'check', 'results', 'statement'] as const;
export type Step = (typeof STEPS)[number];

/** A GeoTIFF of the user's, and what its values mean. */
export interface OwnLayer {
  /** The name of a file among the project's `rasters`, or a URL. */
  source: string;
  /** A key of `LAYER_KINDS`, or empty until the user has said. */
  kind: string;
  /** The last day that a loss layer observes, or the day that another layer shows. */
  date: string;
  /** What a commodity map shows. */
  commodity?: Commodity;
}

export interface Settings {
  /** Whose maps to use: the public ones, those in `stack`, or the user's own. */
  maps: 'public' | 'stack' | 'own';
  /** The stack of the sample or of the site: its URL until it has been fetched. */
  stack: LayerStack<string> | string | null;
  own: OwnLayer[];
  /** A stack file of the user's, which says what their GeoTIFFs mean in place of `own`. */
  ownStack: LayerStack<string> | null;
  from: string;
  /** Empty for the day of the check. */
  to: string;
  /** The analyses besides deforestation. */
  analyses: string[];
  /** Imagery that goes with the project in place of the site's, as the sample's does. */
  imagery: string | null;
  shed: { method: 'radius' | 'travel'; kilometres: number; minutes: number; commodity: string };
}

/** The check that the results come from, finished or not. */
export interface Check {
  /** As they were when it began. */
  settings: Settings;
  /** Null until the layers have been opened. */
  run: CheckRun | null;
  /** The properties that it gave the plots. */
  added: string[];
  /** What went wrong without stopping it. */
  warnings: string[];
  /** Whether it should go on when the project is next opened. */
  running: boolean;
}

/** The small part of a project. It is plain JSON, and a stored format: add to it, but change nothing. */
export interface ProjectState {
  name: string;
  step: Step;
  options: ValidateOptions;
  repaired: readonly number[];
  settings: Settings;
  check: Check | null;
  review: Required<Pick<ReviewOptions, 'statement' | 'decisions' | 'decideAll'>>;
}

/** `checkedRasters` are the `rasters` as they were when the check began. */
export const FILE_LISTS = ['inputs', 'rasters', 'checkedRasters', 'roads'] as const;
export const FEATURE_LISTS = ['plots', 'facilities', 'sheds'] as const;
export type FileList = (typeof FILE_LISTS)[number];
export type FeatureList = (typeof FEATURE_LISTS)[number];

/** Nothing in a project is changed in place: the store tells what to write by what is no longer the same object. */
export interface Project extends ProjectState, Record<FileList, readonly File[]> {
  plots: readonly PlotFeature[];
  facilities: readonly PlotFeature[];
  sheds: readonly ShedFeature[];
}

export function emptyProject(): Project {
  return {
    name: '',
    step: 'plots',
    options: {},
    repaired: [],
    settings: {
      maps: 'public',
      stack: null,
      own: [],
      ownStack: null,
      from: '2021-01-01',
      to: '',
      analyses: [],
      imagery: null,
      shed: { method: 'radius', kilometres: 10, minutes: 60, commodity: '' },
    },
    check: null,
    review: { statement: {}, decisions: [], decideAll: {} },
    inputs: [],
    rasters: [],
    checkedRasters: [],
    roads: [],
    plots: [],
    facilities: [],
    sheds: [],
  };
}

export function stateOf({ name, step, options, repaired, settings, check, review }: Project): ProjectState {
  return { name, step, options, repaired, settings, check, review };
}
