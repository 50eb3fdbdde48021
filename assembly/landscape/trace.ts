// Turns runs into valid polygons: one for each patch of cells that share sides.
//
// Run i has two upright edges: 2i goes down its west end and 2i + 1 up its east end, so the patch is always on the left.
// Along the line between two rows, the outline is where exactly one of them has a run. So the ends of both rows' runs,
// taken in order, pair up, and each pair is one edge that arrives at the line and the one that leaves it.
import { i32At, Scratch, setI32 } from '../memory';
import { findPatches, patchOf, runAt } from './runs';

const TRACED = -1;

const successors = new Scratch();
/** For each run the next of its patch, or 0; and for a patch's first run, its last. */
const nextRuns = new Scratch();
const lastRuns = new Scratch();

let runs: usize = 0;
let vertices: usize = 0;
let vertexCount = 0;

@inline function columnOf(edge: i32): i32 {
  return edge & 1 ? runAt(runs, edge >> 1).end : runAt(runs, edge >> 1).start;
}

/**
 * Where two cells meet only at a corner, the outline must not pass that point twice in one ring. Cells of different
 * patches each keep their own corner; within one patch the outline crosses over, which parts a hole from the shell.
 */
@inline function comesFirst(upper: i32, lower: i32): bool {
  if (columnOf(upper) != columnOf(lower)) return columnOf(upper) < columnOf(lower);
  return ((upper & 1) == 1) != (patchOf(upper >> 1) == patchOf(lower >> 1));
}

/** Links edges `upper` to `upperEnd`, of the row above a line, with those of the row below it. */
function linkLine(upper: i32, upperEnd: i32, lower: i32, lowerEnd: i32): void {
  let arriving = -1;
  let leaving = -1;
  while (upper < upperEnd || lower < lowerEnd) {
    const isUpper = lower == lowerEnd || (upper < upperEnd && comesFirst(upper, lower));
    const edge = isUpper ? upper++ : lower++;
    if (((edge & 1) == 0) == isUpper) arriving = edge;
    else leaving = edge;
    if (arriving < 0 || leaving < 0) continue;
    setI32(successors.start, arriving, leaving);
    arriving = leaving = -1;
  }
}

function linkRows(count: i32): void {
  successors.reserve(count << 3);
  let above = 0;
  let first = 0;
  while (first < count) {
    const row = runAt(runs, first).row;
    let end = first;
    while (end < count && runAt(runs, end).row == row) end++;
    if (runAt(runs, above).row < row - 1) {
      linkLine(2 * above, 2 * first, 0, 0);
      above = first;
    }
    linkLine(2 * above, 2 * first, 2 * first, 2 * end);
    above = first;
    first = end;
  }
  linkLine(2 * above, 2 * count, 0, 0);
}

function chainRuns(count: i32): void {
  memory.fill(nextRuns.reserve(count << 2), 0, count << 2);
  lastRuns.reserve(count << 2);
  for (let run = 0; run < count; run++) {
    const patch = patchOf(run);
    if (patch != run) setI32(nextRuns.start, i32At(lastRuns.start, patch), run);
    setI32(lastRuns.start, patch, run);
  }
}

@inline function addVertex(column: i32, row: i32): void {
  setI32(vertices, 2 * vertexCount, column);
  setI32(vertices, 2 * vertexCount + 1, row);
  vertexCount++;
}

function traceRing(edge: i32): void {
  const first = vertexCount;
  for (let next = i32At(successors.start, edge); next != TRACED; next = i32At(successors.start, edge)) {
    setI32(successors.start, edge, TRACED);
    if (columnOf(next) != columnOf(edge)) {
      const line = runAt(runs, edge >> 1).row + 1 - (edge & 1);
      addVertex(columnOf(edge), line);
      addVertex(columnOf(next), line);
    }
    edge = next;
  }
  addVertex(i32At(vertices, 2 * first), i32At(vertices, 2 * first + 1));
}

/**
 * Traces every patch but those that reach `openRow`, which rows still to come may continue, and gives their number.
 * `xy`, `rings` and `parts` take closed rings as in `Shapes`, in whole columns and rows: at most five vertices, one ring
 * and one part for each run. The runs of open patches move to the front of the list, and `kept` takes their number.
 */
export function tracePatches(list: usize, count: i32, openRow: i32, xy: usize, rings: usize, parts: usize, kept: usize): i32 {
  runs = list;
  vertices = xy;
  vertexCount = 0;
  findPatches(runs, count, false);
  if (count > 0) linkRows(count);
  chainRuns(count);

  let ringCount = 0;
  let partCount = 0;
  setI32(rings, 0, 0);
  setI32(parts, 0, 0);
  for (let patch = 0; patch < count; patch++) {
    if (patchOf(patch) != patch || runAt(runs, i32At(lastRuns.start, patch)).row == openRow) continue;
    // The west end of a patch's first run is on its shell, and every ring has some run's west end.
    let run = patch;
    do {
      if (i32At(successors.start, 2 * run) != TRACED) {
        traceRing(2 * run);
        setI32(rings, ++ringCount, vertexCount);
      }
      run = i32At(nextRuns.start, run);
    } while (run != 0);
    setI32(parts, ++partCount, ringCount);
  }

  let open = 0;
  for (let run = 0; run < count; run++) {
    if (i32At(successors.start, 2 * run) != TRACED) memory.copy(runs + 12 * open++, runs + 12 * run, 12);
  }
  setI32(kept, 0, open);
  return partCount;
}
