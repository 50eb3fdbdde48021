// Tiles with cover geometries: what lies outside a tile's cover is not data, whatever its file holds there.
import type { Position } from 'geojson';
import { pace } from '../../core/run.js';
import { geometryArea } from '../../geo/area.js';
import { boundsOf, edgeMeetsBox, edgesOf, encloses } from '../../geo/bbox-polygons.js';
import { plotCount, ShapesBuilder, type Shapes } from '../../geo/shapes.js';
import { polygonsOf } from '../../geo/walk.js';
import { common, enclosedBy, minus, type Region } from '../../plots/repair/overlay.js';
import { polygonsFrom } from '../../plots/repair/regions.js';
import { fromGrid, toGrid } from '../../plots/validate/six-decimals.js';
import type { Scene } from '../collections/catalog.js';
import { outlineOf } from './outlines.js';
import { IndexSum, sumIndex, type IndexSums, type Meter } from './sums.js';

type Polygons = Position[][][];

const regionOf = (polygons: Polygons): Region =>
  polygons.map(toGrid).flatMap(([shell, ...holes]) => minus(enclosedBy([shell]), enclosedBy(holes)));

/** Gives a function that parts polygons into what is inside a scene's footprint and what is not. */
function cutterFor({ footprint }: Scene): (polygons: Polygons) => [Polygons, Polygons] {
  const edges = edgesOf(footprint);
  const clip = regionOf(polygonsOf(footprint));
  return (polygons) => {
    if (polygons.length === 0) return [[], []];
    const box = boundsOf({ type: 'MultiPolygon', coordinates: polygons });
    if (!edges.some((edge) => edgeMeetsBox(edge, box)))
      return encloses(edges, box[0], box[1]) ? [polygons, []] : [[], polygons];
    const subject = regionOf(polygons);
    return [polygonsFrom(common(subject, clip)).map(fromGrid), polygonsFrom(minus(subject, clip)).map(fromGrid)];
  };
}

/** As `sumIndex`, with each part of a plot measured in the first scene that covers it. */
export async function sumCovered(meter: Meter, shapes: Shapes, scenes: Scene[]): Promise<IndexSums> {
  const rests = Array.from({ length: plotCount(shapes) }, (_, plot) => outlineOf(shapes, plot).coordinates);
  const sums: IndexSums = { figures: new Float64Array(rests.length * IndexSum.Width), faults: new Map() };
  for (const scene of scenes) {
    const cut = cutterFor(scene);
    const builder = new ShapesBuilder();
    for (const [plot, polygons] of rests.entries()) {
      if (plot % 256 === 0) await pace(meter.engine.signal);
      const [inside, outside] = cut(polygons);
      for (const rings of inside) builder.addPolygon(rings);
      builder.endPlot();
      rests[plot] = outside;
    }
    const { figures, faults } = await sumIndex(meter, builder.finish(), [scene]);
    figures.forEach((figure, at) => (sums.figures[at] += figure));
    for (const [plot, fault] of faults) sums.faults.set(plot, fault);
  }
  rests.forEach((coordinates, plot) => {
    sums.figures[plot * IndexSum.Width + IndexSum.Whole] += geometryArea({ type: 'MultiPolygon', coordinates });
  });
  return sums;
}
