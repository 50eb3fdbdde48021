export const RESAMPLINGS = ['NEAREST', 'BILINEAR', 'BICUBIC'] as const;
export type Resampling = (typeof RESAMPLINGS)[number];

/** Cells of a raster, row by row. NaN is no data. */
export interface Patch {
  values: Float64Array;
  width: number;
  height: number;
}

/** Gives the value at a position, which is in cells from the patch's outer corner. */
export type Interpolator = (patch: Patch, x: number, y: number) => number;

/** A position on a line between two cells belongs to the second, whichever way rounding has moved it. */
const NUDGE = 1e-7;

function cell({ values, width, height }: Patch, column: number, row: number): number {
  return column < 0 || row < 0 || column >= width || row >= height ? NaN : values[row * width + column];
}

const nearest: Interpolator = (patch, x, y) => cell(patch, Math.floor(x + NUDGE), Math.floor(y + NUDGE));

/** There is data wherever the nearest cell has some. Neighbours without any are left out of the mean. */
const bilinear: Interpolator = (patch, x, y) => {
  if (Number.isNaN(nearest(patch, x, y))) return NaN;
  const column = Math.floor(x - 0.5);
  const row = Math.floor(y - 0.5);
  let sum = 0;
  let total = 0;
  for (let j = row; j < row + 2; j++) {
    for (let i = column; i < column + 2; i++) {
      const value = cell(patch, i, j);
      if (Number.isNaN(value)) continue;
      const weight = (1 - Math.abs(i + 0.5 - x)) * (1 - Math.abs(j + 0.5 - y));
      sum += weight * value;
      total += weight;
    }
  }
  return sum / total;
};

/** Cubic convolution with a = -0.5 (Keys, 1981), at `t` of the way from `b` to `c`. */
function cubic(a: number, b: number, c: number, d: number, t: number): number {
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/** Bilinear where any of the sixteen cells has no data. */
const bicubic: Interpolator = (patch, x, y) => {
  const column = Math.floor(x - 0.5);
  const row = Math.floor(y - 0.5);
  const { values, width, height } = patch;
  if (column < 1 || row < 1 || column + 2 >= width || row + 2 >= height) return bilinear(patch, x, y);
  const along = (at: number): number =>
    cubic(values[at - 1], values[at], values[at + 1], values[at + 2], x - 0.5 - column);
  const at = row * width + column;
  const value = cubic(along(at - width), along(at), along(at + width), along(at + 2 * width), y - 0.5 - row);
  return Number.isNaN(value) ? bilinear(patch, x, y) : value;
};

/** Each method, and how many cells around a position it reads. */
export const INTERPOLATORS: Record<Resampling, { at: Interpolator; reach: number }> = {
  NEAREST: { at: nearest, reach: NUDGE },
  BILINEAR: { at: bilinear, reach: 0.5 },
  BICUBIC: { at: bicubic, reach: 1.5 },
};
