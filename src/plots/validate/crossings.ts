import Flatbush from 'flatbush';
import type { Position } from 'geojson';
import { fromSteps, type GridRing } from './six-decimals.js';

/** From (x0, y0) to (x1, y1). */
export interface Segment {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

/** `at` is where it starts in its ring. */
interface Edge extends Segment {
  ring: GridRing;
  at: number;
}

export interface Crossing {
  kind: 'crosses' | 'touches' | 'runs along';
  position: Position;
}

/** Up to this many edges, trying every pair is quicker than building an index. */
const FEW_EDGES = 96;

/** Calls `visit` for each two edges whose boxes meet, until it gives an answer. */
export function visitEdgePairs<Answer>(
  rings: readonly GridRing[],
  visit: (a: Edge, b: Edge) => Answer | undefined,
): Answer | undefined {
  const edges: Edge[] = [];
  const boxes: number[] = [];
  for (const ring of rings) {
    for (let at = 0; at < ring.length; at += 2) {
      const next = at + 2 === ring.length ? 0 : at + 2;
      const edge = { x0: ring[at], y0: ring[at + 1], x1: ring[next], y1: ring[next + 1], ring, at };
      const { x0, y0, x1, y1 } = edge;
      edges.push(edge);
      boxes.push(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
    }
  }
  const index = edges.length > FEW_EDGES ? new Flatbush(edges.length) : undefined;
  for (let at = 0; index && at < boxes.length; at += 4)
    index.add(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
  index?.finish();
  for (let i = 0; i < edges.length; i++) {
    const west = boxes[4 * i];
    const south = boxes[4 * i + 1];
    const east = boxes[4 * i + 2];
    const north = boxes[4 * i + 3];
    const near = index?.search(west, south, east, north, (j) => j > i);
    for (let k = near ? 0 : i + 1, end = (near ?? edges).length; k < end; k++) {
      const j = near ? near[k] : k;
      if (boxes[4 * j] > east || boxes[4 * j + 2] < west || boxes[4 * j + 1] > north || boxes[4 * j + 3] < south)
        continue;
      const answer = visit(edges[i], edges[j]);
      if (answer !== undefined) return answer;
    }
  }
  return undefined;
}

/** Positive if the point is left of the edge. Exact, as the products stay under 2^53 for plots of up to 30°. */
export function side({ x0, y0, x1, y1 }: Segment, x: number, y: number): number {
  return (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
}

/** Whether a point lies on an edge, between its ends. */
function liesWithin(edge: Edge, x: number, y: number): boolean {
  return side(edge, x, y) === 0 && (x - edge.x0) * (x - edge.x1) + (y - edge.y0) * (y - edge.y1) < 0;
}

/** The grid point nearest to where two edges pass through each other, if they do. */
export function crossingPoint(a: Edge, b: Edge): [number, number] | undefined {
  const from = side(a, b.x0, b.y0);
  const to = side(a, b.x1, b.y1);
  if (from * to >= 0 || side(b, a.x0, a.y0) * side(b, a.x1, a.y1) >= 0) return undefined;
  const step = (length: number): number => Math.round((length * from) / (from - to));
  return [b.x0 + step(b.x1 - b.x0), b.y0 + step(b.y1 - b.y0)];
}

function meeting(a: Edge, b: Edge): Crossing | undefined {
  const from = side(a, b.x0, b.y0);
  const to = side(a, b.x1, b.y1);
  if (from * to > 0) return undefined;
  const crossing = crossingPoint(a, b);
  if (crossing) return { kind: 'crosses', position: fromSteps(...crossing) };
  const inLine = from === 0 && to === 0;
  const gap = Math.abs(a.at - b.at);
  const mayTouch = a.ring !== b.ring || gap === 2 || gap === a.ring.length - 2;
  if (mayTouch && !inLine) return undefined;
  for (const [edge, other] of [
    [a, b],
    [b, a],
  ]) {
    const kind = inLine ? 'runs along' : 'touches';
    if (liesWithin(edge, other.x0, other.y0)) return { kind, position: fromSteps(other.x0, other.y0) };
    if (liesWithin(edge, other.x1, other.y1)) return { kind, position: fromSteps(other.x1, other.y1) };
  }
  const startsTogether = a.x0 === b.x0 && a.y0 === b.y0;
  const sameEdge = startsTogether
    ? a.x1 === b.x1 && a.y1 === b.y1
    : a.x0 === b.x1 && a.y0 === b.y1 && a.x1 === b.x0 && a.y1 === b.y0;
  // A vertex that a ring visits twice starts two edges, so that is the only pair that needs to see it.
  if (!sameEdge && (mayTouch || !startsTogether)) return undefined;
  return { kind: sameEdge ? 'runs along' : 'touches', position: fromSteps(a.x0, a.y0) };
}

/** Where rings break the OGC's rules: none may cross or run along any, or touch itself. */
export function findCrossing(rings: readonly GridRing[]): Crossing | undefined {
  return visitEdgePairs(rings, meeting);
}
