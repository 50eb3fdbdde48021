import type { Position } from 'geojson';
import { metresPerDegree } from '../../geo/area.js';

/** The hectares of a point that declares none, as the EU Information System assumes. */
export const ASSUMED_AREA = 4;

const CORNERS = 64;
const ANGLE = (2 * Math.PI) / CORNERS;
/** Clipper works on whole numbers; this many make a degree. */
const UNITS = 1e9;

/** A regular polygon of this many hectares around a point. */
export function circle([lon, lat]: Position, hectares: number): Position[] {
  const radius = Math.sqrt((2 * hectares * 10_000) / (CORNERS * Math.sin(ANGLE)));
  const [perLon, perLat] = metresPerDegree(lat);
  return Array.from({ length: CORNERS + 1 }, (_, corner) => {
    const angle = (corner % CORNERS) * ANGLE;
    return [lon + (radius * Math.cos(angle)) / perLon, lat + (radius * Math.sin(angle)) / perLat];
  });
}

/** Circles as polygons that overlap neither each other nor `taken`, so that no land is counted twice. */
export async function disjointCircles(circles: Position[][], taken: Position[][][]): Promise<Position[][][]> {
  if (circles.length <= 1 && taken.length === 0) return circles.map((ring) => [ring]);
  const { booleanOpWithPolyTree, ClipType, FillRule, inflatePaths, JoinType, EndType, union, PolyTree64 } =
    await import('clipper2-ts');
  const toPath = (ring: Position[]): { x: number; y: number }[] =>
    ring.map(([x, y]) => ({ x: Math.round(x * UNITS), y: Math.round(y * UNITS) }));
  // A margin of a millimetre keeps rounded cuts from crossing the polygons' own edges.
  const clip = inflatePaths(union(taken.flat().map(toPath), FillRule.EvenOdd), 10, JoinType.Miter, EndType.Polygon);
  const tree = new PolyTree64();
  booleanOpWithPolyTree(ClipType.Difference, circles.map(toPath), clip, tree, FillRule.NonZero);

  type Node = InstanceType<typeof PolyTree64> | ReturnType<InstanceType<typeof PolyTree64>['child']>;
  const childrenOf = (node: Node): Node[] => Array.from({ length: node.count }, (_, i) => node.child(i));
  const ringOf = (node: Node): Position[] => (node.poly ?? []).map(({ x, y }) => [x / UNITS, y / UNITS]);
  const polygonsIn = (node: Node): Position[][][] =>
    childrenOf(node).flatMap((shell) => [
      [shell, ...childrenOf(shell)].map(ringOf),
      ...childrenOf(shell).flatMap(polygonsIn),
    ]);
  return polygonsIn(tree);
}
