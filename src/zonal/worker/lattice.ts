import type { Arena } from '../../core/kernels.js';
import type { Box } from '../../geo/box.js';
import { LINE_TOLERANCE } from '../../geo/cells.js';
import type { Plane } from './plane.js';

/** The cells that plots are measured on, as lines from west to east and from north to south. */
export interface Lattice {
  xs: Float64Array;
  ys: Float64Array;
  /** The share of a cell that rounding in the coordinates can amount to. */
  dust: number;
}

interface Axis {
  origin: number;
  step: number;
  first: number;
  end: number;
}

/** `from`, `to`, and every line of the axes between them, ascending. No gap is wider than `widest`. */
function mergeLines(axes: Axis[], from: number, to: number, widest: number): Float64Array {
  const tolerance = LINE_TOLERANCE * Math.min(...axes.map(({ step }) => step));
  const all = new Float64Array(axes.reduce((sum, { first, end }) => sum + end - first + 1, 0));
  let count = 0;
  for (const { origin, step, first, end } of axes) for (let i = first; i <= end; i++) all[count++] = origin + i * step;
  const lines = [from];
  const extendTo = (line: number): void => {
    const last = lines[lines.length - 1];
    const pieces = Math.ceil((line - last) / widest);
    for (let i = 1; i < pieces; i++) lines.push(last + ((line - last) * i) / pieces);
    lines.push(line);
  };
  for (const line of axes.length > 1 ? all.sort() : all) {
    if (line > lines[lines.length - 1] + tolerance && line < to - tolerance) extendTo(line);
  }
  extendTo(to);
  return Float64Array.from(lines);
}

/** Cuts a box along the lines of all the planes, and into rows no taller than `tallest`. */
export function cutLattice(planes: readonly Plane[], [west, south, east, north]: Box, tallest: number): Lattice {
  const across = planes.map(({ grid, window }) => ({
    origin: grid.left,
    step: grid.dx,
    first: window[0],
    end: window[2],
  }));
  const down = planes.map(({ grid, window }) => ({
    origin: -grid.top,
    step: grid.dy,
    first: window[1],
    end: window[3],
  }));
  const finest = Math.min(east - west, north - south, ...[...across, ...down].map(({ step }) => step));
  const magnitude = Math.max(...[west, south, east, north].map(Math.abs));
  return {
    xs: mergeLines(across, west, east, Infinity),
    ys: mergeLines(down, -north, -south, tallest).map((y) => -y),
    dust: Math.min(1e-7, 1e-13 + (4 * Number.EPSILON * magnitude) / finest),
  };
}

/** Writes a `Plane` of assembly/overlay.ts, which finds the plane's cell under each cell of the lattice. */
function bindPlane(arena: Arena, plane: Plane, { xs, ys }: Lattice, next: number): number {
  const { grid, window, width, height } = plane;
  const rows = new Uint32Array(ys.length - 1);
  const columns = new Uint32Array(xs.length - 1);
  for (let i = 0; i < rows.length; i++) {
    const row = Math.floor((grid.top - (ys[i] + ys[i + 1]) / 2) / grid.dy) - window[1];
    rows[i] = plane.address + (row >= 0 && row < height ? row : height) * plane.rowBytes;
  }
  for (let i = 0; i < columns.length; i++) {
    const column = Math.floor(((xs[i] + xs[i + 1]) / 2 - grid.left) / grid.dx) - window[0];
    columns[i] = (column >= 0 && column < width ? column : width) * plane.cellBytes;
  }
  const record = Uint32Array.of(0, 0, arena.put(rows), arena.put(columns), next, 0);
  new Float64Array(record.buffer)[0] = grid.dx * grid.dy;
  return arena.put(record);
}

/** Tells the kernels each input's planes, in order of precedence. Every input has at least one. */
export function bindInputs(arena: Arena, inputs: readonly Plane[][], lattice: Lattice): void {
  const firsts = inputs.map((planes) => planes.reduceRight((next, plane) => bindPlane(arena, plane, lattice, next), 0));
  arena.kernels.call.setInputs(arena.put(Uint32Array.from(firsts)));
}
