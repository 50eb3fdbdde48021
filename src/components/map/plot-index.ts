import { pace } from '../../core/run.js';
import { emptyBox, extendBox, type Box } from '../../geo/box.js';
import { isModelled } from '../../screening/analyses/modelled.js';
import { outcomeOf, OUTCOMES, type PlotFeature } from '../results/outcome.js';
import { mercatorBox, nearestCopy } from '../results/outline.js';

/** Plots in flat arrays, so that every frame can look at all of them. */
export interface PlotIndex {
  plots: readonly PlotFeature[];
  /** Each plot's box in web Mercator. NaN for a plot with no geometry, which then meets nothing. */
  boxes: Float64Array;
  /** Each plot's place in `OUTCOMES`. */
  outcomes: Uint8Array;
  /** Whether any plot is modelled. */
  modelled: boolean;
  /** Whether some plot is where one was in the index before. */
  continues: boolean;
}

export const NO_PLOTS: PlotIndex = {
  plots: [],
  boxes: new Float64Array(),
  outcomes: new Uint8Array(),
  modelled: false,
  continues: false,
};

export async function indexPlots(
  plots: readonly PlotFeature[],
  before: PlotIndex,
  signal: AbortSignal,
): Promise<PlotIndex> {
  const boxes = new Float64Array(4 * plots.length).fill(NaN);
  const outcomes = new Uint8Array(plots.length);
  let modelled = false;
  let continues = false;
  for (const [index, plot] of plots.entries()) {
    if (index % 256 === 0) await pace(signal);
    const { geometry, properties } = plot;
    outcomes[index] = OUTCOMES.indexOf(outcomeOf(plot));
    modelled ||= isModelled(properties);
    if (!geometry) continue;
    const same = geometry === before.plots[index]?.geometry;
    continues ||= same;
    boxes.set(same ? boxAt(before, index) : mercatorBox(geometry, properties.area), 4 * index);
  }
  return { plots, boxes, outcomes, modelled, continues };
}

export function boxAt({ boxes }: PlotIndex, index: number): Box {
  return [boxes[4 * index], boxes[4 * index + 1], boxes[4 * index + 2], boxes[4 * index + 3]];
}

/** The box around all plots, or around most of them if a few strays would leave the others a speck. */
export function overallBox(index: PlotIndex, withStrays: boolean): Box {
  const { boxes } = index;
  const step = 4 * Math.ceil(index.plots.length / 1000);
  const sample: Box[] = [];
  for (let at = 0; at < boxes.length; at += step) if (Number.isFinite(boxes[at])) sample.push(boxAt(index, at / 4));
  const median = (value: (box: Box) => number): number => sample.map(value).sort((a, b) => a - b)[sample.length >> 1];
  const [x = 0, y = 0] = [median((box) => box[0]), median((box) => box[1])];
  const distance = (west: number, south: number): number => Math.hypot(nearestCopy(west, x) - x, south - y);
  const usual = median((box) => distance(box[0], box[1]));
  const limit = withStrays || sample.length < 10 ? Infinity : Math.max(50_000, 30 * usual);
  const box = emptyBox();
  for (let at = 0; at < boxes.length; at += 4) {
    const shift = nearestCopy(boxes[at], x) - boxes[at];
    if (distance(boxes[at], boxes[at + 1]) <= limit) {
      extendBox(box, boxes[at] + shift, boxes[at + 1], boxes[at + 2] + shift, boxes[at + 3]);
    }
  }
  return box;
}
