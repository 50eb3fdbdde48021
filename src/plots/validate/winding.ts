import type { Position } from 'geojson';
import type { Kernels } from '../../core/kernels.js';
import { unwrapRing } from '../../geo/area.js';

/**
 * A place that the rings wind around more than once, or backwards, or where they cross; undefined if there is none.
 * This is the test by which the engine refuses to measure a plot.
 */
export function windingFault(kernels: Kernels, polygons: readonly Position[][][]): Position | undefined {
  let [rings, vertices] = [0, 0];
  for (const polygon of polygons) {
    rings += polygon.length;
    for (const ring of polygon) vertices += ring.length + 1;
  }
  // The four arrays of `Shapes` are written in place: for one small plot, copies would cost more than the test.
  const counts = rings + 1 + (polygons.length + 1) + 2;
  const address = kernels.call.allocate(16 * vertices + 4 * counts) >>> 0;
  const startsAddress = address + 16 * vertices;
  const xy = kernels.float64(address, 2 * vertices);
  const starts = kernels.int32(startsAddress, counts);
  let [vertex, ringAt, partAt] = [0, 0, rings + 1];
  starts[0] = starts[partAt] = starts[counts - 2] = 0;
  starts[counts - 1] = polygons.length;
  for (const polygon of polygons) {
    const shell = vertex;
    for (const ring of polygon) {
      const first = vertex;
      for (let i = 0; i <= ring.length; i++, vertex++) {
        const position = ring[i === ring.length ? 0 : i];
        xy[2 * vertex] = position[0];
        xy[2 * vertex + 1] = position[1];
      }
      unwrapRing(xy, first, vertex);
      const turns = Math.round((xy[2 * shell] - xy[2 * first]) / 360);
      if (turns !== 0) for (let i = first; i < vertex; i++) xy[2 * i] += 360 * turns;
      starts[++ringAt] = vertex;
    }
    starts[++partAt] = ringAt;
  }
  const { call } = kernels;
  call.setShapes(address, startsAddress, startsAddress + 4 * (rings + 1), startsAddress + 4 * (counts - 2));
  const sound = call.checkValidity(0) === 0;
  call.release(address);
  return sound ? undefined : [...kernels.float64(call.faultPosition.value, 2)];
}
