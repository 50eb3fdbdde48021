import { rm } from 'node:fs/promises';
import { Webhooks } from '../../webhooks/webhooks.js';
import { Buckets } from '../buckets.js';
import { Collections } from '../collections/collections.js';
import { packChannel } from '../collections/mail-pack.js';
import { plotsKind } from '../collections/plots-kind.js';
import { shedsKind } from '../collections/sheds-kind.js';
import type { RouteGroup, Services } from '../services.js';
import { BATCH_ROUTE } from './batch-routes.js';
import { EXPORT_ROUTES } from './export-routes.js';
import { FETCH_ROUTES } from './fetch-routes.js';
import { IMMEDIATE_ROUTES } from './immediate-routes.js';
import { PROGRESS_ROUTES } from './progress-routes.js';
import type { Api } from './route.js';
import { SHED_ROUTES } from './shed-routes.js';
import { stagingFolder } from './uploads.js';
import { WEBHOOK_ROUTES } from './webhook-routes.js';

const ROUTES = [
  IMMEDIATE_ROUTES,
  BATCH_ROUTE,
  SHED_ROUTES,
  PROGRESS_ROUTES,
  FETCH_ROUTES,
  EXPORT_ROUTES,
  WEBHOOK_ROUTES,
].flat();

/** The routes of the Epoch SCo2 API. */
export async function batchApi(services: Services): Promise<RouteGroup> {
  const { data, rateLimit, mail } = services.settings;
  const api: Api = {
    ...services,
    webhooks: new Webhooks(services),
    collections: new Collections(services),
    requests: rateLimit === undefined ? undefined : new Buckets(rateLimit, 60_000),
  };
  if (mail) api.outbox.addChannel('mail', packChannel(api, mail));
  // What a killed server was receiving was never acknowledged.
  await rm(stagingFolder(data), { recursive: true, force: true });
  return {
    addRoutes: (app) => ROUTES.forEach((add) => add(app, api)),
    kinds: [plotsKind(api), shedsKind(api)],
  };
}
