import { randomUUID } from 'node:crypto';
import { OpenAPIHono } from '@hono/zod-openapi';
import type { Context, MiddlewareHandler } from 'hono';
import { routePath } from 'hono/route';
import { addApplication } from './application.js';
import { errorResponse, HttpError, toHttpError, unavailable } from './http-error.js';
import type { App, Env, RouteGroup, Services } from './services.js';

/** Names what keeps the server from doing its work, if anything does. */
export type HealthCheck = () => string | undefined;

/** Logs the route's pattern and never the URL or a header, which may hold secrets. */
function observe({ log, metrics }: Services): MiddlewareHandler<Env> {
  const count = metrics.counter('http_requests_total', 'Requests, by route and status.');
  const time = metrics.timer('http_request_seconds', 'Time until a reply begins, by route.');
  return async (context, next) => {
    const start = performance.now();
    const request = randomUUID();
    context.set('requestId', request);
    await next();
    context.header('x-request-id', request);
    context.header('x-content-type-options', 'nosniff');
    const [route, ms, { status }] = [routePath(context, -1), performance.now() - start, context.res];
    count({ route, status });
    time({ route }, ms / 1000);
    const user = context.get('caller')?.user;
    log('info', 'request', { request, method: context.req.method, route, status, ms: Math.round(ms), user });
  };
}

function addOperations(app: App, { metrics }: Services, health: HealthCheck): void {
  const describe = (path: string, summary: string): void =>
    app.openAPIRegistry.registerPath({ method: 'get', path, summary, responses: { 200: { description: summary } } });
  describe('/health', 'Whether the server can work');
  app.get('/health', (context) => {
    const fault = health();
    if (fault) throw unavailable('unhealthy', fault);
    return context.json({ status: 'ok', version: PLOTPROOF_VERSION });
  });
  describe('/metrics', 'Figures for Prometheus');
  metrics.gauge('resident_memory_bytes', "The server's memory.", () => [{ value: process.memoryUsage.rss() }]);
  app.get('/metrics', (context) => context.text(metrics.text(), 200, { 'content-type': 'text/plain; version=0.0.4' }));
  describe('/openapi.json', 'This document');
  app.openAPIRegistry.registerComponent('securitySchemes', 'bearer', { type: 'http', scheme: 'bearer' });
  app.doc31('/openapi.json', { openapi: '3.1.0', info: { title: 'Plotproof', version: PLOTPROOF_VERSION } });
}

export function createApp(services: Services, groups: RouteGroup[], health: HealthCheck): App {
  const answer = (error: unknown, context: Context<Env>, group?: RouteGroup): Response => {
    const refusal = context.req.raw.signal.aborted ? new HttpError(499, 'gone', 'the caller left') : toHttpError(error);
    if (refusal.status >= 500) {
      const cause = refusal.status === 500 && error instanceof Error ? error.stack : refusal.message;
      services.log('error', 'request_failed', { request: context.get('requestId'), cause });
    }
    return group?.errorResponse?.(refusal) ?? errorResponse(refusal);
  };
  const app: App = new OpenAPIHono<Env>();
  app.use(observe(services));
  app.onError(answer);
  addOperations(app, services, health);
  addApplication(app);
  for (const group of groups) {
    const routes: App = new OpenAPIHono<Env>();
    routes.onError((error, context) => answer(error, context, group));
    group.addRoutes(routes);
    app.route('/', routes);
  }
  app.notFound((context) => {
    const { method, path } = context.req;
    const other = app.routes.find((route) => route.path === path && route.method !== 'ALL');
    const error = other
      ? new HttpError(405, 'wrong_method', `${path} takes ${other.method}, not ${method}`)
      : new HttpError(404, 'not_found', `there is no route ${path}; /openapi.json lists them`);
    return answer(
      error,
      context,
      groups.find((group) => group.owns?.(path)),
    );
  });
  return app;
}
