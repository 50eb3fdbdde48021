// The polygons that the kernels work on, laid out as `Shapes` in src/geo/shapes.ts.
import { f64At, i32At } from './memory';

let coordinates: usize = 0;
let ringStarts: usize = 0;
let partStarts: usize = 0;
let plotStarts: usize = 0;

export function setShapes(xy: usize, rings: usize, parts: usize, plots: usize): void {
  coordinates = xy;
  ringStarts = rings;
  partStarts = parts;
  plotStarts = plots;
}

@inline export function firstPart(plot: i32): i32 {
  return i32At(plotStarts, plot);
}

@inline export function firstRing(part: i32): i32 {
  return i32At(partStarts, part);
}

/** The address of a ring's first vertex: x, then y. A vertex takes 16 bytes. */
@inline export function ringStart(ring: i32): usize {
  return coordinates + ((<usize>i32At(ringStarts, ring)) << 4);
}

/** 1 if a ring must count as it runs and -1 if reversed, so that shells add and holes subtract. */
export function ringSign(ring: i32, isShell: bool): f64 {
  const start = ringStart(ring);
  const end = ringStart(ring + 1);
  const x0 = f64At(start, 0);
  const y0 = f64At(start, 1);
  let twiceArea = 0.0;
  for (let at = start + 16; at + 16 < end; at += 16) {
    twiceArea += (f64At(at, 0) - x0) * (f64At(at, 3) - y0) - (f64At(at, 2) - x0) * (f64At(at, 1) - y0);
  }
  return twiceArea >= 0 == isShell ? 1 : -1;
}
