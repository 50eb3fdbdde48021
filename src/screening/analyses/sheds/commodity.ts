// Which cells grow a commodity.
import { PlotproofError } from '../../../core/errors.js';
import type { Commodity } from '../../../plots/normalize/types.js';
import type { Layer, LayerStack } from '../../stack/types.js';
import { HEIGHT_RANGE } from '../biodiversity/canopy.js';
import { Selection, type MarkRule } from '../cells/rules.js';

/** The cut-offs that Whisp uses for the Forest Data Partnership's maps. */
const USUAL_THRESHOLDS: Partial<Record<Commodity, number>> = { palm: 0.66, cocoa: 0.5, rubber: 0.38, coffee: 0.28 };
const TREE_HEIGHT = 5;
/** Without any of the commodity, the best split of a shed's cells would part one kind of noise from another. */
const LOCAL_BOUNDS = [0.2, 0.8];

/** Undefined for a layer that is a mask already. */
function probabilityOf(layer: Layer, threshold?: number): MarkRule['probability'] {
  if (layer.where) return undefined;
  const usual = USUAL_THRESHOLDS[layer.commodity as Commodity] ?? 0.5;
  return { range: layer.range ?? [0, 1], threshold: threshold ?? layer.threshold ?? usual };
}

function commodityLayers({ layers }: LayerStack, commodity: Commodity): Layer[] {
  return layers.filter((layer) => layer.role === 'commodity' && layer.commodity === commodity);
}

/** The layers that choose and exclude the cells of a commodity. `threshold` replaces those of its own layers. */
export function commoditySelection(stack: LayerStack, commodity: Commodity, threshold?: number): Selection {
  const selection = new Selection();
  const withRole = (role: string): Layer[] => stack.layers.filter((layer) => layer.role === role);
  const own = commodityLayers(stack, commodity);
  for (const layer of own) selection.add(layer, { probability: probabilityOf(layer, threshold) });
  if (own.length === 0) {
    const canopies = commodity === 'timber' ? withRole('canopy_height') : [];
    if (canopies.length === 0) {
      const wanted = `a layer with "role": "commodity" and "commodity": "${commodity}"`;
      const other = commodity === 'timber' ? ', or one with "role": "canopy_height"' : '';
      throw new PlotproofError(
        'invalid_option',
        `to find ${commodity} plots, the stack (--layers) needs ${wanted}${other}`,
      );
    }
    const latest = Math.max(...canopies.map(({ year = 0 }) => year));
    const where = { gt: TREE_HEIGHT, between: HEIGHT_RANGE };
    for (const layer of canopies) if ((layer.year ?? 0) === latest) selection.add({ ...layer, where });
    for (const layer of withRole('commodity'))
      selection.add(layer, { excludes: true, probability: probabilityOf(layer) });
  }
  for (const layer of withRole('persistent_forest')) selection.add(layer, { excludes: true });
  return selection;
}

/** The probability that parts counts in even steps into the two most distinct groups (Otsu, 1979). */
export function localThreshold(counts: ArrayLike<number>): number {
  const steps = Array.from(counts);
  const total = steps.reduce((sum, count) => sum + count, 0);
  const moment = steps.reduce((sum, count, step) => sum + count * step, 0);
  let below = 0;
  let belowMoment = 0;
  const spreads = steps.map((count, step) => {
    below += count;
    belowMoment += count * step;
    return below > 0 && below < total ? (moment * below - belowMoment * total) ** 2 / (below * (total - below)) : 0;
  });
  // Across a gap between the groups every split is as good, and the middle one is taken.
  const best = Math.max(...spreads);
  const step = Math.floor((spreads.indexOf(best) + spreads.lastIndexOf(best)) / 2);
  return Math.min(LOCAL_BOUNDS[1], Math.max(LOCAL_BOUNDS[0], (step + 1) / steps.length));
}
