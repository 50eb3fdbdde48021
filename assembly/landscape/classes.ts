// The area of a plot in each class of one layer, and the layer's moments weighted by area.
import { NO_DATA, YES } from '../codes';
import { coverPlot, spanAt } from '../coverage';
import { columnLines, columns, columnWeight, rowLines, rowWeight } from '../lattice';
import { addF64, f64At, Scratch } from '../memory';
import { gatherCodes, planeWithData } from '../overlay';

/** As `readLayer` in src/screening/analyses/cells/classes.ts takes them. The area of each class follows. */
@unmanaged
class ClassSums {
  area: f64;
  validArea: f64;
  outOfRangeArea: f64;
  cells: f64;
  sum: f64;
  squares: f64;
}

const rowCodes = new Scratch();

/**
 * `results` starts out zero. `bounds` has the least and greatest value that can be right, and then `edges` ascending
 * values: a value's class is the number of those that it reaches.
 */
export function measureClasses(plots: i32, bounds: usize, edges: i32, results: usize): void {
  for (let plot = 0; plot < plots; plot++) {
    const out = changetype<ClassSums>(results + plot * (offsetof<ClassSums>() + 8 * (edges + 1)));
    for (let i = 0, spans = coverPlot(plot); i < spans; i++) {
      const span = spanAt(i);
      const row = span.row;
      const height = span.cover * (f64At(rowLines, row) - f64At(rowLines, row + 1));
      for (let column = span.start; column < span.end; column++) {
        const area = span.cover * rowWeight(row) * columnWeight(column);
        const plane = planeWithData(0, row, column);
        const value = plane.valueAt(row, column);
        out.area += area;
        if (isNaN(value)) continue;
        if (value < f64At(bounds, 0) || value > f64At(bounds, 1)) {
          out.outOfRangeArea += area;
          continue;
        }
        out.validArea += area;
        out.cells += (height * (f64At(columnLines, column + 1) - f64At(columnLines, column))) / plane.cellSize;
        out.sum += area * value;
        out.squares += area * value * value;
        let level = 0;
        while (level < edges && value >= f64At(bounds, 2 + level)) level++;
        addF64(changetype<usize>(out) + offsetof<ClassSums>(), level, area);
      }
    }
  }
}

/** As `measureClasses` for an input of codes, whose classes are no and yes. Of two inputs, the first denies the yes. */
export function measureAnswers(plots: i32, inputs: i32, results: usize): void {
  const codes = rowCodes.reserve(4 * columns);
  for (let plot = 0; plot < plots; plot++) {
    const out = changetype<ClassSums>(results + plot * (offsetof<ClassSums>() + 16));
    for (let i = 0, spans = coverPlot(plot); i < spans; i++) {
      const span = spanAt(i);
      for (let input = 0; input < inputs; input++)
        gatherCodes(input, span.row, span.start, span.end, codes + 2 * (inputs - 1 - input), 4);
      for (let column = span.start, cell = codes; column < span.end; column++, cell += 4) {
        const area = span.cover * rowWeight(span.row) * columnWeight(column);
        out.area += area;
        if (load<u16>(cell) == NO_DATA) continue;
        out.validArea += area;
        const isYes = load<u16>(cell) >= YES && !(inputs > 1 && load<u16>(cell, 2) >= YES);
        addF64(changetype<usize>(out) + offsetof<ClassSums>(), <i32>isYes, area);
      }
    }
  }
}
