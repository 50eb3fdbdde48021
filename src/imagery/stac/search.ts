// The other side of a STAC API: answering a search over any collection.
import * as z from 'zod';
import type { Polygonal } from '../../geo/bbox-polygons.js';
import { isObject } from '../../plots/text/fold.js';
import { searchScenes, type FoundScene } from '../collections/functions.js';
import type { CollectionInput, ImageryOptions } from '../collections/types.js';
import { optional, parseWith, polygonal } from '../schema.js';
import { compileFilter, type Properties } from './cql2.js';

const DEFAULT_FIELDS = ['type', 'id', 'bbox', 'geometry', 'links', 'assets', 'properties.datetime'];
const QUERYABLES = ['id', 'datetime', 'eo:cloud_cover'];

const point = z.object({ type: z.literal('Point'), coordinates: z.array(z.number()).min(2) });
const names = optional(z.array(z.string()));

const searchSchema = z
  .strictObject({
    collections: z.array(z.string()).length(1),
    datetime: optional(z.string().regex(/^[^/]*(\/[^/]*)?$/, 'expected a time, or two with / between them')),
    bbox: optional(z.array(z.number()).length(4)),
    intersects: optional(z.union([point, polygonal], 'expected a GeoJSON Point, Polygon or MultiPolygon')),
    ids: names,
    filter: z.unknown().optional(),
    'filter-lang': optional(z.enum(['cql2-text', 'cql2-json'])),
    'filter-crs': optional(z.string()),
    fields: optional(z.strictObject({ include: names, exclude: names })),
    distinct: optional(z.enum(['date', ...QUERYABLES])),
    limit: optional(z.int().min(1).max(100)),
    next: optional(z.coerce.number().int().min(0)),
  })
  .refine(({ bbox, intersects }) => !(bbox && intersects), 'give bbox or intersects, not both');

export type ItemSearch = z.infer<typeof searchSchema>;

export function parseItemSearch(body: unknown): ItemSearch {
  return parseWith(searchSchema, body, 'the search');
}

export function itemOf(
  { id, bbox, geometry, date, cloudCoverage }: FoundScene,
  collection: string,
): Record<string, unknown> {
  const properties = { datetime: date, 'eo:cloud_cover': cloudCoverage ?? undefined };
  return { stac_version: '1.0.0', type: 'Feature', id, collection, bbox, geometry, properties, links: [], assets: {} };
}

function propertiesOf({ id, date, cloudCoverage }: FoundScene): Properties {
  return { id, datetime: date, date: date && date.slice(0, 10), 'eo:cloud_cover': cloudCoverage };
}

/** The members whose dotted paths are included, or lie on the way to one that is, less those that are excluded. */
function withFields(value: Record<string, unknown>, include: string[], exclude: string[], prefix = ''): object {
  const kept = Object.entries(value).flatMap(([name, member]): [string, unknown][] => {
    const path = prefix + name;
    const isWanted = include.some((field) => `${field}.`.startsWith(`${path}.`) || path.startsWith(`${field}.`));
    if (!isWanted || exclude.includes(path)) return [];
    return [[name, isObject(member) ? withFields(member, include, exclude, `${path}.`) : member]];
  });
  return Object.fromEntries(kept);
}

/** One page of the items that a search finds, newest first. */
export async function answerItemSearch(
  search: ItemSearch,
  collection: CollectionInput,
  options: ImageryOptions,
): Promise<object> {
  const { intersects, ids, filter, fields, distinct, limit = 10, next = 0 } = search;
  const [from, to = from] = (search.datetime ?? '').split('/').map((end) => end || '..');
  const passes = filter ? compileFilter(filter, QUERYABLES) : () => true;
  const spot = intersects?.type === 'Point' ? intersects.coordinates.slice(0, 2) : undefined;
  const where = spot
    ? { bbox: [...spot, ...spot] }
    : { bbox: search.bbox, intersects: intersects as Polygonal | undefined };
  const scenes = (await searchScenes(collection, { ...where, from, to, ids }, options)).filter((scene) =>
    passes(propertiesOf(scene)),
  );

  const { include = [], exclude = [] } = fields ?? {};
  const shown = (scene: FoundScene): object => {
    const item = itemOf(scene, search.collections[0]);
    return withFields(item, include.length > 0 ? [...DEFAULT_FIELDS, ...include] : Object.keys(item), exclude);
  };
  const values = distinct && [...new Set(scenes.flatMap((scene) => propertiesOf(scene)[distinct] ?? []))].reverse();
  const features = values ? values.slice(next, next + limit) : scenes.slice(next, next + limit).map(shown);
  const hasMore = next + limit < (values ?? scenes).length;
  return {
    type: 'FeatureCollection',
    features,
    context: { limit, returned: features.length, ...(hasMore && { next: next + limit }) },
  };
}
