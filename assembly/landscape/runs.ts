// Chosen cells as runs along rows, and the patches that the runs form.
import { i32At, Scratch, setI32 } from '../memory';

/** Cells `start` to `end` (exclusive) of a row. Lists of runs go row by row from the north-west, and no two abut. */
@unmanaged
export class Run {
  row: i32;
  start: i32;
  end: i32;
}

const found = new Scratch();
const parents = new Scratch();

@inline export function runAt(runs: usize, index: i32): Run {
  return changetype<Run>(runs + <usize>index * offsetof<Run>());
}

/** Where `collectRuns` left its runs. */
export function collectedRuns(): usize {
  return found.start;
}

/**
 * Finds the runs of cells whose marks, under `mask`, equal `wanted`, and gives their number.
 * The first cell of the window is called `firstColumn`, `firstRow`.
 */
export function collectRuns(
  marks: usize,
  stride: i32,
  width: i32,
  height: i32,
  mask: i32,
  wanted: i32,
  firstColumn: i32,
  firstRow: i32,
): i32 {
  let count = 0;
  for (let row = 0; row < height; row++) {
    const runs = found.reserve((count + width / 2 + 1) * offsetof<Run>());
    let inside = 0;
    for (let column = 0; column <= width; column += 16) {
      const cells = v128.and(v128.load(marks + row * stride + column), i8x16.splat(<i8>mask));
      const chosen = i8x16.bitmask(i8x16.eq(cells, i8x16.splat(<i8>wanted))) & ((1 << min(16, width - column)) - 1);
      for (let changes = (chosen ^ ((chosen << 1) | inside)) & 0xffff; changes != 0; changes &= changes - 1) {
        const run = runAt(runs, count);
        const at = firstColumn + column + ctz(changes);
        if (inside) {
          run.end = at;
          count++;
        } else {
          run.row = firstRow + row;
          run.start = at;
        }
        inside ^= 1;
      }
    }
  }
  return count;
}

/** After `findPatches`: the first run of the patch that holds a run. */
@inline export function patchOf(run: i32): i32 {
  return i32At(parents.start, run);
}

function rootOf(run: i32): i32 {
  while (patchOf(run) != run) {
    setI32(parents.start, run, patchOf(patchOf(run)));
    run = patchOf(run);
  }
  return run;
}

/** Joins runs that share a side, or with `corners` also those that share only a corner. */
export function findPatches(runs: usize, count: i32, corners: bool): void {
  const reach = <i32>corners;
  parents.reserve(count << 2);
  for (let index = 0, above = 0; index < count; index++) {
    const run = runAt(runs, index);
    setI32(parents.start, index, index);
    while (runAt(runs, above).row < run.row - 1) above++;
    while (runAt(runs, above).row < run.row && runAt(runs, above).end + reach <= run.start) above++;
    for (let other = above; runAt(runs, other).row < run.row && runAt(runs, other).start < run.end + reach; other++) {
      const ours = rootOf(index);
      const theirs = rootOf(other);
      setI32(parents.start, max(ours, theirs), min(ours, theirs));
    }
  }
  // A parent always comes before its child, so one pass leaves every run pointing at its root.
  for (let index = 0; index < count; index++) setI32(parents.start, index, patchOf(patchOf(index)));
}
