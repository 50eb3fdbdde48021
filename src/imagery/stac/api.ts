import { PlotproofError } from '../../core/errors.js';
import { Lru } from '../../core/lru.js';
import type { Box } from '../../geo/box.js';
import { isoTime } from '../../geo/time.js';
import { indexScenes, type Catalog, type Scene, type SceneQuery } from '../collections/catalog.js';
import type { ImageryOptions } from '../collections/types.js';
import { locate, readDocument, type JsonDocument } from '../documents.js';
import { describeBands, sceneOfItem, type AssetNames } from './items.js';
import { linksOf, type StacObject } from './types.js';

/** Where to search, and in what way. */
export interface Endpoint {
  url: string;
  post: boolean;
  collection?: string;
  /** Whether it takes the query extension, or filters in CQL2. */
  filter?: 'query' | 'cql2';
}

const PAGE_ITEMS = 100;
const MOST_ITEMS = 50_000;
const CACHED_ITEMS = 20_000;
/** Searches are widened to multiples of this many degrees: neighbours share one, and the service learns no plot. */
const CELL = 0.5;

/** Each page of a search, by its `next` links. */
async function* pages(url: string, first: object | undefined, options: ImageryOptions): AsyncGenerator<JsonDocument> {
  const asked = new Set<string>();
  let [body, headers] = [first, {}];
  for (;;) {
    const text = body && JSON.stringify(body);
    const post = { method: 'POST', body: text, headers: { 'content-type': 'application/json', ...headers } };
    const page = await readDocument(url, options, body ? post : { headers });
    const { features } = page.json as StacObject;
    if (!Array.isArray(features)) throw new PlotproofError('invalid_file', `${page.name}: the answer has no features`);
    yield page;
    const [next] = linksOf(page.json, 'next');
    if (!next || features.length === 0) return;
    asked.add(JSON.stringify([url, body, headers]));
    url = locate(next.href, url);
    headers = next.headers ?? {};
    body =
      next.method?.toUpperCase() !== 'POST' ? undefined : next.merge ? { ...body, ...next.body } : (next.body ?? body);
    if (asked.has(JSON.stringify([url, body, headers]))) {
      throw new PlotproofError('invalid_file', `${page.name}: its next page is one that it has already given`);
    }
  }
}

function search(
  endpoint: Endpoint,
  terms: Record<string, unknown>,
  options: ImageryOptions,
): AsyncGenerator<JsonDocument> {
  const all = { ...(endpoint.collection && { collections: [endpoint.collection] }), ...terms };
  if (endpoint.post) return pages(endpoint.url, all, options);
  const [address, given] = endpoint.url.split('?');
  const parameters = new URLSearchParams(given);
  for (const [key, value] of Object.entries(all)) {
    parameters.set(key, typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : String(value));
  }
  return pages(`${address}?${parameters.toString()}`, undefined, options);
}

function widen([west, south, east, north]: Box): Box {
  const down = (degrees: number): number => Math.floor(degrees / CELL) * CELL;
  const up = (degrees: number): number => Math.ceil(degrees / CELL) * CELL;
  const wrap = (lon: number): number => (lon > 180 ? lon - 360 : lon < -180 ? lon + 360 : lon);
  const [from, to] = east - west > 359 ? [-180, 180] : [wrap(down(west)), wrap(up(east))];
  return [from, Math.max(-90, down(south)), to, Math.min(90, up(north))];
}

function termsOf(
  { bounds, from, to, maxCloudCoverage = 100 }: SceneQuery,
  { filter }: Endpoint,
): Record<string, unknown> {
  const property = 'eo:cloud_cover';
  const clouds = {
    query: { query: { [property]: { lte: maxCloudCoverage } } },
    cql2: { 'filter-lang': 'cql2-json', filter: { op: '<=', args: [{ property }, maxCloudCoverage] } },
  };
  return {
    bbox: widen(bounds),
    ...((Number.isFinite(from) || Number.isFinite(to)) && { datetime: `${isoTime(from)}/${isoTime(to)}` }),
    ...(filter && maxCloudCoverage < 100 && clouds[filter]),
    limit: PAGE_ITEMS,
  };
}

/** A collection behind a search endpoint. Answers are filtered again here, as a service may ignore a term. */
export async function openApi(
  name: string,
  endpoint: Endpoint,
  assets: AssetNames,
  options: ImageryOptions,
): Promise<Catalog> {
  const scenesOn = (page: JsonDocument): Scene[] =>
    (page.json as StacObject).features!.map((item) => sceneOfItem(item, page, assets));

  async function findAll(terms: Record<string, unknown>): Promise<Scene[]> {
    const scenes = new Map<string, Scene>();
    let count = 0;
    for await (const page of search(endpoint, terms, options)) {
      const found = scenesOn(page);
      for (const scene of found) scenes.set(scene.id, scene);
      if ((count += found.length) <= MOST_ITEMS) continue;
      throw new PlotproofError(
        'too_large',
        `${name}: over ${MOST_ITEMS} scenes match; ask for a shorter period or less land`,
      );
    }
    return [...scenes.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  const sample = await search(endpoint, { limit: 5 }, options).next();
  const answers = new Lru<string, Promise<(query: SceneQuery) => Scene[]>>(CACHED_ITEMS);
  return {
    ...describeBands(name, scenesOn(sample.value as JsonDocument)),
    async search(query) {
      const terms = termsOf(query, endpoint);
      const key = JSON.stringify(terms);
      let answer = answers.get(key);
      if (!answer) {
        answer = findAll(terms).then((scenes) => {
          answers.set(key, answer!, scenes.length + 1);
          return indexScenes(scenes);
        });
        answers.set(key, answer, 1);
        answer.catch(() => answers.delete(key));
      }
      return (await answer)(query);
    },
  };
}
