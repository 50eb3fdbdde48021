import type { FeatureCollection, MultiPolygon, Polygon as GeoPolygon } from 'geojson';
import Feature from 'ol/Feature.js';
import Polygon from 'ol/geom/Polygon.js';
import { feature } from 'topojson-client';
import atlas from 'world-atlas/countries-50m.json?raw';
import { pace } from '../../core/run.js';
import { unwrapRing } from '../../geo/area.js';
import { polygonsOf } from '../../geo/walk.js';
import { mercatorX, mercatorY } from '../results/outline.js';

type Topology = Parameters<typeof feature>[0];
type Countries = FeatureCollection<GeoPolygon | MultiPolygon, { name: string }>;

function project(ring: number[][]): number[][] {
  const xy = ring.flat();
  unwrapRing(xy, 0, ring.length);
  return ring.map((_, at) => [mercatorX(xy[2 * at]), mercatorY(xy[2 * at + 1])]);
}

/** Natural Earth's countries in web Mercator. The largest part of each has its `name`. */
export async function countryOutlines(): Promise<Feature[]> {
  const topology = JSON.parse(atlas) as Topology;
  await pace();
  const { features } = feature(topology, topology.objects.countries) as Countries;
  const outlines: Feature[] = [];
  for (const { geometry, properties } of features) {
    await pace();
    // Its ring goes round the pole, which this projection cannot show.
    if (properties.name === 'Antarctica') continue;
    const parts = polygonsOf(geometry).map((rings) => new Polygon(rings.map(project)));
    parts.sort((a, b) => b.getArea() - a.getArea());
    outlines.push(...parts.map((part, at) => new Feature({ geometry: part, name: at === 0 ? properties.name : '' })));
  }
  return outlines;
}
