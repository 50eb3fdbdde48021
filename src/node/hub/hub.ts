import type { Services } from '../server/services.js';
import type { Storage } from '../storage/storage.js';
import type { Batches } from './batch/batches.js';
import type { Executions } from './batch/execution.js';
import type { Collections } from './byoc/collections.js';
import type { Tiles } from './byoc/tiles.js';
import type { Secrets } from './secrets.js';
import type { Limits } from './limits.js';

/** What the routes and jobs of Sentinel Hub's APIs share. */
export interface Hub extends Services {
  secrets: Secrets;
  storage: Storage;
  limits: Limits;
  collections: Collections;
  tiles: Tiles;
  batches: Batches;
  executions: Executions;
}
