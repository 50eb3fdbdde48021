// Boolean operations on the six-decimal grid, in exact arithmetic.
//
// clipper2-ts is not used: for rings that run back over themselves, which is what repair is given, it loses ground.
// After snap rounding, edges meet only at their ends. An edge then bounds the result if just one of its sides is inside.
import Flatbush from 'flatbush';
import { memo } from '../../core/collections.js';
import { side, type Segment } from '../validate/crossings.js';
import type { GridRing } from '../validate/six-decimals.js';
import { snapRound } from './snap.js';

/** Ground, as simple rings in any order: shells run anticlockwise and holes clockwise. */
export type Region = GridRing[];

/** It runs east, or else due north. `runs` counts, for each operand, the rings that follow it less those against it. */
interface CountedEdge extends Segment {
  runs: [number, number];
}

const keyOf = (x: number, y: number): string => `${x} ${y}`;

function countEdges(rings: GridRing[], secondFrom: number): CountedEdge[] {
  const edges = new Map<string, CountedEdge>();
  rings.forEach((ring, index) => {
    for (let at = 0; at < ring.length; at += 2) {
      const next = (at + 2) % ring.length;
      const way = Math.sign(ring[next] - ring[at] || ring[next + 1] - ring[at + 1]);
      const [from, to] = way > 0 ? [at, next] : [next, at];
      const [x0, y0, x1, y1] = [ring[from], ring[from + 1], ring[to], ring[to + 1]];
      const edge = memo(edges, `${x0} ${y0} ${x1} ${y1}`, (): CountedEdge => ({ x0, y0, x1, y1, runs: [0, 0] }));
      edge.runs[index < secondFrom ? 0 : 1] += way;
    }
  });
  return [...edges.values()].filter(({ runs }) => runs[0] !== 0 || runs[1] !== 0);
}

/** The edges between inside and outside, each turned to have the inside on its left. */
function boundary(edges: CountedEdge[], keeps: (inFirst: boolean, inSecond: boolean) => boolean): Segment[] {
  const index = new Flatbush(edges.length);
  for (const { x0, y0, x1, y1 } of edges) index.add(x0, Math.min(y0, y1), x1, Math.max(y0, y1));
  index.finish();
  return edges.flatMap(({ x0, y0, x1, y1, runs }) => {
    const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
    // The windings on its right, from the edges that pass to the south of its middle.
    let [first, second] = [0, 0];
    for (const at of index.search(x, -Infinity, x, y)) {
      if (edges[at].x1 <= x || side(edges[at], x, y) <= 0) continue;
      first += edges[at].runs[0];
      second += edges[at].runs[1];
    }
    const right = keeps(first !== 0, second !== 0);
    if (right === keeps(first + runs[0] !== 0, second + runs[1] !== 0)) return [];
    return right ? { x0: x1, y0: y1, x1: x0, y1: y0 } : { x0, y0, x1, y1 };
  });
}

/** Joins edges into rings. Turning as far left as can be keeps apart the pieces that touch at a point. */
function trace(edges: Segment[]): Region {
  const leaving = new Map<string, Segment[]>();
  for (const edge of edges) memo(leaving, keyOf(edge.x0, edge.y0), () => []).push(edge);
  const turn = (a: Segment, b: Segment): number =>
    Math.atan2(side(a, b.x1, b.y1), (a.x1 - a.x0) * (b.x1 - b.x0) + (a.y1 - a.y0) * (b.y1 - b.y0));
  const rings: Region = [];
  const left = new Set(edges);
  for (const start of left) {
    const path: GridRing = [];
    const places = new Map<string, number>();
    for (let edge: Segment | undefined = start; edge && left.delete(edge);) {
      const last: Segment = edge;
      places.set(keyOf(last.x0, last.y0), path.push(last.x0, last.y0) - 2);
      const end = keyOf(last.x1, last.y1);
      // A vertex that comes again closes a loop: the whole ring, or a hole that touches it there.
      const earlier = places.get(end) ?? Infinity;
      if (path[earlier] === last.x1 && path[earlier + 1] === last.y1) rings.push(path.splice(earlier));
      edge = leaving.get(end)?.reduce((best, other) => (turn(last, other) > turn(last, best) ? other : best));
    }
  }
  return rings;
}

function overlay(first: GridRing[], second: GridRing[], keeps: Parameters<typeof boundary>[1]): Region {
  const edges = countEdges(snapRound([...first, ...second]), first.length);
  return edges.length === 0 ? [] : trace(boundary(edges, keeps));
}

/** All that some rings go around, either way and however often. This is what keeps both lobes of a bow-tie. */
export const enclosedBy = (rings: GridRing[]): Region => overlay(rings, [], (inside) => inside);
export const minus = (region: Region, taken: Region): Region => overlay(region, taken, (a, b) => a && !b);
export const common = (first: Region, second: Region): Region => overlay(first, second, (a, b) => a && b);
