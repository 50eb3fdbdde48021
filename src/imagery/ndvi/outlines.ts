import type { MultiPolygon, Position } from 'geojson';
import type { Shapes } from '../../geo/shapes.js';

/** A plot's shape as GeoJSON. */
export function outlineOf({ xy, rings, parts, plots }: Shapes, plot: number): MultiPolygon {
  const range = <Item>(starts: Uint32Array, at: number, make: (index: number) => Item): Item[] =>
    Array.from({ length: starts[at + 1] - starts[at] }, (_, i) => make(starts[at] + i));
  const ringOf = (ring: number): Position[] => range(rings, ring, (vertex) => [xy[2 * vertex], xy[2 * vertex + 1]]);
  return { type: 'MultiPolygon', coordinates: range(plots, plot, (part) => range(parts, part, ringOf)) };
}
