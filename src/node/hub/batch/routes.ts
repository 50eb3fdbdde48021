import * as z from 'zod';
import { TILING_GRIDS } from '../../../imagery/batch/tiling-grids.js';
import { parseWith } from '../../../imagery/schema.js';
import { absent, asBadRequest } from '../errors.js';
import { matchesSearch, page, slicesOf, sortIn } from '../paging.js';
import { created, jsonBody, route, type Call, type Route } from '../route.js';
import { act, batchOf, createBatch } from './actions.js';
import { STATUSES, type BatchParams } from './batches.js';
import { description, KINDS, type Kind } from './orders.js';

const GRIDS = '/api/v2/batch/tilinggrids';

function list(call: Call, kind: Kind): Promise<object> {
  const { hub, user, query } = call;
  const { field, isDescending } = sortIn(query, ['created', 'status']) ?? { field: 'created', isDescending: true };
  const own = (query.userid ?? user) === user ? hub.jobs.list<BatchParams>(user, kind) : [];
  const found = own.filter((batch) => matchesSearch(hub.batches.description(batch), query));
  found.sort(
    (a, b) => (field === 'status' ? STATUSES[a.status].localeCompare(STATUSES[b.status]) : 0) || a.key - b.key,
  );
  return page(call, slicesOf(isDescending ? found.reverse() : found), (batch) => hub.batches.describe(batch));
}

function routesOf(kind: Kind, base: string, noun: string): Route[] {
  return [
    route('post', base, `Creates a ${noun}`, async (call) =>
      created(call.hub.batches.describe(await createBatch(call, kind).catch(asBadRequest))),
    ),
    route('get', base, `Lists each ${noun} of yours`, (call) => list(call, kind)),
    route('get', `${base}/{id}`, `A ${noun}`, (call) => call.hub.batches.describe(batchOf(call, kind))),
    route('get', `${base}/{id}/status`, `The status of a ${noun}`, (call) =>
      call.hub.batches.status(batchOf(call, kind)),
    ),
    route('put', `${base}/{id}`, `Changes the description of a ${noun}`, async (call) => {
      const batch = batchOf(call, kind);
      call.hub.batches.setDescription(
        batch,
        parseWith(z.strictObject({ description }), await jsonBody(call), 'the request').description,
      );
    }),
    route('post', `${base}/{id}/analyse`, `Analyses a ${noun}`, (call) => act(call, kind, 'ANALYSE')),
    route('post', `${base}/{id}/start`, `Starts or resumes a ${noun}`, (call) => act(call, kind, 'START')),
    route('post', `${base}/{id}/stop`, `Stops a ${noun}`, (call) => act(call, kind, 'STOP')),
  ];
}

export const BATCH_ROUTES = [
  ...routesOf(KINDS.statistics, '/api/v1/statistics/batch', 'batch of statistics'),
  ...routesOf(KINDS.process, '/api/v2/batch/process', 'batch of rasters'),
  route('get', GRIDS, 'The tiling grids', (call) => page(call, slicesOf(TILING_GRIDS), (grid) => grid)),
  route(
    'get',
    `${GRIDS}/{id}`,
    'A tiling grid',
    ({ path }) => TILING_GRIDS.find(({ id }) => String(id) === path.id) ?? absent('tiling grid', path.id),
  ),
];
