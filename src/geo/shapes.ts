import type { Position } from 'geojson';

/**
 * The polygons of many plots in four flat arrays. Each list of starts has a last entry that ends its last item.
 * A part is one polygon, and its first ring is the shell. Rings are closed. A plot may have no parts.
 */
export interface Shapes {
  /** x and y of each vertex. */
  xy: Float64Array;
  /** The first vertex of each ring. */
  rings: Uint32Array;
  /** The first ring of each part. */
  parts: Uint32Array;
  /** The first part of each plot. */
  plots: Uint32Array;
}

export function plotCount(shapes: Shapes): number {
  return shapes.plots.length - 1;
}

export function arraysOf({ xy, rings, parts, plots }: Shapes): ArrayBufferView[] {
  return [xy, rings, parts, plots];
}

export function partVertices({ rings, parts }: Shapes, part: number): number {
  return rings[parts[part + 1]] - rings[parts[part]];
}

/** A copy of the listed parts. Neighbours in the list with the same `owners` entry make one plot; by default none do. */
export function pickParts(shapes: Shapes, list: ArrayLike<number>, owners?: Uint32Array): Shapes {
  let vertices = 0;
  for (let i = 0; i < list.length; i++) vertices += partVertices(shapes, list[i]);
  const builder = new ShapesBuilder(vertices);
  for (let i = 0; i < list.length; i++) {
    builder.addParts(shapes, list[i], list[i] + 1);
    if (!owners || i + 1 === list.length || owners[list[i]] !== owners[list[i + 1]]) builder.endPlot();
  }
  return builder.finish();
}

/** The same plots, of which only those that `keep` chooses still have their parts. */
export function keepPlots(shapes: Shapes, keep: (plot: number) => boolean): Shapes {
  const builder = new ShapesBuilder();
  for (let plot = 0; plot < plotCount(shapes); plot++) {
    if (keep(plot)) builder.addPlots(shapes, plot, plot + 1);
    else builder.endPlot();
  }
  return builder.finish();
}

/** The plots of several shapes, one after another. */
export function joinShapes(list: readonly Shapes[]): Shapes {
  if (list.length === 1) return list[0];
  const builder = new ShapesBuilder(list.reduce((sum, { xy }) => sum + xy.length / 2, 0));
  for (const shapes of list) builder.addPlots(shapes);
  return builder.finish();
}

/** A copy of plots `first` to `end` (exclusive). */
export function sliceShapes({ xy, rings, parts, plots }: Shapes, first: number, end: number): Shapes {
  const rebased = (starts: Uint32Array, from: number, to: number): Uint32Array => {
    const copy = starts.slice(from, to + 1);
    for (let i = 0; i < copy.length; i++) copy[i] -= starts[from];
    return copy;
  };
  const firstRing = parts[plots[first]];
  const endRing = parts[plots[end]];
  return {
    xy: xy.slice(2 * rings[firstRing], 2 * rings[endRing]),
    rings: rebased(rings, firstRing, endRing),
    parts: rebased(parts, plots[first], plots[end]),
    plots: rebased(plots, first, end),
  };
}

/** A part as GeoJSON has it. */
export function polygonOf({ xy, rings, parts }: Shapes, part: number): Position[][] {
  return Array.from({ length: parts[part + 1] - parts[part] }, (_, index) => {
    const ring = parts[part] + index;
    const positions = new Array<Position>(rings[ring + 1] - rings[ring]);
    for (let i = 0, at = 2 * rings[ring]; i < positions.length; i++, at += 2) positions[i] = [xy[at], xy[at + 1]];
    return positions;
  });
}

/** The bounding box of each part, four numbers each. */
export function partBoxes({ xy, rings, parts }: Shapes): Float64Array {
  const boxes = new Float64Array(4 * (parts.length - 1));
  for (let part = 0; part + 1 < parts.length; part++) {
    let west = Infinity;
    let south = Infinity;
    let east = -Infinity;
    let north = -Infinity;
    for (let at = 2 * rings[parts[part]], end = 2 * rings[parts[part + 1]]; at < end; at += 2) {
      const x = xy[at];
      const y = xy[at + 1];
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    }
    boxes[4 * part] = west;
    boxes[4 * part + 1] = south;
    boxes[4 * part + 2] = east;
    boxes[4 * part + 3] = north;
  }
  return boxes;
}

/** The plot of each part. */
export function partOwners({ parts, plots }: Shapes): Uint32Array {
  const owners = new Uint32Array(parts.length - 1);
  for (let plot = 0, part = 0; part < owners.length; part++) {
    while (plots[plot + 1] <= part) plot++;
    owners[part] = plot;
  }
  return owners;
}

export class ShapesBuilder {
  private xy: Float64Array;
  private length = 0;
  private readonly rings = [0];
  private readonly parts = [0];
  private readonly plots = [0];

  constructor(expectedVertices = 64) {
    this.xy = new Float64Array(2 * expectedVertices);
  }

  get vertexCount(): number {
    return this.length / 2;
  }

  addVertex(x: number, y: number): void {
    this.reserve(2);
    this.xy[this.length++] = x;
    this.xy[this.length++] = y;
  }

  /** Ends a ring of at least one vertex, and closes it if it is open. */
  endRing(): void {
    const start = 2 * this.rings[this.rings.length - 1];
    const { xy, length } = this;
    if (xy[start] !== xy[length - 2] || xy[start + 1] !== xy[length - 1]) this.addVertex(xy[start], xy[start + 1]);
    this.rings.push(this.length / 2);
  }

  endPart(): void {
    this.parts.push(this.rings.length - 1);
  }

  endPlot(): void {
    this.plots.push(this.parts.length - 1);
  }

  addPolygon(rings: readonly (readonly Position[])[]): void {
    for (const ring of rings) {
      for (const position of ring) this.addVertex(position[0], position[1]);
      this.endRing();
    }
    this.endPart();
  }

  /** Copies parts `first` to `end` (exclusive) of other shapes. */
  addParts({ xy, rings, parts }: Shapes, first: number, end: number): void {
    const from = rings[parts[first]];
    const shift = this.length / 2 - from;
    const coordinates = xy.subarray(2 * from, 2 * rings[parts[end]]);
    this.reserve(coordinates.length);
    this.xy.set(coordinates, this.length);
    this.length += coordinates.length;
    for (let part = first; part < end; part++) {
      for (let ring = parts[part]; ring < parts[part + 1]; ring++) this.rings.push(rings[ring + 1] + shift);
      this.endPart();
    }
  }

  /** Copies plots `first` to `end` (exclusive) of other shapes. */
  addPlots(shapes: Shapes, first = 0, end = plotCount(shapes)): void {
    const shift = this.parts.length - 1 - shapes.plots[first];
    this.addParts(shapes, shapes.plots[first], shapes.plots[end]);
    for (let plot = first; plot < end; plot++) this.plots.push(shapes.plots[plot + 1] + shift);
  }

  finish(): Shapes {
    return {
      xy: this.xy.subarray(0, this.length),
      rings: new Uint32Array(this.rings),
      parts: new Uint32Array(this.parts),
      plots: new Uint32Array(this.plots),
    };
  }

  private reserve(numbers: number): void {
    if (this.length + numbers <= this.xy.length) return;
    const grown = new Float64Array(Math.max(this.length + numbers, 2 * this.xy.length));
    grown.set(this.xy.subarray(0, this.length));
    this.xy = grown;
  }
}
