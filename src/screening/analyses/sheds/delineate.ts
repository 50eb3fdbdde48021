// Candidate plots: the patches of chosen cells in a shed, found a strip of rows at a time from the north.
import type { Geometry } from 'geojson';
import { mapLimited } from '../../../core/collections.js';
import { boxAround, clipBox, type Box } from '../../../geo/box.js';
import { cellCount, cellsUnder } from '../../../geo/cells.js';
import type { Frame, Grid } from '../../../geo/frame.js';
import { partBoxes, type Shapes } from '../../../geo/shapes.js';
import { nearestTurn } from '../../../geo/turn.js';
import { polygonsOf } from '../../../geo/walk.js';
import type { Engine } from '../../../zonal/engine.js';
import { tileBox } from '../../../zonal/overlay/tile.js';
import type { Layer } from '../../stack/types.js';
import type { Tally } from '../cells/marks.js';
import {
  inCells,
  middleOf,
  planCells,
  roundOut,
  shapesOf,
  stretches,
  tilesUnder,
  type CellPlan,
} from '../cells/place.js';
import type { MarkRule, Selection } from '../cells/rules.js';
import type { Missing } from '../missing.js';
import { localThreshold } from './commodity.js';
import { FacilityFailure } from './failure.js';
import type select from './select.job.js';
import type { Selected } from './select.job.js';
import type trace from './trace.job.js';
import type { Traced, TraceTask } from './trace.job.js';

/** The columns and rows that one job reads. Both are whole numbers of the usual TIFF tiles. */
const WINDOW = { width: 2048, height: 512 };
type Window = typeof WINDOW;
const MOST_CELLS = 1e10;
const PROBABILITY_STEPS = 100;
/** Of a probability's range: how far rounding may take a value beyond it. */
const SLACK = 1e-6;

/** A shed laid over the grid of its commodity map. */
export interface ShedGrid {
  engine: Engine;
  selection: Selection;
  frame: Frame;
  grid: Grid;
  /** The shed in columns and rows, and the cells of it that the map reaches. */
  shed: Shapes;
  cells: Box;
  /** Whether some of the shed lies beyond those cells. */
  overhangs: boolean;
  plan: CellPlan;
}

/** What reading a shed has shown so far. */
export interface Survey {
  /** Hectares of its cells with and without data. */
  mapped: number;
  unmapped: number;
  /** The greatest value of each probability layer. */
  greatest: Map<Layer, number>;
}

function refuseUnread(unread: Missing | undefined): void {
  if (unread) throw new FacilityFailure('unread_layer', unread.reason);
}

export function notMapped({ layers }: Selection): FacilityFailure {
  return new FacilityFailure('not_mapped', `The layer ${layers[0].id} has no data in the shed.`);
}

export async function layShed(engine: Engine, geometry: Geometry, selection: Selection): Promise<ShedGrid> {
  const lonLat = shapesOf([polygonsOf(geometry)]);
  const bounds = boxAround(partBoxes(lonLat));
  const choosing = selection.rules.filter(({ excludes }) => !excludes).map(({ input }) => selection.inputs[input]);
  const { tiles, faults } = await tilesUnder(engine, choosing, bounds);
  refuseUnread(selection.unread(selection.inputs.map((input) => faults[choosing.indexOf(input)])));
  if (tiles.length === 0) throw notMapped(selection);

  const [{ frame, tile }] = tiles;
  const { grid } = tile;
  const middle = middleOf(tiles[0]);
  const shed = inCells(lonLat, frame, grid, middle);
  const around = roundOut(boxAround(partBoxes(shed)));
  const mapped = tiles.flatMap((other) => {
    const [west, south, east, north] = tileBox(other.tile);
    const shift = nearestTurn(middleOf(other), middle, frame.period) - middleOf(other);
    return other.frame === frame ? cellsUnder(grid, [west + shift, south, east + shift, north], 0, 0) : around;
  });
  const cells = clipBox(around, boxAround(mapped));
  const count = cellCount(cells);
  if (count === 0) throw notMapped(selection);
  if (count > MOST_CELLS) {
    throw new FacilityFailure('too_large', `The shed spans ${count} cells of its map; the limit is ${MOST_CELLS}.`);
  }
  const plan = await planCells(engine, selection, frame, grid, cells);
  refuseUnread(plan.unread);
  return { engine, selection, frame, grid, shed, cells, plan, overhangs: count < cellCount(around) };
}

