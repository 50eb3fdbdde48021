import { mapLimited } from '../core/collections.js';
import { faultOf, PlotproofError, type Fault } from '../core/errors.js';
import { boxesMeetOnGlobe, type Box } from '../geo/box.js';
import { boxOfCells } from '../geo/cells.js';
import { areaScale, lonLatBounds, type Frame, type Grid } from '../geo/frame.js';
import type { Engine } from './engine.js';
import type { Input } from './overlay/input.js';
import { openInputs, plannedInput, type OpenTile } from './plan/open-inputs.js';
import type sample from './worker/sample.job.js';
import type { Samples, SampleTask } from './worker/sample.job.js';

export interface TargetGrid {
  frame: Frame;
  grid: Grid;
  width: number;
  height: number;
}

export interface GridOptions {
  /** Reads the coarsest overview that is as fine as the grid. For pictures only. */
  overviews?: boolean;
  /** The most cells of one file that may be decoded; more are refused as `too_large`. */
  mostCells?: number;
}

/** The source cells that one job may hold. */
const CELLS_IN_JOB = 2_000_000;

/** The inputs, opened for a grid. `task` gives what the job `sample` needs to read some of its cells. */
export interface GridPlan {
  task(cells: Box): SampleTask;
  /** The most source cells, of all inputs together, under one cell of the grid. */
  density: number;
  /** For each input, why a file of it that lies under the grid could not be opened. */
  faults: (Fault | undefined)[];
}

export async function planGrid(
  engine: Engine,
  inputs: readonly Input[],
  target: TargetGrid,
  options: GridOptions = {},
): Promise<GridPlan> {
  const { frame, grid, width, height } = target;
  const box = boxOfCells(grid, [0, 0, width, height]);
  const bounds = lonLatBounds(frame, box);
  const hectares = grid.dx * grid.dy * areaScale(frame, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, grid.dx) || 1;
  const levelOf = ({ raster, cellHectares, tile }: OpenTile): number => {
    const fits = raster.levels.map(
      ({ image }) => cellHectares * (tile.layout.width / image.layout.width) ** 2 <= hectares,
    );
    return Math.max(0, fits.lastIndexOf(true));
  };
  const opened = await openInputs(inputs, bounds, engine.rasters, options.overviews ? levelOf : undefined);
  const under = (tiles: OpenTile[], area: Box): OpenTile[] =>
    tiles.filter((open) => boxesMeetOnGlobe(area, open.bounds));

  let density = 0;
  for (const { tiles } of opened) {
    let most = 0;
    for (const { tile, cellHectares } of under(tiles, bounds)) {
      const { layout } = tile;
      const across = Math.sqrt(hectares / cellHectares);
      const cells =
        Math.min(layout.height, height * across) *
        (layout.tiled ? Math.min(layout.width, width * across) : layout.width);
      if (cells > (options.mostCells ?? Infinity)) {
        throw new PlotproofError(
          'too_large',
          `${layout.name}: too much of it would have to be read; choose a smaller area`,
        );
      }
      most = Math.max(most, Math.min(across ** 2, (layout.width * layout.height) / Math.min(width, height)));
    }
    density += most;
  }
  return {
    density,
    faults: opened.map(({ missing }) => {
      const found = missing.find((tile) => boxesMeetOnGlobe(tile.bounds, bounds));
      return found && faultOf(found.error);
    }),
    task: (cells) => ({
      inputs: opened.map((input) =>
        plannedInput(
          input,
          (input.patches ? input.tiles : under(input.tiles, bounds)).map(({ tile }) => tile),
        ),
      ),
      frame: frame.spec,
      grid,
      cells,
    }),
  };
}

/** Samples the inputs on a grid by nearest cell. What cannot be read has no data, and is named in `faults`. */
export async function readGrid(
  engine: Engine,
  inputs: readonly Input[],
  target: TargetGrid,
  options: GridOptions = {},
): Promise<Samples> {
  const { width, height } = target;
  const plan = await planGrid(engine, inputs, target, options);
  const rows = Math.max(1, Math.floor(CELLS_IN_JOB / (width * Math.max(inputs.length, plan.density))));
  const planes = inputs.map(({ recode }) => new (recode ? Uint16Array : Float64Array)(width * height));
  const tops = Array.from({ length: Math.ceil(height / rows) }, (_, i) => i * rows);
  await mapLimited(tops, 2 * engine.workers, async (top) => {
    const part = await engine.run<typeof sample>('sample', () =>
      plan.task([0, top, width, Math.min(height, top + rows)]),
    );
    part.planes.forEach((plane, i) => planes[i].set(plane, top * width));
    part.faults.forEach((fault, i) => (plan.faults[i] ??= fault));
  });
  engine.signal.throwIfAborted();
  return { planes, faults: plan.faults };
}
