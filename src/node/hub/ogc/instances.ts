// What Sentinel Hub's Configuration utility keeps. OGC clients send no token, so an instance's id is its secret.
import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { parseProcessRequest } from '../../../imagery/requests/schemas.js';
import type { RequestData } from '../../../imagery/requests/types.js';
import { optional, parseWith } from '../../../imagery/schema.js';
import { HttpError } from '../../server/http-error.js';
import type { Caller } from '../../server/tokens.js';
import { absent, refuse } from '../errors.js';
import type { Hub } from '../hub.js';
import { page, slicesOf } from '../paging.js';
import { created, jsonBody, route, type Call } from '../route.js';
import { expectType } from '../sources.js';

const INSTANCES = '/ogc/instances';

const schema = z.strictObject({
  id: optional(z.string()),
  name: optional(z.string()),
  layers: optional(
    z.array(z.strictObject({ id: z.string().regex(/^[^,]+$/), evalscript: z.string(), data: z.unknown() })),
  ),
});

export interface Configuration {
  name?: string;
  layers: { id: string; evalscript: string; data: RequestData[] }[];
}

interface Row {
  id: string;
  user: string;
  token: string | null;
  configuration: string;
}

/** An instance works for as long as the token that saved it does. */
export function openInstance({ database, tokens }: Hub, id: string): { owner: Caller; configuration: Configuration } {
  const row = database.get<Row>('SELECT * FROM hub_instances WHERE id = ?', id);
  if (!row || (row.token !== null && !tokens.isLive(row.token))) {
    throw new HttpError(
      401,
      'unauthorized',
      `the instance is unknown, or its token was revoked; POST ${INSTANCES} makes one`,
    );
  }
  return { owner: { user: row.user }, configuration: JSON.parse(row.configuration) as Configuration };
}

function ownRows({ hub, user }: Call): Row[] {
  return hub.database.all('SELECT * FROM hub_instances WHERE user = ? ORDER BY rowid', user);
}

const ownRow = (call: Call): Row =>
  ownRows(call).find(({ id }) => id === call.path.id) ?? absent('instance', call.path.id);
const describe = ({ id, configuration }: Row): object => ({ id, ...(JSON.parse(configuration) as Configuration) });

async function save(call: Call, id: string): Promise<void> {
  const { hub, user, tokenId = null } = call;
  const { name, layers = [] } = parseWith(schema, await jsonBody(call), 'the instance');
  if (new Set(layers.map((layer) => layer.id)).size < layers.length) refuse('two layers have one id');
  const checked = layers.map(({ data, ...layer }) => {
    const { input } = parseProcessRequest({ input: { data }, evalscript: layer.evalscript });
    for (const { type } of input.data) expectType(hub, user, type);
    return { ...layer, data: input.data };
  });
  const sql = `INSERT INTO hub_instances VALUES (?, ?, ?, ?)
    ON CONFLICT DO UPDATE SET token = excluded.token, configuration = excluded.configuration`;
  hub.database.run(sql, id, user, tokenId, JSON.stringify({ name, layers: checked }));
}

export const INSTANCE_ROUTES = [
  route('post', INSTANCES, 'Creates an instance for WMS and WFS', async (call) => {
    const id = randomUUID();
    await save(call, id);
    return created(describe(ownRow({ ...call, path: { id } })));
  }),
  route('get', INSTANCES, 'Your instances', (call) => page(call, slicesOf(ownRows(call)), describe)),
  route('get', `${INSTANCES}/{id}`, 'An instance', (call) => describe(ownRow(call))),
  route('put', `${INSTANCES}/{id}`, "Replaces an instance's name and layers", (call) => save(call, ownRow(call).id)),
  route('delete', `${INSTANCES}/{id}`, 'Deletes an instance', (call) => {
    call.hub.database.run('DELETE FROM hub_instances WHERE id = ?', ownRow(call).id);
  }),
];
