import { once } from 'node:events';
import { createServer } from 'node:http';
import puppeteer from 'puppeteer-core';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { inlineWorkers } from '../../scripts/inline-workers.js';
import { chromiumOptions } from '../support/chromium.js';
import { scriptOf } from '../support/evalscript.js';

const POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";

describe('evalscripts in a page that may neither eval nor fetch', () => {
  let server, browser, page;

  beforeAll(async () => {
    const [{ output }] = await build({
      configFile: false,
      logLevel: 'warn',
      plugins: [inlineWorkers()],
      define: { PLOTPROOF_VERSION: '"test"' },
      build: { write: false, minify: false, lib: { entry: 'test/support/evalscript.js', formats: ['es'] } },
    });
    server = createServer(({ url }, response) => {
      const isScript = url === '/runner.js';
      response.writeHead(200, {
        'content-security-policy': POLICY,
        'content-type': isScript ? 'text/javascript' : 'text/html',
      });
      response.end(isScript ? output[0].code : '<title>Evalscripts</title>');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await puppeteer.launch(await chromiumOptions());
    page = await browser.newPage();
    await page.emulateTimezone('America/Lima');
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  // As text, since the test runner would rewrite an import in a function.
  const run = (body, limits = {}) =>
    page.evaluate(`import('/runner.js')
      .then(({ runScript }) => runScript(${JSON.stringify(scriptOf(body))}, { B04: [1], B08: [3] }, ${JSON.stringify({ limits })}))
      .then(({ engine, values }) => ({ engine, values }), ({ limit, line, message }) => ({ limit, line, message }))`);

  it('run compiled', async () => {
    expect(await run('return [index(s.B08, s.B04)];')).toEqual({ engine: 'webassembly', values: [[0.5]] });
  });

  it('run in QuickJS, in UTC', async () => {
    expect(await run("return [eval('new Date(36e5).getHours()')];")).toEqual({ engine: 'quickjs', values: [[1]] });
  });

  it.each([
    ['for (;;);', { limit: 'time', line: 3 }, { stepSeconds: 0.3 }],
    ['const all = []; for (;;) all.push(new Uint8Array(1e6));', { limit: 'memory', line: 3 }],
    ['const down = () => down() + 1; down();', { limit: 'stack', line: 3 }],
    ['const down = () => [1].map(down); down();', { limit: 'stack' }],
  ])('are stopped, and the next one runs: %s', async (body, error, limits) => {
    expect(await run(body, limits)).toMatchObject(error);
    expect((await run('return [s.B08];')).values).toEqual([[3]]);
  });
});
