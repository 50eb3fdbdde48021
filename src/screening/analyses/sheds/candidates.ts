// The candidate plots of one shed, and what finding them shows of the shed.
import type { Geometry } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import { ShapedPlot } from '../../../plots/batch/lazy-geometry.js';
import { inBatches } from '../../../plots/layer.js';
import type { Commodity } from '../../../plots/normalize/types.js';
import type { Engine } from '../../../zonal/engine.js';
import type { LayerStack } from '../../stack/types.js';
import type { Selection } from '../cells/rules.js';
import { commoditySelection } from './commodity.js';
import { findPatches, findThreshold, layShed, notMapped, type Survey } from './delineate.js';
import { errorOf } from './failure.js';
import type { ShedFeature, ShedProperties, ShedSettings } from './types.js';

/** The plot's properties are its marks. They go under a result's `metadata`, and so last when that is checked again. */
export interface Candidate {
  plot: ShapedPlot;
  area: number;
}

/** A larger share of a shed, or of its plots, may not go unseen without saying so. */
export const UNSEEN_SHARE = 0.01;

/** Throws if the stack cannot show the commodity. */
export function selectionFor(stack: LayerStack, commodity: Commodity | null, { threshold }: ShedSettings): Selection {
  if (commodity) return commoditySelection(stack, commodity, threshold === 'local' ? undefined : threshold);
  throw new PlotproofError(
    'invalid_option',
    'the commodity is missing or unknown; give --commodity, or a column that names it',
  );
}

function notesOn(
  { area, unmapped_area: unmapped }: ShedProperties,
  { layers }: Selection,
  { greatest }: Survey,
): string[] {
  const notes: string[] = [];
  const share = (unmapped as number) / (area as number);
  if (share > UNSEEN_SHARE) notes.push(`The map has no data on ${Math.round(100 * share)}% of the shed.`);
  if (!layers.some(({ role }) => role === 'persistent_forest')) {
    notes.push('The stack has no persistent_forest layer, so natural forest may be among the plots.');
  }
  for (const [{ id, range = [0, 1] }, value] of greatest) {
    if (value > 0 && value <= 1 && range[1] > 1)
      notes.push(`No value of ${id} is over 1, though its range runs to ${range[1]}.`);
  }
  return notes;
}

async function* delineate(
  engine: Engine,
  shed: ShedFeature,
  stack: LayerStack,
  settings: ShedSettings,
): AsyncGenerator<Candidate[]> {
  const own = shed.properties;
  const { shed_id, facility_id } = own;
  const commodity_type = own.commodity_type as Commodity;
  const selection = selectionFor(stack, commodity_type, settings);
  const laid = await layShed(engine, shed.geometry as Geometry, selection);
  const isProbability = selection.rules.some(({ excludes, probability }) => probability && !excludes);
  const isLocal = isProbability && settings.threshold === 'local';
  const { rules } = isLocal ? commoditySelection(stack, commodity_type, await findThreshold(laid)) : selection;
  own.threshold = rules.find(({ excludes, probability }) => probability && !excludes)?.probability?.threshold ?? null;

  const survey: Survey = { mapped: 0, unmapped: 0, greatest: new Map() };
  const totals = { plot_count: 0, plot_area: 0, omitted_area: 0 };
  for await (const { shapes, hectares } of findPatches(laid, rules, survey)) {
    const candidates: Candidate[] = [];
    for (const [part, area] of hectares.entries()) {
      const isKept = area >= (settings.minArea ?? 0);
      totals[isKept ? 'plot_area' : 'omitted_area'] += area;
      if (!isKept) continue;
      const marks = { modelled: true, facility_id, shed_id, commodity_type };
      candidates.push({ plot: new ShapedPlot(`${shed_id}/${++totals.plot_count}`, marks, shapes, part), area });
    }
    yield* inBatches(candidates);
  }
  if (survey.mapped === 0) throw notMapped(selection);
  Object.assign(own, totals);
  own.unmapped_area = laid.overhangs
    ? Math.max(survey.unmapped, (own.area as number) - survey.mapped)
    : survey.unmapped;
  own.notes.push(...notesOn(own, selection, survey));
}

/** A shed whose plots cannot all be found gets an error. Those that were given out before it stand. */
export async function* candidatesOf(
  engine: Engine,
  shed: ShedFeature,
  stack: LayerStack,
  settings: ShedSettings,
): AsyncGenerator<Candidate[]> {
  try {
    yield* delineate(engine, shed, stack, settings);
  } catch (cause) {
    engine.signal.throwIfAborted();
    shed.properties.error = errorOf(cause);
  }
}
