import type { RouteGroup, Services } from '../server/services.js';
import { Storage } from '../storage/storage.js';
import { Batches } from './batch/batches.js';
import { Executions } from './batch/execution.js';
import { batchKinds } from './batch/kind.js';
import { restartUnhealthy } from './batch/recovery.js';
import { BATCH_ROUTES } from './batch/routes.js';
import { COLLECTION_ROUTES } from './byoc/collection-routes.js';
import { Collections } from './byoc/collections.js';
import { TILE_ROUTES } from './byoc/tile-routes.js';
import { Tiles } from './byoc/tiles.js';
import { CATALOG_ROUTES } from './catalog-routes.js';
import { errorResponse } from './errors.js';
import type { Hub } from './hub.js';
import { Limits } from './limits.js';
import { OAUTH_ROUTES } from './oauth-routes.js';
import { INSTANCE_ROUTES } from './ogc/instances.js';
import { WFS_ROUTE } from './ogc/wfs.js';
import { WMS_ROUTE } from './ogc/wms.js';
import { PROCESS_ROUTES } from './process-routes.js';
import { Secrets } from './secrets.js';
import { MIGRATIONS } from './tables.js';

const ROUTES = [
  OAUTH_ROUTES,
  PROCESS_ROUTES,
  CATALOG_ROUTES,
  COLLECTION_ROUTES,
  TILE_ROUTES,
  BATCH_ROUTES,
  INSTANCE_ROUTES,
  WMS_ROUTE,
  WFS_ROUTE,
].flat();

/** The routes of Sentinel Hub's APIs. */
export async function hubApi(services: Services): Promise<RouteGroup> {
  const { database, settings } = services;
  database.migrate('hub', MIGRATIONS);
  const secrets = await Secrets.open(settings);
  const hub: Hub = {
    ...services,
    secrets,
    storage: new Storage(settings),
    limits: new Limits(services),
    collections: new Collections(database, secrets),
    tiles: new Tiles(database),
    batches: new Batches(database),
    executions: new Executions(() => hub),
  };
  const stopRestarting = restartUnhealthy(hub);
  return {
    addRoutes: (app) => ROUTES.forEach((add) => add(app, hub)),
    kinds: batchKinds(hub),
    owns: (path) => /^\/(api|ogc)\//.test(path),
    errorResponse,
    close() {
      stopRestarting();
      return hub.executions.close();
    },
  };
}
