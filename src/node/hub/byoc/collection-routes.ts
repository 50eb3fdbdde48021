import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { isoTime } from '../../../geo/time.js';
import { changeBands, parseBands, type Bands } from '../../../imagery/collections/bands.js';
import { collectionMetadata } from '../../../imagery/collections/tile-catalog.js';
import { optional, parseWith } from '../../../imagery/schema.js';
import { bucketName, gsCredentials, rootUrl, s3Credentials, splitUrl, type Access } from '../../storage/access.js';
import { refuse } from '../errors.js';
import type { Hub } from '../hub.js';
import { matchesSearch, page, slicesOf } from '../paging.js';
import { created, jsonBody, route, type Call } from '../route.js';
import type { Collection } from './collections.js';

export const COLLECTIONS = '/api/v1/byoc/collections';

/** Clients send back what they were given, so members that cannot be set are passed over. */
const schema = z.object({
  name: z.string().min(1).max(1000),
  s3Bucket: bucketName,
  noData: z.number().nullish(),
  additionalData: optional(z.object({ bands: optional(z.record(z.string(), z.record(z.string(), z.unknown()))) })),
  s3: optional(s3Credentials),
  gs: optional(gsCredentials),
});
type Body = z.infer<typeof schema>;

/** The client sends null for all that is unset, and leaves a band's source to be its name. */
function bandsIn({ additionalData }: Partial<Body>): object | undefined {
  const bands = Object.entries(additionalData?.bands ?? {}).map(
    ([name, band]) =>
      [
        name,
        { source: name, ...Object.fromEntries(Object.entries(band).filter(([, value]) => value !== null)) },
      ] as const,
  );
  return bands.length > 0 ? Object.fromEntries(bands) : undefined;
}

async function accessIn({ hub, user }: Call, bucket: string, { s3, gs }: Partial<Body>): Promise<Access> {
  if (s3 && gs) refuse('give one of s3 and gs');
  const access: Access = { ...(s3 ?? gs), scheme: gs ? 'gs' : 's3', bucket };
  await hub.storage.rasters(user, access);
  return access;
}

async function describe({ tiles }: Hub, collection: Collection): Promise<object> {
  const { id, user, name, root, bands, noData = null, createdAt } = collection;
  return {
    ...{ id, userId: user, name, noData },
    s3Bucket: splitUrl(root)!.bucket,
    created: isoTime(createdAt),
    requiresMetadataUpdate: false,
    additionalData: { bands, ...(await collectionMetadata(tiles.ingested(collection))) },
  };
}

async function update(call: Call): Promise<void> {
  const { hub, user, path } = call;
  const { root } = hub.collections.get(user, path.id);
  const body = parseWith(schema.partial(), await jsonBody(call), 'the collection');
  const { bucket } = splitUrl(root)!;
  const access = (body.s3 ?? body.gs) && (await accessIn(call, bucket, body));
  if ((body.s3Bucket ?? bucket) !== bucket || (access && rootUrl(access) !== root))
    refuse("a collection's bucket cannot be changed");
  const old = hub.collections.get(user, path.id);
  const wanted = bandsIn(body);
  const isSettled = old.bands && hub.tiles.ingested(old).length > 0;
  hub.collections.save({
    ...old,
    name: body.name ?? old.name,
    noData: body.noData === undefined ? old.noData : (body.noData ?? undefined),
    bands: !wanted ? old.bands : isSettled ? changeBands(old.bands!, wanted) : parseBands(wanted),
    sealed: access ? hub.secrets.seal(access) : old.sealed,
  });
}

function copyTiles({ hub, user, path, query }: Call): void {
  const from = hub.collections.get(user, path.id);
  const to = hub.collections.get(user, query.toCollection ?? refuse('toCollection is missing'));
  if (from.root !== to.root) refuse('the collections are in different buckets');
  const bands: Bands | undefined =
    to.bands && from.bands ? changeBands(from.bands, to.bands) : (to.bands ?? from.bands);
  hub.database.transaction(() => {
    hub.collections.save({ ...to, bands, noData: to.noData ?? from.noData });
    hub.tiles.copy(from, to);
  });
}

export const COLLECTION_ROUTES = [
  route('post', COLLECTIONS, 'Creates a collection', async (call) => {
    const { hub, user } = call;
    const body = parseWith(schema, await jsonBody(call), 'the collection');
    const bands = bandsIn(body);
    const fields = {
      id: randomUUID(),
      user,
      name: body.name,
      bands: bands && parseBands(bands),
      noData: body.noData ?? undefined,
    };
    return created({
      data: await describe(hub, hub.collections.create(fields, await accessIn(call, body.s3Bucket, body))),
    });
  }),
  route('get', COLLECTIONS, 'Your collections', (call) => {
    const found = call.hub.collections.list(call.user).filter(({ name }) => matchesSearch(name, call.query));
    return page(call, slicesOf(found), (collection) => describe(call.hub, collection));
  }),
  route('get', `${COLLECTIONS}/{id}`, 'A collection', async ({ hub, user, path }) => ({
    data: await describe(hub, hub.collections.get(user, path.id)),
  })),
  route('put', `${COLLECTIONS}/{id}`, 'Changes a collection', update),
  route('delete', `${COLLECTIONS}/{id}`, 'Deletes a collection, but not its files', ({ hub, user, path }) =>
    hub.collections.remove(hub.collections.get(user, path.id)),
  ),
  route('post', `${COLLECTIONS}/{id}/copyTiles`, 'Copies its tiles to another collection', copyTiles),
];
