import { PlotproofError } from '../../core/errors.js';
import { isFileInput, isUrl } from '../../raster/sources/open.js';
import { locate, readDocument, type JsonDocument } from '../documents.js';
import { openStac } from '../stac/open.js';
import type { Catalog } from './catalog.js';
import { openTileCatalog, parseCollection } from './tile-catalog.js';
import type { CollectionInput, ImageryOptions, StacCollection } from './types.js';

const EARTH_SEARCH: StacCollection = {
  stac: 'https://earth-search.aws.element84.com/v1',
  // The newer sentinel-2-c1-l2a states its offsets reliably, but lacks some years.
  collection: 'sentinel-2-l2a',
};

export async function documentOf(input: CollectionInput, options: ImageryOptions): Promise<JsonDocument> {
  if (isFileInput(input)) return readDocument(input, options);
  if (typeof input === 'object' && input !== null) return { name: 'the collection', json: { ...input } };
  throw new PlotproofError(
    'invalid_option',
    'no collection is given; name "earth-search", a STAC catalogue or your tiles',
  );
}

/** Opens a collection of either kind. */
export async function openCatalog(input: CollectionInput, options: ImageryOptions): Promise<Catalog> {
  const document = await documentOf(input === 'earth-search' ? EARTH_SEARCH : input, options);
  const { json, name, base } = document;
  if ('tiles' in json) return openTileCatalog(parseCollection(json, name, base), options);
  if (!('stac' in json)) return openStac(document, {}, options);
  const { stac, ...choice } = json as unknown as StacCollection;
  if (stac === 'earth-search') return openCatalog({ ...EARTH_SEARCH, ...choice }, options);
  const location = typeof stac === 'string' && !isUrl(stac) ? locate(stac, base) : stac;
  return openStac({ base, ...(await documentOf(location, options)) }, choice, options);
}
