import { mapLimited } from '../core/collections.js';
import { faultOf, type Fault } from '../core/errors.js';
import { pace } from '../core/run.js';
import { boxesMeetOnGlobe } from '../geo/box.js';
import { LON_LAT } from '../geo/frame.js';
import { partBoxes, partOwners, plotCount, type Shapes } from '../geo/shapes.js';
import type { Engine } from './engine.js';
import { Merger, noteFault } from './merge.js';
import type { Input } from './overlay/input.js';
import { announceBlocks } from './plan/expect.js';
import { inFrames } from './plan/frames.js';
import { openInputs, type OpenInput } from './plan/open-inputs.js';
import { planTasks } from './plan/tasks.js';
import type { MeasureSpec } from './task.js';
import type measureRegions from './worker/regions.job.js';

/** A measure, with how the pieces of a plot are put together. */
export interface Measure<Setup = unknown> extends MeasureSpec<Setup> {
  /** Adds a piece's figures to its plot's, which start as zeros. Default: each figure is a sum. */
  merge?: (plots: Float64Array, at: number, pieces: Float64Array, from: number) => void;
  /** For a measure that returns lists: the length of the list of the piece whose figures begin at `from`. */
  listLength?: (pieces: Float64Array, from: number) => number;
  /** Gets a plot's lists, one for each piece, as soon as it has them all. */
  onLists?: (plot: number, lists: Float64Array[], figures: Float64Array) => void;
  /** The input in whose reference system plots are measured. Default: that of the finest tile under each. */
  leadingInput?: number;
  /** Hears the share of the work that is done. */
  onProgress?: (share: number) => void;
}

export interface Measured {
  /** `width` figures for each plot. */
  figures: Float64Array;
  /** For a plot that lacks data because a file or block could not be read: the cause, by input. */
  faults: Map<number, Map<number, Fault>>;
  /** For a plot under which inputs in another reference system were sampled by nearest cell: those inputs. */
  sampled: Map<number, Set<number>>;
  /** Plots that reach beyond where their raster's reference system is defined. Their figures mean nothing. */
  unplaced: Set<number>;
}

/** Tasks that a worker holds at once. Those that wait for a network use no processor. */
const LOCAL_SLOTS = 2;
const REMOTE_SLOTS = 6;

function noteMissingTiles(inputs: OpenInput[], boxes: Float64Array, owners: Uint32Array, measured: Measured): void {
  inputs.forEach(({ missing }, input) => {
    for (const { bounds, error } of missing) {
      const fault = faultOf(error);
      owners.forEach(
        (plot, part) => boxesMeetOnGlobe(bounds, boxes, 4 * part) && noteFault(measured, plot, input, fault),
      );
    }
  });
}

/**
 * Measures plots over the exact overlay of the inputs. `shapes` are in longitude and latitude, and their rings wind
 * around no point twice. A file or block that cannot be read has no data, and is reported for the plots that it touches.
 */
export async function measure<Setup>(
  engine: Engine,
  shapes: Shapes,
  inputs: readonly Input[],
  how: Measure<Setup>,
): Promise<Measured> {
  const { name, setup, width, wholePlots, takesRaw, leadingInput } = how;
  const figures = new Float64Array(plotCount(shapes) * width);
  const measured: Measured = { figures, faults: new Map(), sampled: new Map(), unplaced: new Set() };
  const boxes = partBoxes(shapes);
  const owners = partOwners(shapes);
  if (owners.length === 0) return measured;
  const opened = await openInputs(inputs, boxes, engine.rasters);
  noteMissingTiles(opened, boxes, owners, measured);

  const tiles = opened.flatMap((input) => input.tiles);
  const leaders =
    leadingInput === undefined
      ? [...tiles].sort((a, b) => a.cellHectares - b.cellHectares)
      : opened[leadingInput].tiles;
  const isRemote = tiles.some(({ raster }) => raster.levels[0].image.reader.source.remote);
  const slots = isRemote ? REMOTE_SLOTS : LOCAL_SLOTS;
  const groups = await inFrames(
    engine,
    { frame: LON_LAT, shapes, boxes, bounds: boxes, owners },
    leaders,
    measured.unplaced,
  );
  await pace(engine.signal);
  const plans = groups.map((group) => planTasks(group, opened, { name, setup, width, wholePlots, takesRaw }, isRemote));
  const tasks = plans.flat();
  const merger = new Merger(tasks, how, measured);
  const total = tasks.reduce((sum, { cost }) => sum + cost, 0);
  let done = 0;
  let first = 0;
  for (const [i, group] of groups.entries()) {
    await announceBlocks(group, opened);
    await mapLimited(plans[i], engine.workers * slots, async (task, index) => {
      merger.add(first + index, await engine.run<typeof measureRegions>('regions', () => task.make(), slots));
      how.onProgress?.(Math.min(1, (done += task.cost) / total));
    });
    first += plans[i].length;
  }
  // Reads that were cut off look like failed ones.
  engine.signal.throwIfAborted();
  return measured;
}

/** What to multiply a plot's measured hectares by so that they add up to its own. They differ only by rounding. */
export function areaFactor(area: number, measuredArea: number): number {
  return Math.abs(area / measuredArea - 1) < 1e-3 ? area / measuredArea : 1;
}
