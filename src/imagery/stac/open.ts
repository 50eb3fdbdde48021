import * as z from 'zod';
import { mapLimited } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import { isUrl } from '../../raster/sources/open.js';
import { indexScenes, type Catalog, type Scene } from '../collections/catalog.js';
import type { ImageryOptions, StacCollection } from '../collections/types.js';
import { locate, readDocument, type JsonDocument } from '../documents.js';
import { optional, parseWith } from '../schema.js';
import { openApi, type Endpoint } from './api.js';
import { describeBands, sceneOfItem, type AssetNames } from './items.js';
import { linksOf, type Link, type StacObject } from './types.js';

const READ_AT_ONCE = 8;
const MOST_DOCUMENTS = 100_000;

const choiceSchema = z.strictObject({
  collection: optional(z.string()),
  assets: optional(z.record(z.string(), z.string())),
});

function follow(link: Link, { base }: JsonDocument, options: ImageryOptions): Promise<JsonDocument> {
  return readDocument(locate(link.href, base), options);
}

/** The collection that is `wanted`, or the only one. */
function chooseCollection(name: string, known: string[], wanted?: string): string | undefined {
  if (wanted === undefined ? known.length <= 1 : known.includes(wanted)) return wanted ?? known[0];
  const list = known.join(', ') || 'none';
  throw wanted === undefined
    ? new PlotproofError(
        'ambiguous',
        `${name}: it has several collections (${list}); choose one with --stac-collection`,
      )
    : new PlotproofError('not_found', `${name}: there is no collection "${wanted}"; there are: ${list}`);
}

function searchEndpoint({ json, base }: JsonDocument, collection?: string): Endpoint | undefined {
  const links = linksOf(json, 'search').filter(({ type = 'json' }) => type.includes('json'));
  const post = links.find(({ method }) => method?.toUpperCase() === 'POST');
  if (links.length === 0) return undefined;
  const classes = String((json as StacObject).conformsTo);
  const filter = classes.includes('item-search#query') ? 'query' : classes.includes('cql2-json') ? 'cql2' : undefined;
  return { url: locate((post ?? links[0]).href, base), post: post !== undefined, collection, filter };
}

/** Where a document's items are searched, or nothing if it lists them itself. */
async function findEndpoint(
  document: JsonDocument,
  wanted: string | undefined,
  options: ImageryOptions,
): Promise<Endpoint | undefined> {
  const { name, base = '' } = document;
  const json = document.json as StacObject;
  if (json.type === 'FeatureCollection') {
    return /^http.*\/(search|items)$/i.test(base.split('?')[0])
      ? { url: base, post: false, collection: wanted }
      : undefined;
  }
  const [items] = linksOf(json, 'items');
  if (json.type === 'Collection' && items && linksOf(json, 'item').length === 0) {
    const [root] = linksOf(json, 'root');
    const endpoint = root && searchEndpoint(await follow(root, document, options), json.id);
    return endpoint || { url: locate(items.href, base), post: false };
  }
  const endpoint = searchEndpoint(document, wanted);
  const [data] = linksOf(json, 'data');
  if (!endpoint || !data || wanted !== undefined) return endpoint;
  const { collections = [] } = (await follow(data, document, options)).json as StacObject;
  return {
    ...endpoint,
    collection: chooseCollection(
      name,
      collections.map(({ id }) => String(id)),
    ),
  };
}

/** The items below a static document, each with the collection that it names. */
async function crawl(
  root: JsonDocument,
  assets: AssetNames,
  options: ImageryOptions,
): Promise<{ scene: Scene; collection?: string }[]> {
  const found: { scene: Scene; collection?: string }[] = [];
  const keyOf = (location: string): string =>
    URL.canParse(location, 'file:///') ? new URL(location, 'file:///').href : location;
  const seen = new Set([keyOf(root.base ?? '')]);
  for (let level = [root]; level.length > 0;) {
    const locations: string[] = [];
    for (const document of level) {
      const json = document.json as StacObject;
      for (const item of json.type === 'Feature' ? [json] : Array.isArray(json.features) ? json.features : []) {
        found.push({ scene: sceneOfItem(item, document, assets), collection: item.collection });
      }
      for (const { rel, href } of json.type === 'Feature' ? [] : linksOf(json, 'child', 'item', 'next')) {
        const location = locate(href, document.base);
        if (rel === 'next' && isUrl(location) && !isUrl(document.base ?? '')) {
          options.onWarning?.(`${document.name}: is one saved page of a longer search; the other pages are not read`);
        } else if (!seen.has(keyOf(location))) {
          locations.push(location);
          seen.add(keyOf(location));
        }
      }
    }
    if (seen.size > MOST_DOCUMENTS) {
      throw new PlotproofError(
        'too_large',
        `${root.name}: it links to over ${MOST_DOCUMENTS} files; name a part of it`,
      );
    }
    level = await mapLimited(locations, READ_AT_ONCE, (location) => readDocument(location, options));
  }
  return found;
}

/** Opens a STAC API, or reads a static catalogue whole. */
export async function openStac(
  document: JsonDocument,
  choice: Omit<StacCollection, 'stac'>,
  options: ImageryOptions,
): Promise<Catalog> {
  const { name, json } = document;
  const { collection, assets = {} } = parseWith(choiceSchema, choice, name);
  if (!['Catalog', 'Collection', 'Feature', 'FeatureCollection'].includes(json.type as string) && !json.stac_version) {
    throw new PlotproofError('invalid_file', `${name}: is neither a STAC document nor a collection with "tiles"`);
  }
  const endpoint = await findEndpoint(document, collection, options);
  if (endpoint) return openApi(endpoint.collection ?? name, endpoint, assets, options);

  const items = await crawl(document, assets, options);
  const chosen = chooseCollection(name, [...new Set(items.flatMap((item) => item.collection ?? []))], collection);
  const scenes = items.filter((item) => (item.collection ?? chosen) === chosen).map(({ scene }) => scene);
  const find = indexScenes(scenes);
  return { ...describeBands(name, scenes), search: (query) => Promise.resolve(find(query)) };
}
