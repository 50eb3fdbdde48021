// How much of the land around each plot is forest that hangs together.
import { mapLimited, memo } from '../../../core/collections.js';
import { boxAround, type Box } from '../../../geo/box.js';
import { cellsUnder, LINE_TOLERANCE } from '../../../geo/cells.js';
import { dayOf } from '../../../geo/days.js';
import { LON_LAT, type Grid } from '../../../geo/frame.js';
import type { Shapes } from '../../../geo/shapes.js';
import type { Engine } from '../../../zonal/engine.js';
import { CUT_OFF } from '../../deforestation/window.js';
import type { Layer } from '../../stack/types.js';
import { planCells, plotBoxes } from '../cells/place.js';
import { Selection } from '../cells/rules.js';
import { Missing, type Maybe } from '../missing.js';
import { widenBox } from '../vectors/segments.js';
import type connectivity from './connectivity.job.js';

/** Degrees: about 28 m. One grid for all maps keeps scores comparable, since a finer one sees more gaps. */
const CELL = 0.00025;
/** A window that would be wider, in cells, gets cells of twice the size. */
const WIDEST = 1024;
/** Windows that begin in one square of this many cells are read together. */
const GROUP = 512;
const NO_DATA = new Missing('No forest layer has data around the plot.');

/** The forest of the cut-off that still stands on the day `to`. */
function standingForest(layers: readonly Layer[], to: string): Selection {
  const selection = new Selection();
  for (const layer of layers) {
    const { role, covers = [CUT_OFF, to] } = layer;
    if (role === 'forest') selection.add(layer);
    else if (role === 'loss' && covers[0] <= to && covers[1] >= CUT_OFF) {
      selection.add(layer, { excludes: true, window: [dayOf(CUT_OFF), dayOf(to)] });
    }
  }
  return selection;
}

function windowOf(box: Box): { grid: Grid; cells: Box } {
  for (let size = CELL; ; size *= 2) {
    const grid = { left: 0, top: 0, dx: size, dy: size };
    const cells = cellsUnder(grid, box, 0, -LINE_TOLERANCE);
    if (Math.max(cells[2] - cells[0], cells[3] - cells[1]) <= WIDEST) return { grid, cells };
  }
}

export async function measureConnectivity(
  engine: Engine,
  shapes: Shapes,
  layers: readonly Layer[],
  to: string,
  radius: number,
): Promise<Maybe<number>[]> {
  const boxes = plotBoxes(shapes);
  if (!layers.some(({ role }) => role === 'forest')) return boxes.map(() => Missing.layer('forest'));
  const selection = standingForest(layers, to);
  const groups = new Map<string, { grid: Grid; plots: number[]; windows: Box[] }>();
  boxes.forEach((box, plot) => {
    if (!box) return;
    const { grid, cells } = windowOf(widenBox(box, radius));
    const key = `${grid.dx} ${Math.floor(cells[0] / GROUP)} ${Math.floor(cells[1] / GROUP)}`;
    const group = memo(groups, key, () => ({ grid, plots: [], windows: [] }));
    group.plots.push(plot);
    group.windows.push(cells);
  });

  const results = boxes.map((): Maybe<number> => NO_DATA);
  await mapLimited([...groups.values()], 2 * engine.workers, async ({ grid, plots, windows }) => {
    const cells = boxAround(windows.flat());
    const plan = await planCells(engine, selection, LON_LAT, grid, cells);
    const task = { ...plan.task(cells), windows };
    const { shares, faults } = await engine.run<typeof connectivity>('connectivity', () => task);
    const unread = plan.unread ?? selection.unread(faults);
    plots.forEach((plot, at) => (results[plot] = unread ?? (Number.isNaN(shares[at]) ? NO_DATA : shares[at])));
  });
  engine.signal.throwIfAborted();
  return results;
}
