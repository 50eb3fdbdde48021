import { hubApi } from '../hub/group.js';
import { batchApi } from './api/group.js';
import type { RouteGroup, Services } from './services.js';

/** The APIs that the server offers. */
export const GROUPS: ((services: Services) => RouteGroup | Promise<RouteGroup>)[] = [batchApi, hubApi];
