import type { Kernels } from '../../core/kernels.js';
import { ringArea, unwrapRing } from '../../geo/area.js';
import { boxAround, boxesMeetOnGlobe, padBox } from '../../geo/box.js';
import { arraysOf, keepPlots, partBoxes, plotCount, sliceShapes, type Shapes } from '../../geo/shapes.js';
import { nearestTurn } from '../../geo/turn.js';
import { moving, type JobContext } from '../../zonal/job.js';
import { bindShapes } from '../../zonal/worker/shapes.js';
import type { PlotError } from '../plot.js';

export interface Inspected {
  /** Continuous across 180°. A plot with an error has no parts. */
  shapes: Shapes;
  /** Hectares. */
  areas: Float64Array;
  errors: Map<number, PlotError>;
}

/** Hectares: a square centimetre. */
const SMALLEST_AREA = 1e-8;
/** Degrees: about 10 m, a cell of the finest maps. */
const SLIVER_REACH = 1e-4;
/** As `Validity` in assembly/validity.ts. */
const CROSSING = 1;

const AROUND_POLE: PlotError = { code: 'invalid_geometry', message: 'The boundary goes all the way round the globe.' };
const NO_AREA: PlotError = { code: 'too_few_vertices', message: 'The boundary encloses no area.' };

/** Makes a polygon continuous across 180°, in place. False if a ring then does not close. */
function unwrapPart({ xy, rings, parts }: Shapes, part: number): boolean {
  const shell = xy.subarray(2 * rings[parts[part]], 2 * rings[parts[part] + 1]);
  for (let ring = parts[part]; ring < parts[part + 1]; ring++) {
    const own = xy.subarray(2 * rings[ring], 2 * rings[ring + 1]);
    unwrapRing(own, 0, own.length / 2);
    if (Math.abs(own[0] - own[own.length - 2]) > 180) return false;
    own[own.length - 2] = own[0];
    // A hole may lie on the far side of 180° from where its shell begins, unless the shell is simply that wide.
    const shift = nearestTurn(own[0], shell[0]) - own[0];
    if (shift === 0 || !shell.some((x, i) => i % 2 === 0 && Math.abs(x) > 180)) continue;
    for (let at = 0; at < own.length; at += 2) own[at] += shift;
  }
  return true;
}

/** Whether two neighbouring vertices of a polygon, in one ring or not, are over 180° apart. */
function hasJump({ xy, rings, parts }: Shapes, part: number): boolean {
  for (let at = 2 * rings[parts[part]] + 2, end = 2 * rings[parts[part + 1]]; at < end; at += 2) {
    if (Math.abs(xy[at] - xy[at - 2]) > 180) return true;
  }
  return false;
}

/** Unwraps a plot and gives its hectares; NaN if it cannot be unwrapped. */
function areaOf(shapes: Shapes, plot: number): number {
  const { xy, rings, parts, plots } = shapes;
  let area = 0;
  for (let part = plots[plot]; part < plots[plot + 1]; part++) {
    if (hasJump(shapes, part) && !unwrapPart(shapes, part)) return NaN;
    for (let ring = parts[part]; ring < parts[part + 1]; ring++) {
      area += (ring === parts[part] ? 1 : -1) * ringArea(xy, rings[ring], rings[ring + 1]);
    }
  }
  return area;
}

/** A part with no area away from the others is land that would go unmeasured. Beside one of them it is only a sliver. */
function lostPartError(shapes: Shapes, plot: number): PlotError | undefined {
  const { xy, rings, parts, plots } = shapes;
  if (plots[plot + 1] - plots[plot] < 2) return undefined;
  const shells = Array.from(parts.subarray(plots[plot], plots[plot + 1]));
  const isFlat = shells.map((ring) => ringArea(xy, rings[ring], rings[ring + 1]) < SMALLEST_AREA);
  if (!isFlat.includes(true)) return undefined;
  const boxes = partBoxes(sliceShapes(shapes, plot, plot + 1));
  const reached = isFlat.flatMap((flat, at) =>
    flat ? [] : [padBox(boxAround(boxes.subarray(4 * at, 4 * at + 4)), SLIVER_REACH)],
  );
  const lost = isFlat.findIndex((flat, at) => flat && !reached.some((near) => boxesMeetOnGlobe(near, boxes, 4 * at)));
  return lost < 0 ? undefined : { ...NO_AREA, message: `Part ${lost + 1} of the plot encloses no area.` };
}

function validityError(kernels: Kernels, plot: number): PlotError | undefined {
  const validity = kernels.call.checkValidity(plot);
  if (validity === 0) return undefined;
  const [x, y] = kernels.float64(kernels.call.faultPosition.value, 2);
  const fault =
    validity === CROSSING ? 'The boundary crosses itself' : 'Parts overlap, or a hole lies outside the plot,';
  const place = `${nearestTurn(x, 0).toFixed(6)}, ${y.toFixed(6)}`;
  return { code: 'self_intersection', message: `${fault} at ${place}, so the plot has no one area; repair it first.` };
}

/** Finds each plot's area, or why it has none that can be measured. */
export default function inspect(given: Shapes, { kernels }: JobContext): Inspected {
  const count = plotCount(given);
  const areas = new Float64Array(count).map((_, plot) => areaOf(given, plot));
  const errors = new Map<number, PlotError>();
  kernels.withArena((arena) => {
    bindShapes(arena, given);
    for (let plot = 0; plot < count; plot++) {
      if (given.plots[plot] === given.plots[plot + 1]) continue;
      const error = Number.isNaN(areas[plot]) ? AROUND_POLE : validityError(kernels, plot);
      const fault = error ?? (areas[plot] < SMALLEST_AREA ? NO_AREA : lostPartError(given, plot));
      if (fault) errors.set(plot, fault);
    }
  });
  const shapes = errors.size === 0 ? given : keepPlots(given, (plot) => !errors.has(plot));
  return moving({ shapes, areas, errors }, [...arraysOf(shapes), areas]);
}
