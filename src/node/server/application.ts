import { fileURLToPath } from 'node:url';
import { serveStatic } from '@hono/node-server/serve-static';
import type { App } from './services.js';

/** This module is built into dist/node/chunks. */
const DIST = fileURLToPath(new URL(/* @vite-ignore */ '../../', import.meta.url));

/** Serves the application. It is static files: it screens in the browser and calls no route. */
export function addApplication(app: App): void {
  app.get('/', (context) => context.redirect('demo/'));
  app.get('/demo', (context) => context.redirect('demo/'));
  for (const folder of ['demo', 'browser']) app.get(`/${folder}/*`, serveStatic({ root: DIST }));
}
