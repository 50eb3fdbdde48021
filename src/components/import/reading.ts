import type { Geometry } from 'geojson';
import { pace, type RunOptions } from '../../core/run.js';
import { repair, validate } from '../../plots/public.js';
import type { PlotChange, Repair } from '../../plots/repair/types.js';
import type { ValidateOptions, ValidateResult } from '../../plots/validate/types.js';
import type { PlotFeature } from '../results/outcome.js';

/** A file as it was read, and the repairs on offer. A change's `index` is among all the features. */
export interface Reading {
  result: ValidateResult;
  changes: PlotChange[];
}

export interface Replacement {
  index: number;
  geometry: Geometry;
  repairs: Repair[];
}

const MODEL_MARKS = ['modelled', 'facility_id', 'shed_id'];

/** The options for plots that have been read once: their columns, places and units are settled by then. */
function againOptions(options: ValidateOptions): ValidateOptions {
  const settled = { mapping: undefined, crs: undefined, axisOrder: undefined, sheet: undefined, limit: undefined };
  return { ...options, ...settled, geocoder: false };
}

export async function readFiles(files: readonly File[], options: ValidateOptions, run: RunOptions): Promise<Reading> {
  const result = await validate(files, { ...options, ...run, limit: undefined });
  const faulty = result.features.flatMap(({ geometry, properties: { valid, issues } }, index) =>
    geometry && (!valid || issues.some(({ code }) => code === 'swapped_coordinates')) ? [index] : [],
  );
  if (faulty.length === 0) return { result, changes: [] };
  const { changes } = await repair(
    faulty.map((index) => result.features[index]),
    { ...againOptions(options), signal: run.signal },
  );
  return { result, changes: changes.map((change) => ({ ...change, index: faulty[change.index] })) };
}

/**
 * The plots with some outlines replaced or added. All are validated again, since one outline can overlap another.
 * A replaced plot loses any result that it had; a plot to which nothing happened stays the same object.
 */
export async function replaceOutlines(
  plots: readonly PlotFeature[],
  replacements: readonly Replacement[],
  options: ValidateOptions,
  run: RunOptions,
): Promise<PlotFeature[]> {
  const changed = [...plots];
  for (const { index, geometry } of replacements) {
    changed[index] = {
      ...plots[index],
      geometry,
      properties: { ...plots[index].properties, error: null, geocoded: null },
    };
  }
  const { features } = await validate(changed, { ...againOptions(options), ...run });
  const repairsAt = new Map(replacements.map(({ index, repairs }) => [index, repairs]));
  for (const [index, { properties: fresh }] of features.entries()) {
    if (index % 500 === 0) await pace(run.signal);
    const { properties } = plots[index];
    const repairs = repairsAt.get(index);
    const { issues, valid, confidence_score } = fresh;
    if (repairs) {
      // Moving a corner does not make a modelled plot a surveyed one.
      const marks = Object.entries(properties).filter(([key]) => MODEL_MARKS.includes(key));
      changed[index].properties = {
        ...fresh,
        ...Object.fromEntries(marks),
        repairs: [...(properties.repairs ?? []), ...repairs],
      };
    } else if (JSON.stringify(issues) !== JSON.stringify(properties.issues)) {
      changed[index] = { ...plots[index], properties: { ...properties, issues, valid, confidence_score } };
    }
  }
  return changed;
}

export function applyRepairs(
  { result, changes }: Reading,
  accepted: readonly number[],
  options: ValidateOptions,
  run: RunOptions,
): Promise<PlotFeature[]> {
  const wanted = new Set(accepted);
  const replacements = changes
    .filter(({ index }) => wanted.has(index))
    .map(({ index, after, repairs }) => ({ index, geometry: after, repairs }));
  if (replacements.length === 0) return Promise.resolve(result.features);
  return replaceOutlines(result.features, replacements, options, run);
}
