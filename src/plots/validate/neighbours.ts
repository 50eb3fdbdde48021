import { distance } from '@turf/distance';
import Flatbush from 'flatbush';
import { pace, type RunOptions } from '../../core/run.js';
import type { Box } from '../../geo/box.js';
import type { Shapes } from '../../geo/shapes.js';
import { contains, planarArea, sharedArea } from './shared-area.js';
import type { Site, Sites } from './sites.js';

export interface Overlap {
  other: number;
  /** Of the smaller plot; null where one of the two is a point. */
  share: number | null;
}

/** So many are named for each plot. The cap also keeps a pile of copies from taking quadratic time. */
export const MOST_OVERLAPS = 3;
/** Rounding leaves about this share between neighbours that only touch. */
const NOISE = 1e-6;
const METRES_PER_DEGREE = 110_500;

async function indexOf(sites: Sites, signal?: AbortSignal): Promise<Flatbush> {
  const index = new Flatbush(sites.length);
  await pace(signal);
  for (let at = 0; at < sites.length; at++) index.add(...sites.get(at).box);
  await pace(signal);
  index.finish();
  return index;
}

/** For each plot that overlaps others by the threshold, or is a point inside them, or holds such points: which. */
export async function findOverlaps(
  sites: Sites,
  shapes: Shapes,
  threshold: number,
  { signal, onProgress }: RunOptions,
): Promise<Map<number, Overlap[]>> {
  const found = new Map<number, Overlap[]>();
  const outlines = sites.outlines();
  if (outlines.length === 0) return found;
  const index = await indexOf(outlines, signal);
  const areas = new Float64Array(shapes.plots.length);
  const areaOf = (plot: number): number => (areas[plot] ||= planarArea(shapes, plot));
  const searched = new Uint8Array(shapes.plots.length);
  const isFull = (plot: number): boolean => found.get(plot)?.length === MOST_OVERLAPS;

  function shareOf({ index: plot, box, outlined }: Site, other: Site): number | null | undefined {
    if (!outlined) return contains(shapes, other.index, box[0], box[1]) ? null : undefined;
    const west = Math.max(box[0], other.box[0]);
    const east = Math.min(box[2], other.box[2]);
    const height = Math.min(box[3], other.box[3]) - Math.max(box[1], other.box[1]);
    const smaller = Math.min(areaOf(plot), areaOf(other.index));
    const least = Math.max(NOISE, threshold - NOISE) * smaller;
    if ((east - west) * height <= least) return undefined;
    const area = sharedArea(shapes, plot, other.index, west, east);
    return area > least ? Math.min(1, area / smaller) : undefined;
  }

  for (let done = 0; done < sites.length; done++) {
    const site = sites.get(done);
    const { index: plot, box } = site;
    const isPoint = box[0] === box[2] && box[1] === box[3];
    if (done % 4096 === 0) onProgress?.({ stage: 'comparing', done, total: sites.length });
    if (!(site.outlined || isPoint) || isFull(plot)) continue;
    // Only outlines are in the index, and one that has searched has been compared with every other.
    searched[plot] = 1;
    for (const at of index.search(box[0], box[1], box[2], box[3])) {
      const other = outlines.get(at);
      if (site.outlined && searched[other.index]) continue;
      await pace(signal);
      const share = shareOf(site, other);
      if (share === undefined) continue;
      if (!isFull(plot)) found.set(plot, [...(found.get(plot) ?? []), { other: other.index, share }]);
      if (!isFull(other.index)) found.set(other.index, [...(found.get(other.index) ?? []), { other: plot, share }]);
    }
    if (done % 64 === 0) await pace(signal);
  }
  onProgress?.({ stage: 'comparing', done: sites.length, total: sites.length });
  return found;
}

/** Metres between the nearest points of two boxes. */
function gap(a: Box, b: Box): number {
  const shift = 360 * Math.round((a[0] - b[0]) / 360);
  const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
  const from = [clamp(b[0] + shift, a[0], a[2]), clamp(b[1], a[1], a[3])];
  const to = [clamp(from[0], b[0] + shift, b[2] + shift), clamp(from[1], b[1], b[3])];
  return 1000 * distance(from, to);
}

/** The plots that have no other within `reach` metres. A plot that is alone in its file is not among them. */
export async function findIsolated(sites: Sites, reach: number, signal?: AbortSignal): Promise<Set<number>> {
  const isolated = new Set<number>();
  const tall = reach / METRES_PER_DEGREE;
  const lastInCell = new Map<number, number>();
  let index: Flatbush | undefined;
  for (let at = 0; at < sites.length && sites.length > 1; at++) {
    if (at % 256 === 0) await pace(signal);
    const { box, index: plot } = sites.get(at);
    const isNear = (other: number): boolean => other !== at && gap(box, sites.get(other).box) <= reach;
    // Nearly every plot is settled by the last one in its cell of a coarse grid, or by the next row.
    const cell = Math.floor((2 * box[0]) / tall) * 2 ** 26 + Math.floor((2 * box[1]) / tall);
    const likely = lastInCell.get(cell) ?? (at + 1) % sites.length;
    lastInCell.set(cell, at);
    if (isNear(likely)) continue;
    const tree = (index ??= await indexOf(sites, signal));
    if (tree.neighbors(box[0], box[1], 2).some(isNear)) continue;
    const wide = tall / Math.cos((Math.min(90, Math.max(-box[1], box[3]) + tall) * Math.PI) / 180);
    const within = (shift: number): number[] =>
      tree.search(box[0] - wide + shift, box[1] - tall, box[2] + wide + shift, box[3] + tall);
    if (![0, -360, 360].some((shift) => within(shift).some(isNear))) isolated.add(plot);
  }
  return isolated;
}
