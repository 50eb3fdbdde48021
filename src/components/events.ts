import type { Geometry } from 'geojson';
import type { ValidateOptions } from '../plots/validate/types.js';
import type { CheckRun } from '../screening/result.js';
import type { Outcome, PlotFeature } from './results/outcome.js';

/** All that the user has chosen in a `<plotproof-import>`. */
export interface ImportChoices {
  files: readonly File[];
  options: ValidateOptions;
  /** The indexes of the plots whose repair was accepted. */
  repaired: readonly number[];
}

/** The `detail` of each event. All of them bubble and cross shadow roots. */
export interface EventDetails {
  'plotproof-choose': ImportChoices;
  'plotproof-import': ImportChoices & { plots: PlotFeature[] };
  'plotproof-select': { index: number | null; plot: PlotFeature | null };
  'plotproof-filter': { filter: Outcome | null };
  'plotproof-draw': { geometry: Geometry };
  'plotproof-edit': { index: number; geometry: Geometry };
  'plotproof-results': { plots: readonly PlotFeature[]; run: CheckRun };
  'plotproof-run': { script: string };
  'plotproof-error': { error: unknown };
}

export type PlotproofEventMap = { [Name in keyof EventDetails]: CustomEvent<EventDetails[Name]> };
