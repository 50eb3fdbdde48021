// Between polygons, shapes and the cells of a grid.
import type { Position } from 'geojson';
import { faultOf, type Fault } from '../../../core/errors.js';
import { boxOfCells } from '../../../geo/cells.js';
import { planGrid } from '../../../zonal/read-grid.js';
import { unwrapRing } from '../../../geo/area.js';
import { boxesMeetOnGlobe, emptyBox, extendBox, type Box } from '../../../geo/box.js';
import { LON_LAT, type Frame, type Grid } from '../../../geo/frame.js';
import { projectShapes } from '../../../geo/project-shapes.js';
import { partBoxes, plotCount, ShapesBuilder, type Shapes } from '../../../geo/shapes.js';
import { nearestTurn } from '../../../geo/turn.js';
import type { Engine } from '../../../zonal/engine.js';
import type { Input } from '../../../zonal/overlay/input.js';
import { tileBox } from '../../../zonal/overlay/tile.js';
import { openInputs, type OpenTile } from '../../../zonal/plan/open-inputs.js';
import type { Missing } from '../missing.js';
import type { MarkTask } from './marks.js';
import type { Selection } from './rules.js';

/** One plot for each list of polygons. Rings that cross 180° are made continuous. */
export function shapesOf(plots: readonly Position[][][][]): Shapes {
  const builder = new ShapesBuilder();
  for (const polygons of plots) {
    for (const rings of polygons) builder.addPolygon(rings);
    builder.endPlot();
  }
  const shapes = builder.finish();
  for (let ring = 0; ring + 1 < shapes.rings.length; ring++)
    unwrapRing(shapes.xy, shapes.rings[ring], shapes.rings[ring + 1]);
  return shapes;
}

/** The tiles of some inputs that meet a box of longitude and latitude, the finest first; and each input's fault. */
export async function tilesUnder(
  engine: Engine,
  inputs: readonly Input[],
  box: Box,
): Promise<{ tiles: OpenTile[]; faults: (Fault | undefined)[] }> {
  const opened = await openInputs(inputs, box, engine.rasters);
  const meets = ({ bounds }: { bounds: Box }): boolean => boxesMeetOnGlobe(box, bounds);
  // Tiles of one set differ a little in the size of their cells, and keep their order.
  const fineness = ({ cellHectares }: OpenTile): number => Math.round(Math.log2(cellHectares));
  return {
    tiles: opened.flatMap(({ tiles }) => tiles.filter(meets)).sort((a, b) => fineness(a) - fineness(b)),
    faults: opened.map(({ missing }) => missing.filter(meets).map(({ error }) => faultOf(error))[0]),
  };
}

/** A selection, opened for some cells of a grid. */
export interface CellPlan {
  task(window: Box): MarkTask;
  /** Set if a file under those cells could not be opened. */
  unread?: Missing;
}

export async function planCells(
  engine: Engine,
  selection: Selection,
  frame: Frame,
  grid: Grid,
  cells: Box,
): Promise<CellPlan> {
  const [left, , , top] = boxOfCells(grid, cells);
  const target = { frame, grid: { ...grid, left, top }, width: cells[2] - cells[0], height: cells[3] - cells[1] };
  const plan = await planGrid(engine, selection.inputs, target);
  return {
    task: (window) => ({ ...plan.task(window), grid, rules: selection.rules, density: plan.density }),
    unread: selection.unread(plan.faults),
  };
}

/** The x of a tile's middle, which tells the turn of the globe that it is in. */
export function middleOf({ tile }: OpenTile): number {
  const [left, , right] = tileBox(tile);
  return (left + right) / 2;
}

/** Shapes as columns and rows of a grid, each ring in the turn of the globe that is nearest to `reference`. */
export function inCells(shapes: Shapes, frame: Frame, { left, top, dx, dy }: Grid, reference: number): Shapes {
  const placed = frame === LON_LAT ? { ...shapes, xy: shapes.xy.slice() } : projectShapes(shapes, frame).shapes;
  const { xy, rings } = placed;
  for (let ring = 0; ring + 1 < rings.length; ring++) {
    const shift = nearestTurn(xy[2 * rings[ring]], reference, frame.period) - xy[2 * rings[ring]];
    for (let at = 2 * rings[ring]; at < 2 * rings[ring + 1]; at += 2) {
      xy[at] = (xy[at] + shift - left) / dx;
      xy[at + 1] = (top - xy[at + 1]) / dy;
    }
  }
  return placed;
}

/** The whole cells that hold a box of columns and rows. */
export function roundOut([left, top, right, bottom]: Box): Box {
  return [Math.floor(left), Math.floor(top), Math.ceil(right), Math.ceil(bottom)];
}

/** The pieces of `start` to `end` between multiples of `size`. */
export function stretches(start: number, end: number, size: number): [number, number][] {
  const pieces: [number, number][] = [];
  for (let from = start; from < end; from = pieces[pieces.length - 1][1]) {
    pieces.push([from, Math.min(end, (Math.floor(from / size) + 1) * size)]);
  }
  return pieces;
}

/** The box of longitude and latitude around each plot; undefined for one without parts. */
export function plotBoxes(shapes: Shapes): (Box | undefined)[] {
  const boxes = partBoxes(shapes);
  return Array.from({ length: plotCount(shapes) }, (_, plot) => {
    const [first, end] = [4 * shapes.plots[plot], 4 * shapes.plots[plot + 1]];
    const box = emptyBox();
    for (let at = first; at < end; at += 4) {
      const shift = nearestTurn(boxes[at], boxes[first]) - boxes[at];
      extendBox(box, boxes[at] + shift, boxes[at + 1], boxes[at + 2] + shift, boxes[at + 3]);
    }
    return first < end ? box : undefined;
  });
}