function refuseOutOfRange({ selection }: ShedGrid, { input, least, greatest }: Tally): void {
  const layer = selection.layers[input];
  const [low, high] = layer.range ?? [0, 1];
  const slack = SLACK * (high - low);
  if (least >= low - slack && greatest <= high + slack) return;
  const value = Number((greatest > high + slack ? greatest : least).toPrecision(7));
  const advice = 'give its "range" or "nodata" in the stack, or "where" if it is a mask';
  throw new FacilityFailure(
    'out_of_range',
    `The layer ${layer.id} has the value ${value}, outside ${low} to ${high}; ${advice}.`,
  );
}

/** Each strip's rows and windows. The next strip is read while the caller works on this one. */
async function* readStrips(
  laid: ShedGrid,
  rules: MarkRule[],
  steps: number,
  window: Window,
): AsyncGenerator<[[number, number], Selected[]]> {
  const { engine, selection, shed, cells, plan } = laid;
  const strips = stretches(cells[1], cells[3], window.height);
  const columns = stretches(cells[0], cells[2], window.width);
  const read = ([top, bottom]: [number, number]): Promise<Selected[]> =>
    mapLimited(columns, engine.workers, ([left, right]) =>
      engine.run<typeof select>('select', () => ({ ...plan.task([left, top, right, bottom]), rules, shed, steps }), 1),
    );
  let next = read(strips[0]);
  for (const [index, rows] of strips.entries()) {
    const windows = await next;
    engine.signal.throwIfAborted();
    for (const { faults, tallies } of windows) {
      refuseUnread(selection.unread(faults));
      for (const tally of tallies) refuseOutOfRange(laid, tally);
    }
    if (index + 1 < strips.length) void (next = read(strips[index + 1])).catch(() => undefined);
    yield [rows, windows];
  }
}

/** The threshold that the shed's own probabilities suggest. */
export async function findThreshold(laid: ShedGrid): Promise<number> {
  const counts = new Float64Array(PROBABILITY_STEPS);
  for await (const [, windows] of readStrips(laid, laid.selection.rules, PROBABILITY_STEPS, WINDOW)) {
    for (const tally of windows.flatMap(({ tallies }) => tallies))
      tally.counts.forEach((count, step) => (counts[step] += count));
  }
  return localThreshold(counts);
}

/** Hectares of the shed's cells that are chosen, and of those with data. */
export async function chosenArea(laid: ShedGrid): Promise<{ chosen: number; mapped: number }> {
  const areas = { chosen: 0, mapped: 0 };
  for await (const [, windows] of readStrips(laid, laid.selection.rules, 0, WINDOW)) {
    for (const { chosen, mapped } of windows) {
      areas.chosen += chosen;
      areas.mapped += mapped;
    }
  }
  return areas;
}

/** Every patch once, as soon as its last row has been read. Only the patches that are still open stay in memory. */
export async function* findPatches(
  laid: ShedGrid,
  rules: MarkRule[],
  survey: Survey,
  window = WINDOW,
): AsyncGenerator<Traced> {
  const { engine, frame, grid, cells, selection } = laid;
  let open: Int32Array = new Int32Array();
  for await (const [rows, selected] of readStrips(laid, rules, 0, window)) {
    for (const { mapped, unmapped, tallies } of selected) {
      survey.mapped += mapped;
      survey.unmapped += unmapped;
      for (const { input, greatest } of tallies) {
        const layer = selection.layers[input];
        survey.greatest.set(layer, Math.max(greatest, survey.greatest.get(layer) ?? -Infinity));
      }
    }
    const task: TraceTask = {
      frame: frame.spec,
      grid,
      open,
      windows: selected.map(({ runs }) => runs),
      rows,
      isLast: rows[1] === cells[3],
    };
    const traced = await engine.run<typeof trace>('trace', () => task);
    open = traced.open;
    yield traced;
  }
}
