// The distance from plots to the nearest cell of water, on the layer's own grid.
import { mapLimited, memo } from '../../../core/collections.js';
import { pace } from '../../../core/run.js';
import { boxAround, boxesMeetOnGlobe, clipBox, emptyBox, extendBox, padBox, type Box } from '../../../geo/box.js';
import { isEmptyBox } from '../../../geo/cells.js';
import type { Frame, Grid } from '../../../geo/frame.js';
import { joinShapes, partBoxes, sliceShapes, type Shapes } from '../../../geo/shapes.js';
import type { Engine } from '../../../zonal/engine.js';
import { allCells } from '../../../zonal/overlay/tile.js';
import { openInputs, type OpenTile } from '../../../zonal/plan/open-inputs.js';
import type { Layer } from '../../stack/types.js';
import { inCells, middleOf, planCells, plotBoxes, roundOut, stretches } from '../cells/place.js';
import { Selection } from '../cells/rules.js';
import { Missing, type Maybe } from '../missing.js';
import { metresBetween, widenBox } from '../vectors/segments.js';
import type distance from './distance.job.js';
import { WATER_CODINGS } from './layers.js';

/** The side, in cells, of the squares that are searched one at a time. */
const SQUARE = 1024;

interface Seeker {
  plot: number;
  /** The plot in a tile's columns and rows, and the metres in one of each. */
  shapes: Shapes;
  scale: number[];
}

function cellSize(frame: Frame, { left, top, dx, dy }: Grid, [column, row]: Box): number[] {
  const at = (x: number, y: number): [number, number] => frame.inverse(left + (column + x) * dx, top - (row + y) * dy);
  return [metresBetween(...at(0, 0), ...at(1, 0)), metresBetween(...at(0, 0), ...at(0, 1))];
}

/** The squares of a tile that lie within `radius` of some plot, each cut to what its plots need. */
function squaresOf(
  open: OpenTile,
  shapes: Shapes,
  plots: number[],
  radius: number,
): { cells: Box; seekers: Seeker[] }[] {
  const { frame, tile } = open;
  const squares = new Map<string, { cells: Box; seekers: Seeker[] }>();
  for (const plot of plots) {
    const own = inCells(sliceShapes(shapes, plot, plot + 1), frame, tile.grid, middleOf(open));
    if (own.xy.length === 0) continue;
    const box = boxAround(partBoxes(own));
    const scale = cellSize(frame, tile.grid, box);
    const reach = clipBox(roundOut(padBox(box, radius / scale[0], radius / scale[1])), allCells(tile));
    if (isEmptyBox(reach)) continue;
    for (const [top, bottom] of stretches(reach[1], reach[3], SQUARE)) {
      for (const [left, right] of stretches(reach[0], reach[2], SQUARE)) {
        const key = `${Math.floor(left / SQUARE)} ${Math.floor(top / SQUARE)}`;
        const square = memo(squares, key, () => ({ cells: emptyBox(), seekers: [] }));
        extendBox(square.cells, left, top, right, bottom);
        square.seekers.push({ plot, shapes: own, scale });
      }
    }
  }
  return [...squares.values()];
}

/**
 * Metres from the outline of each of `plots` to the layer's nearest water, or infinity with none within `radius`.
 * Water that lies wholly inside a plot is the caller's to find.
 */
export async function distancesToWater(
  engine: Engine,
  shapes: Shapes,
  plots: number[],
  layer: Layer,
  radius: number,
): Promise<Map<number, Maybe<number>>> {
  const selection = new Selection();
  selection.add({ ...layer, where: WATER_CODINGS[layer.role].wet ?? layer.where });
  const boxes = plotBoxes(shapes);
  const reaches = new Map(plots.map((plot) => [plot, widenBox(boxes[plot] as Box, radius)]));
  const near = (bounds: Box): number[] => plots.filter((plot) => boxesMeetOnGlobe(bounds, reaches.get(plot) as Box));
  const [{ tiles, missing }] = await openInputs([{ band: layer }], [...reaches.values()].flat(), engine.rasters);

  const metres = new Map(plots.map((plot) => [plot, Infinity]));
  const unread = new Map<number, Missing>();
  for (const { bounds, error } of missing)
    for (const plot of near(bounds)) unread.set(plot, Missing.unread(layer, error.message));
  for (const open of tiles) {
    await pace(engine.signal);
    await mapLimited(
      squaresOf(open, shapes, near(open.bounds), radius),
      2 * engine.workers,
      async ({ cells, seekers }) => {
        const plan = await planCells(engine, selection, open.frame, open.tile.grid, cells);
        const found = await engine.run<typeof distance>('distance', () => ({
          ...plan.task(cells),
          shapes: joinShapes(seekers.map((seeker) => seeker.shapes)),
          scales: Float64Array.from(seekers.flatMap(({ scale }) => scale)),
          distances: Float64Array.from(seekers, ({ plot }) => Math.min(metres.get(plot) as number, radius + 1)),
        }));
        const fault = selection.unread(found.faults);
        seekers.forEach(({ plot }, at) => {
          if (fault) unread.set(plot, fault);
          if (found.distances[at] <= radius)
            metres.set(plot, Math.min(found.distances[at], metres.get(plot) as number));
        });
      },
    );
  }
  engine.signal.throwIfAborted();
  return new Map<number, Maybe<number>>([...metres, ...unread]);
}
