// Turns the polygons of one frame into tasks for the workers.
import { boxAround, boxesMeetOnGlobe, clipBox, emptyBox, extendBox, padBox, type Box } from '../../geo/box.js';
import type { Frame, Grid } from '../../geo/frame.js';
import { arraysOf, partVertices, pickParts } from '../../geo/shapes.js';
import { moving } from '../job.js';
import { haloFor } from '../overlay/input.js';
import { tileBox, turnsMeeting, type Tile } from '../overlay/tile.js';
import type { MeasureSpec, Task } from '../task.js';
import type { Framed } from './frames.js';
import { plannedInput, type OpenInput, type OpenTile } from './open-inputs.js';
import { divide, leadOf, regionsOf, type Division, type RegionParts } from './regions.js';

export interface PlannedTask {
  /** Makes the task afresh. Until then its shapes take no memory. */
  make(): Task;
  /** For each region, the plot of each piece. */
  plots: number[][];
  /** A rough figure for the work. */
  cost: number;
}

/** Costs are in cells. A task is cut at this one, so that a crowded region keeps more than one worker busy. */
const TASK_COST = 8_000_000;
const PIECE_COST = 300;
const VERTEX_COST = 10;
const REMOTE_LANES = 4;

const UNIT_GRID: Grid = { left: 0, top: 0, dx: 1, dy: 1 };
const NO_DIVISION: Division = { grid: UNIT_GRID, extent: [0, 0, 0, 0], sharingRows: 0 };

/** The cells of a tile beyond a polygon that can matter to it. */
function reachOf({ cellHectares }: OpenTile, inputs: readonly OpenInput[]): number {
  return Math.max(1, ...inputs.map(({ patches }) => (patches ? haloFor(patches.hectares, cellHectares / 2) : 0)));
}

/** The tiles that can matter within a box of the frame, whose polygons lie within `bounds`, at each turn of `period`. */
function tilesNear(
  tiles: OpenTile[],
  inputs: readonly OpenInput[],
  frame: Frame,
  box: Box,
  bounds: Box,
  period = frame.period,
): OpenTile[] {
  return tiles.flatMap((open) => {
    if (open.frame !== frame) return boxesMeetOnGlobe(padBox(bounds, 1e-9), open.bounds) ? [open] : [];
    const reach = reachOf(open, inputs);
    const near = padBox(box, reach * open.tile.grid.dx, reach * open.tile.grid.dy);
    return turnsMeeting(open.tile, period, near).map((tile) => ({ ...open, tile }));
  });
}

function boxOfParts(boxes: Float64Array, parts: readonly number[]): Box {
  const box = emptyBox();
  for (const part of parts)
    extendBox(box, boxes[4 * part], boxes[4 * part + 1], boxes[4 * part + 2], boxes[4 * part + 3]);
  return box;
}

/** Groups regions that share blocks, and cuts a group that is too much work. No piece is cut. */
function bundle(
  regions: RegionParts[],
  { sharingRows }: Division,
  framed: Framed,
  cellSize: number,
): { regions: RegionParts[]; cost: number }[] {
  const { boxes, shapes, owners } = framed;
  const bundles: { regions: RegionParts[]; cost: number }[] = [];
  let band = NaN;
  for (const region of regions) {
    const [west, south, east, north] = region.box;
    const own = Math.floor(region.row / sharingRows);
    if (sharingRows === 0 || own !== band) bundles.push({ regions: [], cost: 0 });
    band = own;
    let current = bundles[bundles.length - 1];
    let start = 0;
    region.parts.forEach((part, i, parts) => {
      const width = Math.min(east, boxes[4 * part + 2]) - Math.max(west, boxes[4 * part]);
      const height = Math.min(north, boxes[4 * part + 3]) - Math.max(south, boxes[4 * part + 1]);
      const cells = Number.isFinite(west + south + east + north) ? (width * height) / cellSize : 0;
      if (current.cost > TASK_COST && (i === 0 || owners[part] !== owners[parts[i - 1]])) {
        if (i > start) current.regions.push({ ...region, parts: parts.slice(start, i) });
        bundles.push((current = { regions: [], cost: 0 }));
        start = i;
      }
      current.cost += PIECE_COST + VERTEX_COST * partVertices(shapes, part) + cells;
    });
    current.regions.push(start === 0 ? region : { ...region, parts: region.parts.slice(start) });
  }
  return bundles.filter((each) => each.regions.length > 0);
}

export function planTasks(
  framed: Framed,
  opened: readonly OpenInput[],
  measure: MeasureSpec,
  isRemote: boolean,
): PlannedTask[] {
  const { frame, shapes, boxes, bounds, owners } = framed;
  const [allBoxes, allBounds] = [boxAround(boxes), boxAround(bounds)];
  const inputs = opened.map((input) => ({
    ...input,
    tiles: tilesNear(input.tiles, opened, frame, allBoxes, allBounds),
  }));
  const inFrame = (list: readonly OpenInput[]): OpenTile[] =>
    list.flatMap(({ tiles }) => tiles).filter((open) => open.frame === frame);
  // Polygons just beside their frame's tiles may still lie on tiles of other frames, which need a grid to be sampled on.
  const native = inFrame(inputs).length > 0 ? inFrame(inputs) : inFrame(opened);
  // Only polygons that touch no tile at all are left in a frame that has none.
  if (native.length === 0) for (const input of inputs) input.tiles = [];
  const hasForeign = inputs.some(({ tiles }) => tiles.some((open) => open.frame !== frame));
  const covered = [...native.flatMap(({ tile }) => tileBox(tile)), ...(hasForeign ? allBoxes : [])];
  const division = native.length > 0 ? divide(leadOf(native), inputs, covered, !!measure.takesRaw) : NO_DIVISION;
  const finest = native.reduce((best, open) => (open.cellHectares < 0.99 * best.cellHectares ? open : best), native[0]);
  const grid = finest?.tile.grid ?? UNIT_GRID;

  const tilesFor = (regions: RegionParts[]): Tile[][] => {
    if (inputs.every(({ tiles }) => tiles.length <= 1)) return inputs.map(({ tiles }) => tiles.map(({ tile }) => tile));
    const box = boxAround(regions.flatMap((region) => clipBox(region.box, boxOfParts(boxes, region.parts))));
    const around = boxAround(regions.flatMap(({ parts }) => boxOfParts(bounds, parts)));
    return inputs.map(({ tiles }) => tilesNear(tiles, inputs, frame, box, around, 0).map(({ tile }) => tile));
  };
  const taskFor = (parts: RegionParts[]): Task => {
    const planned = tilesFor(parts).map((tiles, input) => plannedInput(inputs[input], tiles));
    const regions = parts.map((region) => ({ box: region.box, shapes: pickParts(shapes, region.parts, owners) }));
    const arrays = regions.flatMap((region) => arraysOf(region.shapes));
    const lanes = isRemote ? REMOTE_LANES : 1;
    return moving({ measure, frame: frame.spec, grid, inputs: planned, regions, lanes }, arrays);
  };
  const bundles = bundle(regionsOf(division, boxes, measure.wholePlots), division, framed, grid.dx * grid.dy);
  return bundles.map(({ regions, cost }) => ({
    make: () => taskFor(regions),
    plots: regions.map(({ parts }) =>
      parts.map((part) => owners[part]).filter((plot, i, all) => i === 0 || plot !== all[i - 1]),
    ),
    cost,
  }));
}
