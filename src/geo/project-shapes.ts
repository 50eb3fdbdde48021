import type { Frame } from './frame.js';
import { plotCount, ShapesBuilder, type Shapes } from './shapes.js';
import { nearestTurn } from './turn.js';

/** A longer edge, in degrees, gets extra vertices so that it bends as it should. Shorter ones stay straight. */
const LONGEST_EDGE = 0.25;
const DENSE_EDGE = 0.02;

/** A ring as a flat list in the frame, or null if it leaves the frame's domain or crosses a cut in it. */
function projectRing(xy: Float64Array, start: number, end: number, frame: Frame, reference: number): number[] | null {
  const ring: number[] = [];
  let previousX = reference;
  for (let at = 2 * start; at < 2 * end; at += 2) {
    const dLon = at === 2 * start ? 0 : xy[at] - xy[at - 2];
    const dLat = at === 2 * start ? 0 : xy[at + 1] - xy[at - 1];
    const length = Math.max(Math.abs(dLon), Math.abs(dLat));
    const steps = length > LONGEST_EDGE ? Math.ceil(length / DENSE_EDGE) : 1;
    for (let left = steps - 1; left >= 0; left--) {
      const [x, y] = frame.forward(xy[at] - (dLon * left) / steps, xy[at + 1] - (dLat * left) / steps);
      if (Number.isNaN(x)) return null;
      previousX = Number.isNaN(previousX) ? x : nearestTurn(x, previousX, frame.period);
      ring.push(previousX, y);
    }
  }
  return frame.period === 0 && isTorn(ring, xy, start, end, frame) ? null : ring;
}

/** World maps such as the sinusoidal are cut at 180°, and a ring that crosses the cut would span the map. */
function isTorn(ring: number[], xy: Float64Array, start: number, end: number, frame: Frame): boolean {
  let beyond = false;
  for (let at = 2 * start; at < 2 * end; at += 2) beyond ||= Math.abs(xy[at]) > 180;
  if (!beyond) return false;
  const latitude = xy[2 * start + 1];
  const degree = Math.abs(frame.forward(179, latitude)[0] - frame.forward(178, latitude)[0]);
  return ring.some((x, at) => at >= 2 && at % 2 === 0 && Math.abs(x - ring[at - 2]) > 100 * degree);
}

/** Shapes in longitude and latitude, moved into a frame. A plot that cannot be is left without parts, and listed. */
export function projectShapes(shapes: Shapes, frame: Frame): { shapes: Shapes; failed: number[] } {
  const { xy, rings, parts, plots } = shapes;
  const builder = new ShapesBuilder(xy.length / 2);
  const failed: number[] = [];

  const projectPlot = (plot: number): number[][][] | null => {
    const polygons: number[][][] = [];
    for (let part = plots[plot]; part < plots[plot + 1]; part++) {
      const polygon: number[][] = [];
      for (let ring = parts[part]; ring < parts[part + 1]; ring++) {
        const projected = projectRing(xy, rings[ring], rings[ring + 1], frame, polygon[0]?.[0] ?? NaN);
        if (!projected) return null;
        polygon.push(projected);
      }
      polygons.push(polygon);
    }
    return polygons;
  };

  for (let plot = 0; plot < plotCount(shapes); plot++) {
    const polygons = projectPlot(plot);
    if (!polygons) failed.push(plot);
    for (const polygon of polygons ?? []) {
      for (const ring of polygon) {
        for (let at = 0; at < ring.length; at += 2) builder.addVertex(ring[at], ring[at + 1]);
        builder.endRing();
      }
      builder.endPart();
    }
    builder.endPlot();
  }
  return { shapes: builder.finish(), failed };
}
