import type { Shapes } from '../../geo/shapes.js';

/** An edge from west to east, relative to an origin. Its weight is 1 on top of the plot and -1 underneath. */
interface Span {
  west: number;
  east: number;
  y: number;
  slope: number;
  weight: number;
}

/** Twice the area of a ring, positive if it runs anticlockwise. */
function twiceArea(xy: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at + 2 < end; at += 2)
    sum += (xy[at] - xy[at + 2]) * (xy[at + 1] + xy[at + 3] - 2 * xy[start + 1]);
  return sum;
}

/** Calls `visit` with the extent in `xy` of each ring of a plot, and 1 for a shell or -1 for a hole. */
function forEachRing(shapes: Shapes, plot: number, visit: (start: number, end: number, role: number) => void): void {
  const { rings, parts, plots } = shapes;
  for (let part = plots[plot]; part < plots[plot + 1]; part++) {
    for (let ring = parts[part]; ring < parts[part + 1]; ring++) {
      visit(2 * rings[ring], 2 * rings[ring + 1], ring === parts[part] ? 1 : -1);
    }
  }
}

/** Square degrees, which serve to compare areas at one place. */
export function planarArea(shapes: Shapes, plot: number): number {
  let sum = 0;
  forEachRing(shapes, plot, (start, end, role) => (sum += (role * Math.abs(twiceArea(shapes.xy, start, end))) / 2));
  return sum;
}

/** The edges of a plot that reach into a range of x, ordered from the west. */
function spansOf(shapes: Shapes, plot: number, from: number, to: number, base: number): Span[] {
  const { xy } = shapes;
  const spans: Span[] = [];
  forEachRing(shapes, plot, (start, end, role) => {
    const turn = role * Math.sign(twiceArea(xy, start, end));
    for (let at = start; at + 2 < end; at += 2) {
      const first = xy[at] < xy[at + 2] ? at : at + 2;
      const last = 2 * at + 2 - first;
      if (xy[first] === xy[last] || xy[last] <= from || xy[first] > to) continue;
      const slope = (xy[last + 1] - xy[first + 1]) / (xy[last] - xy[first]);
      const weight = first === at ? -turn : turn;
      spans.push({ west: xy[first], east: xy[last], y: xy[first + 1] - base, slope, weight });
    }
  });
  return spans.sort((a, b) => a.west - b.west);
}

/** The signed area under the lower of two edges, where both run. `b` starts no further west than `a`. */
function underBoth(a: Span, b: Span): number {
  const width = Math.min(a.east, b.east) - b.west;
  const [a0, b0] = [a.y + a.slope * (b.west - a.west), b.y];
  const [a1, b1] = [a0 + a.slope * width, b0 + b.slope * width];
  const [d0, d1] = [Math.abs(a0 - b0), Math.abs(a1 - b1)];
  const meanGap = (a0 - b0) * (a1 - b1) < 0 ? (d0 * d0 + d1 * d1) / (2 * (d0 + d1)) : (d0 + d1) / 2;
  return a.weight * b.weight * width * ((a0 + a1 + b0 + b1) / 4 - meanGap / 2);
}

/**
 * The square degrees that two sound plots share between two longitudes that enclose all they share.
 * A plot is a signed sum of the trapezia under its edges, so the answer is a signed sum over pairs of trapezia.
 * Unlike clipping, this has no special cases where neighbours share an edge, and builds no polygon.
 */
export function sharedArea(shapes: Shapes, first: number, second: number, west: number, east: number): number {
  const base = shapes.xy[2 * shapes.rings[shapes.parts[shapes.plots[first]]] + 1];
  const a = spansOf(shapes, first, west, east, base);
  const b = spansOf(shapes, second, west, east, base);
  let sum = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const fromA = a[i].west <= b[j].west;
    const span = fromA ? a[i++] : b[j++];
    const others = fromA ? b : a;
    for (let k = fromA ? j : i; k < others.length && others[k].west < span.east; k++) sum += underBoth(span, others[k]);
  }
  return sum;
}

export function contains(shapes: Shapes, plot: number, x: number, y: number): boolean {
  const below = spansOf(shapes, plot, x, x, y).filter((span) => span.y + span.slope * (x - span.west) < 0);
  return below.length % 2 === 1;
}
