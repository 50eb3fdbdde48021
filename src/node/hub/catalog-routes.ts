import { boundsOf } from '../../geo/bbox-polygons.js';
import { searchScenes } from '../../imagery/collections/functions.js';
import { collectionMetadata } from '../../imagery/collections/tile-catalog.js';
import type { CollectionInput, ImageryOptions } from '../../imagery/collections/types.js';
import { answerItemSearch, itemOf, parseItemSearch } from '../../imagery/stac/search.js';
import { absent, asBadRequest } from './errors.js';
import { jsonBody, openRoute, route, type Call, type OpenCall } from './route.js';
import { isOffered, optionsFor, ownCollection } from './sources.js';

const CATALOG = '/api/v1/catalog/1.0.0';
const CONFORMANCE = [
  ...['core', 'collections', 'item-search', 'item-search#fields', 'item-search#context', 'item-search#filter'].map(
    (name) => `https://api.stacspec.org/v1.0.0/${name}`,
  ),
  ...['basic-cql2', 'cql2-text', 'cql2-json'].map((name) => `http://www.opengis.net/spec/cql2/1.0/conf/${name}`),
];

function link({ hub, context }: OpenCall, rel: string, path: string): object {
  const base = hub.settings.publicUrl ?? new URL(context.req.url).origin;
  return { rel, href: base + CATALOG + path, type: 'application/json' };
}

async function describe(call: Call, id: string): Promise<object> {
  const own = ownCollection(call.hub, call.user, id);
  if (!own && !isOffered(call.hub, id)) absent('collection', id);
  const { extent, fromSensingTime, toSensingTime } = await collectionMetadata(own ? call.hub.tiles.ingested(own) : []);
  return {
    ...{ stac_version: '1.0.0', type: 'Collection', id, license: 'proprietary' },
    title: own?.name ?? id,
    description: own?.name ?? "A collection that this server's operator offers",
    extent: {
      spatial: { bbox: [extent ? boundsOf(extent) : [-180, -90, 180, 90]] },
      temporal: { interval: [[fromSensingTime, toSensingTime]] },
    },
    summaries: own?.bands && { 'eo:bands': Object.keys(own.bands).map((name) => ({ name })) },
    links: [link(call, 'root', ''), link(call, 'self', `/collections/${encodeURIComponent(id)}`)],
  };
}

/** What to search. A collection whose bands are not yet known has no scenes, which is no fault here. */
export function searchable(call: Call, type: string): [CollectionInput, ImageryOptions] {
  const own = ownCollection(call.hub, call.user, type);
  if (own && !own.bands) return [{ bands: { none: { source: 'none' } }, tiles: [] }, {}];
  const options = optionsFor(call, [{ type }]);
  return [options.collections![type], options];
}

export const CATALOG_ROUTES = [
  openRoute('get', CATALOG, 'The catalogue', (call) => ({
    ...{ stac_version: '1.0.0', type: 'Catalog', id: 'plotproof', description: 'The imagery of a Plotproof server' },
    conformsTo: CONFORMANCE,
    links: [
      link(call, 'self', ''),
      link(call, 'conformance', '/conformance'),
      link(call, 'data', '/collections'),
      { ...link(call, 'search', '/search'), method: 'POST' },
    ],
  })),
  openRoute('get', `${CATALOG}/conformance`, 'The standards that the catalogue follows', () => ({
    conformsTo: CONFORMANCE,
  })),
  route('get', `${CATALOG}/collections`, 'The collections that you may use', async (call) => {
    const own = call.hub.collections.list(call.user).map(({ id }) => `byoc-${id}`);
    const ids = [...Object.keys(call.hub.settings.collections ?? {}), ...own];
    return { collections: await Promise.all(ids.map((id) => describe(call, id))), links: [link(call, 'root', '')] };
  }),
  route('get', `${CATALOG}/collections/{id}`, 'A collection in the catalogue', (call) => describe(call, call.path.id)),
  route('get', `${CATALOG}/collections/{id}/items/{item}`, 'A scene', async (call) => {
    const { id, item } = call.path;
    if (!ownCollection(call.hub, call.user, id) && !isOffered(call.hub, id)) absent('collection', id);
    const [collection, options] = searchable(call, id);
    const [scene] = await searchScenes(collection, { ids: [item] }, options).catch(asBadRequest);
    return itemOf(scene ?? absent('item', item), id);
  }),
  route('post', `${CATALOG}/search`, 'Searches for scenes', async (call) => {
    const search = parseItemSearch(await jsonBody(call));
    return answerItemSearch(search, ...searchable(call, search.collections[0])).catch(asBadRequest);
  }),
];
