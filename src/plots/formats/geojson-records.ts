import type { Position } from 'geojson';
import { PlotproofError } from '../../core/errors.js';
import { unreadable, type PlotRecord } from '../layer.js';
import { isObject, textOf } from '../text/fold.js';
import { polygonOfRings } from './rings.js';

/** The reference system that a GeoJSON or Esri JSON object names. */
export function crsOf(object: Record<string, unknown>): string | undefined {
  const { crs, spatialReference: esri } = object;
  if (isObject(esri)) return textOf(esri.latestWkid ?? esri.wkid ?? esri.wkt).replace(/^102100$/, '3857') || undefined;
  if (crs == null) return undefined;
  const members = isObject(crs) && isObject(crs.properties) ? crs.properties : {};
  const name = textOf(crs) || textOf(members.name ?? members.code ?? members.href);
  if (name) return /^wgs ?-?84$/i.test(name) ? '4326' : name;
  throw new PlotproofError('invalid_file', 'the "crs" member of the GeoJSON names no reference system');
}

/** ArcGIS writes JSON of its own. */
function fromEsri(geometry: unknown): unknown {
  if (!isObject(geometry) || 'type' in geometry) return geometry;
  if ('x' in geometry) return { type: 'Point', coordinates: [geometry.x, geometry.y] };
  if ('points' in geometry) return { type: 'MultiPoint', coordinates: geometry.points };
  if ('paths' in geometry) return { type: 'MultiLineString', coordinates: geometry.paths };
  if (!Array.isArray(geometry.rings) || !geometry.rings.every(Array.isArray)) return geometry;
  return polygonOfRings(geometry.rings as Position[][]);
}

/** The record of a Feature or a bare geometry. `crs` is that of the collection around it. */
export function featureRecord(value: unknown, crs?: string): PlotRecord {
  if (!isObject(value)) return { error: unreadable('The item is not a GeoJSON feature.') };
  const isBare = typeof value.type === 'string' && ('coordinates' in value || 'geometries' in value);
  const geometry = isBare ? value : fromEsri(value.geometry);
  let properties = value.properties ?? value.attributes;
  if (properties === undefined && !isBare && value.type !== 'Feature') {
    properties = Object.fromEntries(Object.entries(value).filter(([key]) => key !== 'geometry'));
  }
  return { geometry, properties, id: value.id, crs: (isObject(geometry) && crsOf(geometry)) || (crsOf(value) ?? crs) };
}

/** The records of parsed GeoJSON: a collection, a feature, a geometry, a list of these, or what `normalize` gives. */
export function* recordsOf(value: unknown, level = 0): Generator<PlotRecord> {
  const collection = isObject(value) && isObject(value.normalized_geojson) ? value.normalized_geojson : value;
  if (Array.isArray(value) && level === 0) {
    for (const item of value) yield* recordsOf(item, 1);
  } else if (isObject(collection) && Array.isArray(collection.features)) {
    const crs = crsOf(collection);
    for (const feature of collection.features) yield featureRecord(feature, crs);
  } else {
    yield featureRecord(value);
  }
}

/** For what follows a collection's features, parsed with an empty list in their place: whether it has more. */
export function listsFeatures(members: unknown): boolean {
  return isObject(members) && Array.isArray(members.features) && members.features.length > 0;
}
