// Serves the built application on loopback: on PORT, else on the first free port from 5173.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createAdaptorServer } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';

const dist = fileURLToPath(new URL('../dist', import.meta.url));
if (!existsSync(`${dist}/demo/index.html`) || !existsSync(`${dist}/browser/components.js`)) {
  console.error('The application is not built. Run `npm start`, which builds and serves it.');
  process.exit(2);
}

const app = new Hono();
app.use(async (context, next) => {
  await next();
  // The files change with every build, under the same names.
  context.header('Cache-Control', 'no-cache');
});
app.use('/browser/*', serveStatic({ root: dist }));
app.use(serveStatic({ root: `${dist}/demo` }));

const server = createAdaptorServer(app);
const asked = process.env.PORT;
for (let port = Number(asked ?? 5173); !server.listening; port++) {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    if (error.code === 'EADDRINUSE' && !asked) continue;
    console.error(`Cannot listen on port ${asked ?? port}: ${error.message}. Set PORT to another.`);
    process.exit(2);
  }
}
console.log(`Plotproof is at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops it)`);
