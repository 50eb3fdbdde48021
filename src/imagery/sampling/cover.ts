import { PlotproofError } from '../../core/errors.js';
import type { Kernels } from '../../core/kernels.js';
import { ShapesBuilder } from '../../geo/shapes.js';
import { polygonsOf } from '../../geo/walk.js';
import { bindShapes } from '../../zonal/worker/shapes.js';
import type { Canvas } from './area.js';
import { blocksOf } from './block.js';

/** The kernel's scratch space grows with the side squared. */
const SIDE = 1024;
/** A share this small is rounding in the coordinates, not a sliver of the geometry. */
const DUST = 1e-7;

/** The exact share of each pixel that the canvas's geometry covers, row by row. Nothing if it has no geometry. */
export function coverOf(kernels: Kernels, canvas: Canvas): Float32Array | undefined {
  if (!canvas.geometry) return undefined;
  const builder = new ShapesBuilder();
  for (const rings of polygonsOf(canvas.geometry)) builder.addPolygon(rings);
  builder.endPlot();
  const shapes = builder.finish();
  kernels.withArena((arena) => {
    bindShapes(arena, shapes);
    if (kernels.call.checkValidity(0) === 0) return;
    const place = kernels.float64(kernels.call.faultPosition.value, 2).join(', ');
    throw new PlotproofError('invalid_option', `the geometry crosses or overlaps itself at ${place}; repair it first`);
  });
  const { left, top, dx, dy } = canvas.grid;
  const cover = new Float32Array(canvas.width * canvas.height);
  for (const { rectangle, count } of blocksOf(canvas, SIDE)) {
    const { column, row, width, height } = rectangle;
    kernels.withArena((arena) => {
      const xs = new Float64Array(width + 1).map((_, i) => left + (column + i) * dx);
      const ys = new Float64Array(height + 1).map((_, i) => top - (row + i) * dy);
      bindShapes(arena, shapes);
      kernels.call.setLattice(arena.put(xs), width, arena.put(ys), height, DUST);
      const address = arena.zeroed(8 * count);
      kernels.call.paintCover(0, address);
      const shares = kernels.float64(address, count);
      for (let y = 0; y < height; y++)
        cover.set(shares.subarray(y * width, (y + 1) * width), (row + y) * canvas.width + column);
    });
  }
  return cover;
}
