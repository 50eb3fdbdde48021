import { memo } from '../../core/collections.js';
import { between, type Transform } from '../../geo/bbox-polygons.js';
import type { Frame } from '../../geo/frame.js';
import type { Canvas } from './area.js';

export interface Rectangle {
  column: number;
  row: number;
  width: number;
  height: number;
}

/** The centre of each pixel of a block, row by row. NaN where a frame has no place for it. */
export interface Centres {
  xs: Float64Array;
  ys: Float64Array;
}

/** How far, in pixels, an interpolated centre may be from the true one. */
const TOLERANCE = 0.001;

/** Cuts a rectangle across its longer side. */
export function halves(whole: Rectangle): Rectangle[] {
  const { column, row, width, height } = whole;
  const cut = Math.max(width, height) >> 1;
  return width >= height
    ? [
        { ...whole, width: cut },
        { ...whole, column: column + cut, width: width - cut },
      ]
    : [
        { ...whole, height: cut },
        { ...whole, row: row + cut, height: height - cut },
      ];
}

/** Transforms a few pixels of a part, and interpolates the rest if those show that the transform is straight enough. */
function fillCentres(out: Centres, stride: number, part: Rectangle, at: Transform): void {
  const { column, row, width, height } = part;
  const fill = (position: Transform): void => {
    for (let v = 0; v < height; v++) {
      for (let u = 0, i = (row + v) * stride + column; u < width; u++, i++) {
        const [x, y] = position(u + 0.5, v + 0.5);
        out.xs[i] = x;
        out.ys[i] = y;
      }
    }
  };
  const exact: Transform = (u, v) => at(column + u, row + v);
  if (width * height <= 8) return fill(exact);

  const [nw, ne, sw, se] = [exact(0, 0), exact(width, 0), exact(0, height), exact(width, height)];
  const blend = (axis: number, s: number, t: number): number =>
    (nw[axis] + (ne[axis] - nw[axis]) * s) * (1 - t) + (sw[axis] + (se[axis] - sw[axis]) * s) * t;
  const pixel = Math.hypot(ne[0] - nw[0], ne[1] - nw[1]) / width;
  const fits = (s: number, t: number): boolean => {
    const [x, y] = exact(s * width, t * height);
    return Math.hypot(x - blend(0, s, t), y - blend(1, s, t)) <= TOLERANCE * pixel;
  };
  // The middle alone would not do: in a conformal map the bends along and across cancel there.
  if (fits(0.5, 0) && fits(0, 0.5) && fits(0.5, 0.5)) {
    fill((u, v) => [blend(0, u / width, v / height), blend(1, u / width, v / height)]);
  } else {
    for (const half of halves(part)) fillCentres(out, stride, half, at);
  }
}

/** A part of a canvas that is sampled and evaluated in one go. */
export class Block {
  readonly canvas: Canvas;
  readonly rectangle: Rectangle;
  readonly count: number;
  private readonly centres = new Map<Frame, Centres>();

  constructor(canvas: Canvas, rectangle: Rectangle) {
    this.canvas = canvas;
    this.rectangle = rectangle;
    this.count = rectangle.width * rectangle.height;
  }

  centresIn(frame: Frame): Centres {
    return memo(this.centres, frame, () => {
      const { column, row, width, height } = this.rectangle;
      const { left, top, dx, dy } = this.canvas.grid;
      const transform: Transform = frame === this.canvas.frame ? (x, y) => [x, y] : between(this.canvas.frame, frame);
      const out = { xs: new Float64Array(this.count), ys: new Float64Array(this.count) };
      const at: Transform = (u, v) => transform(left + (column + u) * dx, top - (row + v) * dy);
      fillCentres(out, width, { column: 0, row: 0, width, height }, at);
      return out;
    });
  }
}

export function* blocksOf(canvas: Canvas, side: number): Generator<Block> {
  for (let row = 0; row < canvas.height; row += side) {
    for (let column = 0; column < canvas.width; column += side) {
      const [width, height] = [Math.min(side, canvas.width - column), Math.min(side, canvas.height - row)];
      yield new Block(canvas, { column, row, width, height });
    }
  }
}
