import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join, normalize } from 'node:path';

const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

/** Answers with a file, or the range of it that was asked for. Gives the number of bytes in the body. */
export function sendFile(path, request, response) {
  const stat = statSync(path, { throwIfNoEntry: false });
  if (stat?.isDirectory()) return sendFile(join(path, 'index.html'), request, response);
  if (!stat) {
    response.writeHead(404).end();
    return 0;
  }
  const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
  const start = range ? Number(range[1]) : 0;
  const end = Math.min(range?.[2] ? Number(range[2]) : Infinity, stat.size - 1);
  if (start > end) {
    response.writeHead(range ? 416 : 200).end();
    return 0;
  }
  response.writeHead(range ? 206 : 200, {
    'content-type': TYPES[extname(path)] ?? 'application/octet-stream',
    'content-length': end - start + 1,
    etag: `"${stat.size}-${stat.mtimeMs}"`,
    ...(range && { 'content-range': `bytes ${start}-${end}/${stat.size}` }),
  });
  createReadStream(path, { start, end }).pipe(response);
  return request.method === 'HEAD' ? 0 : end - start + 1;
}

/**
 * Serves a folder on loopback, with ranges and CORS, and logs every request.
 * `intercept(request, response)` may delay, change the request, or answer by itself and return true.
 */
export async function serveFolder(folder, { intercept, cors = true, port = 0 } = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const entry = { method: request.method, url: request.url, headers: { ...request.headers }, bytes: 0 };
    requests.push(entry);
    if (cors) {
      for (const name of ['allow-origin', 'allow-headers', 'expose-headers'])
        response.setHeader(`access-control-${name}`, '*');
    }
    if (await intercept?.(request, response)) return;
    if (request.method === 'OPTIONS') return response.writeHead(204).end();
    const path = normalize(decodeURIComponent(new URL(request.url, 'http://localhost').pathname));
    entry.bytes = sendFile(join(folder, path), request, response);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
