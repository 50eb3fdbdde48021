import type { Polygon } from 'geojson';
import { PlotproofError } from '../core/errors.js';
import {
  boundsOf,
  boxPolygon,
  loadTransform,
  requireEpsg,
  transformPolygons,
  withCrs,
  type Polygonal,
  type Transform,
} from './bbox-polygons.js';
import { padBox, type Box } from './box.js';

/** Four numbers, two corners, `"min_x,min_y,max_x,max_y"`, an object with those keys, or another box. */
export type BBoxInput =
  | readonly number[]
  | readonly (readonly number[])[]
  | string
  | { min_x: number; min_y: number; max_x: number; max_y: number }
  | { minX: number; minY: number; maxX: number; maxY: number };

/** Into how many boxes to divide a box, or into boxes of what size. */
export type Partition = { numX: number; numY: number } | { sizeX: number; sizeY: number };

const MOST_PARTS = 10_000_000;
/** Pieces of an edge whose bend `transformBounds` follows. */
const EDGE_PIECES = 256;

function numbersIn(input: BBoxInput): unknown[] {
  if (typeof input === 'string') return input.match(/[^\s,]+/g)?.map(Number) ?? [];
  if (typeof input !== 'object' || input === null) return [];
  if ('min_x' in input) return [input.min_x, input.min_y, input.max_x, input.max_y];
  if ('minX' in input) return [input.minX, input.minY, input.maxX, input.maxY];
  return Array.isArray(input) ? input.flat() : [];
}

function refuse(message: string): never {
  throw new PlotproofError('invalid_option', message);
}

/** A bounding box in a reference system. x is longitude or easting, whatever the EPSG's axis order. */
export class BBox {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
  /** An EPSG code. */
  readonly crs: number;

  /** The corners may come in either order. */
  constructor(input: BBoxInput, crs: string | number) {
    const numbers = numbersIn(input);
    if (numbers.length !== 4 || !numbers.every(Number.isFinite)) {
      refuse(`${JSON.stringify(input)} is not a bounding box; expected min_x, min_y, max_x, max_y`);
    }
    const [x0, y0, x1, y1] = numbers as Box;
    [this.minX, this.maxX] = x0 < x1 ? [x0, x1] : [x1, x0];
    [this.minY, this.maxY] = y0 < y1 ? [y0, y1] : [y1, y0];
    this.crs = requireEpsg(crs);
  }

  get lowerLeft(): [number, number] {
    return [this.minX, this.minY];
  }

  get upperRight(): [number, number] {
    return [this.maxX, this.maxY];
  }

  get middle(): [number, number] {
    return [(this.minX + this.maxX) / 2, (this.minY + this.maxY) / 2];
  }

  get geometry(): Polygon {
    return boxPolygon(this.toArray());
  }

  /** The geometry with a `crs` member. */
  get geojson(): Polygonal {
    return withCrs(this.geometry, this.crs);
  }

  toArray(): [number, number, number, number] {
    return [this.minX, this.minY, this.maxX, this.maxY];
  }

  toString(): string {
    return this.toArray().join(',');
  }

  equals(other: BBox): boolean {
    return this.crs === other.crs && this.toString() === other.toString();
  }

  /** With x and y switched. */
  reverse(): BBox {
    return this.apply((x, y) => [y, x]);
  }

  /** The box between the two corners that `operation` makes of this one's. */
  apply(operation: Transform): BBox {
    return new BBox([operation(...this.lowerLeft), operation(...this.upperRight)], this.crs);
  }

  /** Moves two corners to another system. That can be undone, but the result may not cover this box. */
  async transform(crs: string | number): Promise<BBox> {
    return new BBox(this.apply(await loadTransform(this.crs, requireEpsg(crs))), crs);
  }

  /** The box in another system that covers all of this one. */
  async transformBounds(crs: string | number): Promise<BBox> {
    const transform = await loadTransform(this.crs, requireEpsg(crs));
    return new BBox(boundsOf(transformPolygons(this.geometry, transform, EDGE_PIECES)), crs);
  }

  /** Moves each side out by a share of its distance from the middle, or with `relative: false` by a distance. */
  buffer(buffer: number | readonly [number, number], { relative = true } = {}): BBox {
    const [x, y] = typeof buffer === 'number' ? [buffer, buffer] : buffer;
    const [halfWidth, halfHeight] = relative ? [(this.maxX - this.minX) / 2, (this.maxY - this.minY) / 2] : [1, 1];
    const box = padBox(this.toArray(), x * halfWidth, y * halfHeight);
    if (!(box[0] < box[2] && box[1] < box[3])) refuse(`a buffer of ${String(buffer)} leaves nothing of the box`);
    return new BBox(box, this.crs);
  }

  /** Five points, clockwise from the lower left. `reverse` switches x and y. */
  getPolygon({ reverse = false } = {}): [number, number][] {
    return this.geometry.coordinates[0].reverse().map(([x, y]) => (reverse ? [y, x] : [x, y]));
  }

  /** Equal boxes, as `[column][row]` from the lower left. Boxes of a given size may reach beyond this one. */
  getPartition(partition: Partition): BBox[][] {
    const [width, height] = [this.maxX - this.minX, this.maxY - this.minY];
    const counted = 'numX' in partition;
    const [sizeX, sizeY] = counted
      ? [width / partition.numX, height / partition.numY]
      : [partition.sizeX, partition.sizeY];
    // Rounding must not add a column when the size divides the box.
    const [columns, rows] = counted
      ? [partition.numX, partition.numY]
      : [Math.ceil(width / sizeX - 1e-9), Math.ceil(height / sizeY - 1e-9)];
    if (![columns, rows].every((count) => Number.isInteger(count) && count > 0) || columns * rows > MOST_PARTS) {
      refuse(`cannot partition by ${JSON.stringify(partition)}; give numX and numY, or sizeX and sizeY, above 0`);
    }
    const corner = (column: number, row: number): number[] => [this.minX + column * sizeX, this.minY + row * sizeY];
    return Array.from({ length: columns }, (_, column) =>
      Array.from({ length: rows }, (_, row) => new BBox([corner(column, row), corner(column + 1, row + 1)], this.crs)),
    );
  }

  /** GDAL's six numbers for a raster of this box, with cells of the given size. */
  getTransformVector(resx: number, resy: number): number[] {
    return [this.minX, resx, 0, this.maxY, 0, -resy];
  }
}
