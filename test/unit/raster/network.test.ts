import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { check, zonal } from '../../../src/index.js';
import { diskCache } from '../../../src/node/disk-cache.js';
import { scratchFolder } from '../../support/cli.js';
import { serveFolder } from '../../support/file-server.js';
import { box, plots, propertiesOf, seeded } from '../../support/shapes.js';
import { raster } from '../../support/tiff.js';

const SIZE = 600;
const lossAt = (x, y) => ((x >> 3) * 7 + (y >> 3) * 13) % 26;
const strips = (valueAt) => raster(Uint16Array, SIZE, SIZE, valueAt, { stripRows: 1 });
const files = {
  'forest.tif': raster(Uint8Array, SIZE, SIZE, (x, y) => (x + y) % 9, { tile: 64 }),
  'loss.tif': strips(lossAt),
  'no-loss.tif': strips(() => 0),
};
const place = seeded(1);
const farms = plots(
  ...Array.from({ length: 40 }, () => [590 * place(), 590 * place()]).map(([x, y]) => box(x, y, x + 2.5, y + 2.5)),
);

async function serve(intercept) {
  const folder = scratchFolder(onTestFinished);
  Object.entries(files).forEach(([name, bytes], i) => {
    writeFileSync(join(folder, name), bytes);
    utimesSync(join(folder, name), i, i);
  });
  const server = await serveFolder(folder, {
    intercept: (request, response) => intercept?.(request, response, folder),
  });
  onTestFinished(server.close);
  return { ...server, folder, loss: `${server.url}/loss.tif` };
}

const stackAt = (base) => ({
  layers: [
    { id: 'forest', role: 'forest', source: `${base}/forest.tif`, minPatchHa: 3 },
    { id: 'loss', role: 'loss', source: `${base}/loss.tif`, dates: { encoding: 'year', offset: 2000 } },
  ],
});

test('neighbouring strips travel in one request, and far ones are left alone', async () => {
  const server = await serve();
  const near = plots(box(0, 300, 5, 320), box(400, 322, 405, 340));
  expect(await zonal(near, server.loss)).toEqual(await zonal(near, files['loss.tif']));
  const blocks = server.requests.filter(({ bytes }) => bytes > 20_000);
  expect(blocks).toHaveLength(1);
  expect(blocks[0].bytes).toBeLessThan(45 * SIZE * 2);
});

test('a request that fails is tried again, but not for ever', async () => {
  let failures = 2;
  const server = await serve((_, response) => failures-- > 0 && response.writeHead(503).end());
  expect((await zonal(farms, server.loss)).features[0].properties.error).toBeNull();
  failures = Infinity;
  server.requests.length = 0;
  await expect(zonal(farms, server.loss, { retries: 1 })).rejects.toThrow(/loss\.tif: HTTP 503 \(2 tries\)/);
  expect(server.requests).toHaveLength(2);
});

test('a server that says nothing times out, and a secret in the query stays out of the message', async () => {
  const server = await serve(() => true);
  const refusal = await zonal(farms, `${server.loss}?key=secret`, { retries: 0, timeout: 100 }).catch((error) => error);
  expect(refusal.message).toBe(`${server.loss}: nothing arrived for 0.1 s (1 try)`);
});

test('a cached run fetches no block, works offline, and notices a new version', async () => {
  const server = await serve();
  const cache = diskCache(scratchFolder(onTestFinished));
  const first = await zonal(farms, server.loss, { cache });
  server.requests.length = 0;
  expect(await zonal(farms, server.loss, { cache })).toEqual(first);
  expect(server.requests.map(({ headers }) => headers.range)).toEqual(['bytes=0-16383']);

  const offline = { cache, retries: 0, fetch: () => Promise.reject(new Error('offline')) };
  expect(await zonal(farms, server.loss, offline)).toEqual(first);
  const everywhere = propertiesOf(await zonal(plots(box(0, 0, SIZE, SIZE)), server.loss, offline));
  expect(everywhere).toMatchObject([{ count: null, error: { code: 'unreachable' } }]);

  writeFileSync(
    join(server.folder, 'loss.tif'),
    strips(() => 99),
  );
  expect((await zonal(farms, server.loss, { cache })).features[0].properties.min).toBe(99);
});

test('through a proxy that drops, truncates, delays and changes files, no result is wrong', async () => {
  const expected = propertiesOf(await check(farms, { layers: stackAt((await serve()).folder) }));
  const seen = { right: 0, incomplete: 0, faults: new Set() };
  for (let seed = 1; seed <= 16; seed++) {
    const random = seeded(seed);
    let opened = 0;
    let changed = false;
    const server = await serve(async (request, response) => {
      const [, from, to] = /(\d+)-(\d+)/.exec(request.headers.range).map(Number);
      const bytes = files[request.url.slice(1)];
      const body = bytes.subarray(from, to + 1);
      const range = { 'content-range': `bytes ${from}-${from + body.length - 1}/${bytes.length}` };
      const faults = {
        drop: () => request.socket.destroy(),
        refuse: () => response.writeHead(500).end(),
        cut: () =>
          response
            .writeHead(206, { ...range, 'content-length': body.length })
            .write(body.subarray(0, 99), () => request.socket.destroy()) || true,
        shorten: () => response.writeHead(206, range).end(body.subarray(0, 99)),
        shift: () =>
          response
            .writeHead(206, { 'content-range': `bytes 1-${body.length}/${bytes.length}` })
            .end(bytes.subarray(1, body.length + 1)),
        page: () => response.writeHead(200).end('<html>Please sign in</html>'),
        stall: () => true,
        delay: () => delay(30, false),
        // The new version has the same size and shows no loss.
        change: () => void (changed ||= opened > 0),
      };
      const name = random() < 0.15 ? Object.keys(faults)[Math.floor(9 * random())] : undefined;
      const answered = name && (await faults[name]());
      seen.faults.add(name);
      // Only a change after the file was opened is one in mid-run.
      if (request.url === '/loss.tif' && from > 0) opened++;
      if (request.url === '/loss.tif' && changed) request.url = '/no-loss.tif';
      return answered;
    });
    const found = propertiesOf(await check(farms, { layers: stackAt(server.url), retries: seed % 2, timeout: 1000 }));
    expect(found).toHaveLength(expected.length);
    found.forEach((result, i) => {
      seen[result.incomplete ? 'incomplete' : 'right']++;
      if (!result.incomplete) return expect(result).toEqual(expected[i]);
      expect(result.unread_layers).not.toEqual([]);
      if (expected[i].deforestation_alert !== 'no deforestation')
        expect(result.deforestation_alert).not.toBe('no deforestation');
    });
  }
  expect(seen.faults.size).toBe(10);
  expect(Math.min(seen.right, seen.incomplete)).toBeGreaterThan(50);
});
