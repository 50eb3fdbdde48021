import { mapLimited } from '../../core/collections.js';
import { Arena } from '../../core/kernels.js';
import { boxAround, clipBox, type Box } from '../../geo/box.js';
import { alignedAt, boxOfCells, cellsUnder, isEmptyBox, LINE_TOLERANCE } from '../../geo/cells.js';
import { cellAreas, loadFrame, LON_LAT, type Frame, type Grid } from '../../geo/frame.js';
import { partBoxes, partOwners, plotCount } from '../../geo/shapes.js';
import { loadByName, moving, type JobContext } from '../job.js';
import { needsOf, windowAround } from '../overlay/needs.js';
import { sameFrame } from '../overlay/tile.js';
import type { MeasureCode, Region, RegionResult, Task } from '../task.js';
import { InputReader } from './input-reader.js';
import { bindInputs, cutLattice } from './lattice.js';
import { Plane, PlaneKind } from './plane.js';
import { bindShapes } from './shapes.js';
import { sheetCells, type Sheet } from './sheet.js';

const measures = import.meta.glob<MeasureCode<unknown>>('../../**/*.measure.ts', { import: 'default' });

/** Degrees. Within a row this low, a share of a cell is the same share of its hectares. */
const TALLEST_ROW = 0.01;

/** A run of sheets in other frames is sampled into one plane. */
function inRuns(sheets: Sheet[], isNative: (sheet: Sheet) => boolean): (Sheet | Sheet[])[] {
  const runs: (Sheet | Sheet[])[] = [];
  for (const sheet of sheets) {
    const last = runs.at(-1);
    if (isNative(sheet)) runs.push(sheet);
    else if (Array.isArray(last)) last.push(sheet);
    else runs.push([sheet]);
  }
  return runs;
}

function canGoRaw({ measure, inputs, frame, grid }: Task): boolean {
  const [tile, ...others] = inputs.flatMap(({ tiles }) => tiles);
  if (!measure.takesRaw || !tile || others.length > 0 || tile.mask || !sameFrame(tile.frame, frame)) return false;
  return alignedAt(grid, tile.grid, tile.layout.width, tile.layout.height) !== undefined;
}

async function readPlanes(
  task: Task,
  frame: Frame,
  box: Box,
  boxes: Float64Array,
  reader: InputReader,
): Promise<{ planes: Plane[][]; sampled: Set<number>[] }> {
  const kind = canGoRaw(task) ? PlaneKind.Raw : undefined;
  const within = (grid: Grid): Box => cellsUnder(grid, box, 0, -LINE_TOLERANCE);
  const sampled = task.inputs.map(() => new Set<number>());
  const readRun = async (input: number, run: Sheet | Sheet[]): Promise<Plane[]> => {
    const grid = Array.isArray(run) ? task.grid : run.grid;
    const needs = needsOf(grid, boxes, Array.isArray(run) ? within(grid) : clipBox(within(grid), sheetCells(run)));
    if (isEmptyBox(windowAround(needs))) return [];
    if (!Array.isArray(run)) return [await reader.read(input, run, needs, box, kind)];
    return [await reader.sample(input, run, { frame, grid }, needs, (part) => sampled[input].add(part))];
  };
  const planes = await Promise.all(
    reader.sheets.map(async (sheets, input) => {
      const runs = inRuns(sheets, (sheet) => sameFrame(sheet.frame, task.frame));
      return (await Promise.all(runs.map((run) => readRun(input, run)))).flat();
    }),
  );
  return { planes, sampled };
}

async function measureRegion(
  task: Task,
  { box, shapes }: Region,
  arena: Arena,
  context: JobContext,
): Promise<RegionResult> {
  const { measure, inputs } = task;
  const { kernels } = context;
  const [frame, code] = await Promise.all([loadFrame(task.frame), loadByName(measures, measure.name)]);
  const boxes = partBoxes(shapes);
  const reader = new InputReader(inputs, arena, context);
  const { planes, sampled } = await readPlanes(task, frame, box, boxes, reader);

  const count = plotCount(shapes);
  const owners = partOwners(shapes);
  const result: RegionResult = {
    figures: new Float64Array(count * measure.width),
    faults: reader.faults.flatMap((faults, input) =>
      [...faults].map(([part, fault]): RegionResult['faults'][number] => [owners[part], input, fault]),
    ),
    sampled: sampled.flatMap((parts, input) => [...parts].map((part): [number, number] => [owners[part], input])),
  };
  const all = planes.flat();
  const windows = all.flatMap(({ grid, window }) => boxOfCells(grid, window));
  const extent = clipBox(box, boxAround(measure.wholePlots ? [...windows, ...boxAround(boxes)] : windows));
  if (isEmptyBox(extent)) return result;

  const lattice = cutLattice(all, extent, measure.wholePlots && frame === LON_LAT ? TALLEST_ROW : Infinity);
  const { xs, ys, dust } = lattice;
  kernels.call.setLattice(arena.put(xs), xs.length - 1, arena.put(ys), ys.length - 1, dust);
  const raw = all.find(({ kind }) => kind === PlaneKind.Raw);
  const nothing = (input: number): Plane =>
    new Plane(arena, inputs[input].recode ? PlaneKind.Codes : PlaneKind.Values, task.grid, [0, 0, 0, 0]);
  if (!raw) {
    const { columns, rows } = cellAreas(frame, xs, ys);
    kernels.call.setCellAreas(arena.put(columns), arena.put(rows));
    bindInputs(
      arena,
      planes.map((list, input) => (list.length > 0 ? list : [nothing(input)])),
      lattice,
    );
  }
  bindShapes(arena, shapes);
  const results = arena.zeroed(result.figures.byteLength);
  const tiles = inputs.map((input) => input.tiles.filter((tile) => sameFrame(tile.frame, task.frame)));
  result.lists = code({ arena, lattice, count, results, tiles, raw }, measure.setup) ?? undefined;
  result.figures.set(kernels.float64(results, result.figures.length));
  return result;
}

/** Reads what each region needs of the inputs, and measures its pieces. */
export default async function measureRegions(task: Task, context: JobContext): Promise<RegionResult[]> {
  const results = await mapLimited(task.regions, task.lanes, async (region) => {
    const arena = new Arena(context.kernels);
    // After a failure other reads may still write to the arena, so it is then left as it is.
    const result = await measureRegion(task, region, arena, context);
    arena.free();
    return result;
  });
  return moving(
    results,
    results.flatMap(({ figures, lists }) => [figures, lists]),
  );
}
