// What users may do with a batch of either API.
import { randomUUID } from 'node:crypto';
import { isoTime } from '../../../geo/time.js';
import { writeJson } from '../../../imagery/process/encode.js';
import { areaFor } from '../../../imagery/requests/schemas.js';
import { placeOf } from '../../../imagery/sampling/area.js';
import { locatePlace, withoutCredentials } from '../../storage/access.js';
import { absent, refuse } from '../errors.js';
import { BATCH_RESERVE } from '../limits.js';
import { jsonBody, type Call } from '../route.js';
import { expectType } from '../sources.js';
import { STATUSES, type Batch, type BatchParams, type StopReason, type UserAction } from './batches.js';
import { checkTarget, targetOf } from './into-collection.js';
import { parseOrder, type Kind, type Order } from './orders.js';
import { Paths } from './paths.js';

export function batchOf({ hub, user, path }: Call, kind: Kind): Batch {
  const batch = hub.jobs.find<BatchParams>(user, path.id);
  return batch?.kind === kind ? batch : absent('batch', path.id);
}

/** All that can be checked without reading a file or running the script. */
async function check({ hub, user }: Call, order: Order, paths: Paths): Promise<void> {
  const { input } = order.request;
  for (const { type } of input.data) expectType(hub, user, type);
  if (input.bounds?.bbox ?? input.bounds?.geometry ?? 'grid' in order.features) await placeOf(areaFor(input));
  checkTarget(hub, user, order, paths);
  const places = [
    order.delivery,
    order.reference,
    'geoPackage' in order.features ? order.features.geoPackage : undefined,
  ];
  for (const place of places) if (place) await hub.storage.bucket(user, locatePlace(place).access);
}

export async function createBatch(call: Call, kind: Kind): Promise<Batch> {
  const { hub, user } = call;
  const body = await jsonBody(call);
  const id = randomUUID();
  const order = parseOrder(kind, body);
  const paths = new Paths(order, id);
  await check(call, order, paths);
  hub.limits.expectUnits(user, BATCH_RESERVE);
  const request = withoutCredentials(body);
  const collectionId = targetOf(order, id);
  if (collectionId) request.output = { ...(request.output as object), collectionId };
  // Readers take every JSON file among statistics for a feature's.
  if (order.type !== 'statistics') {
    const bucket = await hub.storage.bucket(user, locatePlace(order.delivery).access);
    await bucket.write(paths.inRoot(`request-${id}.json`), writeJson(request));
  }
  const params = { request, sealed: hub.secrets.seal(body) };
  return hub.jobs.create({ id, user, kind, params }, (batch) =>
    Promise.resolve(() => hub.batches.setDescription(batch, order.description)),
  );
}

function expectRested({ hub }: Call, { status, reason, updatedAt, afterPlanning }: Batch): void {
  if (status !== 'stopped' && !(status === 'planning' && afterPlanning === 'stopped')) return;
  const from = updatedAt + 1000 * hub.settings.restartDelay * ((reason as StopReason) === 'OUT_OF_PU' ? 2 : 1);
  if (Date.now() < from) refuse(`the batch was stopped, and can be started again from ${isoTime(from)}`);
}

export function act(call: Call, kind: Kind, action: UserAction): void {
  const { jobs, limits, batches, database, executions } = call.hub;
  const batch = batchOf(call, kind);
  if (action !== 'STOP' && ['created', 'planning', 'planned', 'stopped'].includes(batch.status)) {
    if (action === 'START') expectRested(call, batch);
    limits.expectUnits(call.user, BATCH_RESERVE);
    if (batch.status !== 'planning') jobs.expectRoom(call.user);
  }
  database.transaction(() => {
    const reason: StopReason = 'USER_ACTION';
    const isAllowed =
      action === 'STOP' ? jobs.stop(batch, reason) : action === 'START' ? jobs.start(batch) : jobs.plan(batch);
    if (!isAllowed) refuse(`the batch is ${STATUSES[batch.status]}, which does not allow ${action}`);
    batches.recordAction(batch, action);
  });
  if (action === 'STOP' && batch.status === 'running') executions.refresh(batch);
}
