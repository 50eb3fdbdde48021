import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { messageOf, PlotproofError } from '../../core/errors.js';
import type { Server, Settings } from './options.js';
import type { App } from './services.js';

/** How long requests that are under way may go on once the server is closing. */
const GRACE_MS = 10_000;
/** A large upload may take any time, as long as it keeps moving. */
const IDLE_SOCKET_MS = 600_000;
/** Longer than proxies keep an idle connection, so that they are the ones to close it. */
const KEEP_ALIVE_MS = 65_000;

export async function listen(app: App, { port, host }: Settings): Promise<Server> {
  // The adapter would otherwise replace the global Request and Response of the program that embeds the server.
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const limits = { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: KEEP_ALIVE_MS };
  const server = createServer(limits, (request, response) => void listener(request, response));
  server.setTimeout(IDLE_SOCKET_MS);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const inUse = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = inUse ? 'the port is in use; choose another with --port' : messageOf(cause);
    throw new PlotproofError('invalid_option', `cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async close() {
      const idle = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idle);
      clearTimeout(deadline);
    },
  };
}
