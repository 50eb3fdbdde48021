import type { Arena } from '../../core/kernels.js';
import type { Shapes } from '../../geo/shapes.js';

/** Makes these the shapes that the kernels work on. */
export function bindShapes(arena: Arena, { xy, rings, parts, plots }: Shapes): void {
  arena.kernels.call.setShapes(arena.put(xy), arena.put(rings), arena.put(parts), arena.put(plots));
}
