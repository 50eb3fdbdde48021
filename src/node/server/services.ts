import type { HttpBindings } from '@hono/node-server';
import type { OpenAPIHono } from '@hono/zod-openapi';
import type { LayerStack } from '../../screening/stack/types.js';
import type { Jobs } from '../jobs/jobs.js';
import type { JobKind } from '../jobs/types.js';
import type { Outbox } from '../webhooks/outbox.js';
import type { Authenticate } from './auth.js';
import type { Database } from './database.js';
import type { UrlGuard } from './guard/urls.js';
import type { HttpError } from './http-error.js';
import type { Log } from './log.js';
import type { Metrics } from './metrics.js';
import type { Settings } from './options.js';
import type { Caller, Tokens } from './tokens.js';

/** What every group of routes may use. */
export interface Services {
  settings: Settings;
  /** The operator's layers, with their sources resolved. */
  stack(): Promise<LayerStack<string>>;
  database: Database;
  tokens: Tokens;
  authenticate: Authenticate;
  jobs: Jobs;
  outbox: Outbox;
  guard: UrlGuard;
  metrics: Metrics;
  log: Log;
}

export interface Env {
  Bindings: HttpBindings;
  Variables: {
    requestId: string;
    /** Set by a route once it knows, for the log. */
    caller?: Caller;
  };
}

export type App = OpenAPIHono<Env>;

/** An API that the server offers. It migrates its own tables when it is made. */
export interface RouteGroup {
  /** Adds the routes. Each authenticates its own caller. */
  addRoutes(app: App): void;
  kinds: JobKind[];
  /** Whether an unknown path is this group's to answer for. */
  owns?(path: string): boolean;
  /** The reply for an error in one of its routes. Default: `{detail, code}`. */
  errorResponse?(error: HttpError): Response;
  close?(): Promise<void> | void;
}
