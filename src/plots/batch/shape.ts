import type { Geometry, Position } from 'geojson';
import { arraysOf, plotCount, ShapesBuilder, sliceShapes, type Shapes } from '../../geo/shapes.js';
import { membersOf, pointsOf, polygonsOf } from '../../geo/walk.js';
import type { Engine } from '../../zonal/engine.js';
import { moving } from '../../zonal/job.js';
import { NO_GEOMETRY } from '../geometry.js';
import type { Plot, PlotError } from '../plot.js';
import { ASSUMED_AREA, circle, disjointCircles } from './circles.js';
import type inspect from './inspect.job.js';
import type { Inspected } from './inspect.job.js';
import { ShapedPlot } from './lazy-geometry.js';

/** Plots that are ready to be measured. `errors` has every plot that cannot be, whatever the cause. */
export interface Batch extends Inspected {
  plots: Plot[];
  /** The plots that are points, and where the size of their circles comes from. */
  circles: Map<number, 'declared' | 'assumed'>;
}

const LINE: PlotError = {
  code: 'unsupported_geometry',
  message: 'A line has no area; the plot needs a polygon or a point.',
};

/** The points that stand for land of their own. One inside a polygon of the same plot only labels it. */
async function ownPoints(geometry: Geometry, polygons: Position[][][]): Promise<Position[]> {
  const points = pointsOf(geometry);
  if (points.length === 0 || polygons.length === 0) return points;
  const { booleanPointInPolygon } = await import('@turf/boolean-point-in-polygon');
  const closed = polygons.map((rings) => rings.map((ring) => [...ring, ring[0]]));
  return points.filter((point) => !booleanPointInPolygon(point, { type: 'MultiPolygon', coordinates: closed }));
}

/**
 * Turns plots into shapes and inspects them. `known` has the parts of some of the plots, whose geometries are then not
 * read.
 */
export async function shapePlots(
  engine: Engine,
  plots: Plot[],
  known?: { shapes: Shapes; has(plot: number): boolean },
): Promise<Batch> {
  const builder = new ShapesBuilder(16 * plots.length);
  const errors = new Map<number, PlotError>();
  const circles: Batch['circles'] = new Map();

  const addWithPoints = async (index: number, geometry: Geometry): Promise<void> => {
    const polygons = polygonsOf(geometry);
    const points = await ownPoints(geometry, polygons);
    const declared = polygons.length === 0 ? plots[index].declaredArea : null;
    if (points.length > 0) circles.set(index, declared ? 'declared' : 'assumed');
    const rings = points.map((point) => circle(point, declared ? declared / points.length : ASSUMED_AREA));
    for (const polygon of polygons) builder.addPolygon(polygon);
    if (rings.length > 0) for (const polygon of await disjointCircles(rings, polygons)) builder.addPolygon(polygon);
  };

  for (const [index, plot] of plots.entries()) {
    if (plot.error) errors.set(index, plot.error);
    else if (known?.has(index))
      builder.addParts(known.shapes, known.shapes.plots[index], known.shapes.plots[index + 1]);
    else if (plot instanceof ShapedPlot) builder.addParts(plot.shapes, plot.part, plot.part + 1);
    else if (!plot.geometry) errors.set(index, NO_GEOMETRY);
    else if (plot.geometry.type === 'Polygon') builder.addPolygon(plot.geometry.coordinates);
    else if (membersOf(plot.geometry).some(({ type }) => type.endsWith('LineString'))) errors.set(index, LINE);
    else await addWithPoints(index, plot.geometry);
    builder.endPlot();
  }

  const shapes = builder.finish();
  const inspected = await engine.run<typeof inspect>('inspect', () => {
    const copy = sliceShapes(shapes, 0, plotCount(shapes));
    return moving(copy, arraysOf(copy));
  });
  for (const [index, error] of inspected.errors) errors.set(index, error);
  plots.forEach(({ declaredArea }, index) => {
    const { areas, shapes: own } = inspected;
    if (own.plots[index] === own.plots[index + 1] && !errors.has(index)) errors.set(index, NO_GEOMETRY);
    // A circle's area is the stated one but for rounding; circles that overlap have less.
    const stated = circles.get(index) === 'declared' ? (declaredArea as number) : ASSUMED_AREA;
    if (circles.has(index) && Math.abs(areas[index] / stated - 1) < 1e-5) areas[index] = stated;
  });
  return { ...inspected, plots, errors, circles };
}
