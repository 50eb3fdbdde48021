import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, it, onTestFinished } from 'vitest';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { serveFolder } from '../support/file-server.js';
import {
  client,
  createToken,
  receiver,
  sample,
  samplePlots,
  serveArguments,
  startCommand,
  until,
} from '../support/server.js';

async function start(data, ...flags) {
  const server = await startCommand(serveArguments(data, ...flags));
  onTestFinished(() => server.stop().then());
  return server;
}

async function setUp(...flags) {
  const data = scratchFolder(onTestFinished);
  const token = await createToken(data, 'ann');
  const server = await start(data, ...flags);
  return { data, token, server, api: client(server, token) };
}

/** The sample's stack with its rasters behind a server that `intercept` may hold up or break. */
async function remoteStack(intercept) {
  const rasters = await serveFolder(sample(''), {
    intercept: (request, response) => request.url.endsWith('.tif') && intercept(request, response),
  });
  onTestFinished(rasters.close);
  return ['--layers', `${rasters.url}/stack.json`];
}

const alertsOf = (rows) => rows.map(({ properties }) => properties.deforestation_alert);

it('lists and revokes tokens while the server runs, limits the rate, and keeps a second server out', async () => {
  const { data, token, server, api } = await setUp('--rate-limit', '2');
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const replies = [await api.get('/fetch_plots'), await api.get('/fetch_plots'), await api.get('/fetch_plots')];
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 429]);
  expect(Number(replies[2].headers.get('retry-after'))).toBeGreaterThan(0);
  const { stdout } = await plotproof(['token', 'list', '--data', data]);
  expect(stdout).not.toContain(token);
  expect((await plotproof(['token', 'revoke', ndjson(stdout)[0].id, '--data', data])).code).toBe(0);
  expect((await api.get('/fetch_plots')).status).toBe(401);
  expect(await plotproof(['token', 'revoke', 'none', '--data', data])).toMatchObject({ code: 2 });
  expect(await plotproof(serveArguments(data))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('another server'),
  });
  if (process.platform !== 'win32') expect(statSync(join(data, 'plotproof.sqlite')).mode & 0o077).toBe(0);
});

it.each([
  [['--port', '70000'], 'the port is 70000'],
  [['--queue', 'http://name:word@localhost'], 'must be a URL that starts with redis://'],
  [['--jwks', 'keys.json'], '--jwt-issuer'],
])('refuses to start with %j', async (flags, message) => {
  const { code, stderr } = await plotproof(serveArguments(scratchFolder(onTestFinished), ...flags));
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain('word');
});

it('checks JWTs against a key set', async () => {
  const [keys, others] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const folder = scratchFolder(onTestFinished);
  const issuer = await serveFolder(folder);
  onTestFinished(issuer.close);
  const server = await start(
    folder,
    '--jwks',
    `${issuer.url}/jwks.json`,
    '--jwt-issuer',
    'us',
    '--jwt-audience',
    'plotproof',
  );
  const claims = { sub: 'carol', iss: 'us', aud: 'plotproof', exp: Math.floor(Date.now() / 1000) + 600 };
  const statusWith = async (jwt) => (await client(server, jwt).get('/fetch_plots')).status;
  const signed = (changes, key = keys.privateKey, alg = 'ES256') =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(key);

  expect(await statusWith(await signed({}))).toBe(503);
  writeFileSync(join(folder, 'jwks.json'), JSON.stringify({ keys: [await exportJWK(keys.publicKey)] }));
  expect(await statusWith(await signed({}))).toBe(200);
  const unsigned = [{ alg: 'none' }, claims]
    .map((part) => `${Buffer.from(JSON.stringify(part)).toString('base64url')}.`)
    .join('');
  const changes = [{ iss: 'them' }, { aud: 'other' }, { exp: 1 }, { exp: undefined }, { sub: undefined }];
  const bad = [
    ...changes.map((change) => signed(change)),
    signed({}, others.privateKey),
    signed({}, new Uint8Array(32), 'HS256'),
    unsigned,
  ];
  for (const jwt of bad) expect(await statusWith(await jwt)).toBe(401);
  expect(server.log).toContainEqual(expect.objectContaining({ status: 200, user: 'carol' }));
});

it('retries a chunk whose layer cannot be read, and clears no plot if it never can', async () => {
  let broken = true;
  const layers = await remoteStack(
    (request, response) => broken && request.url.includes('loss') && response.writeHead(403).end(),
  );
  const { api, server } = await setUp(...layers, '--chunk-retries', '0.2,0.2,0.2');
  const failed = await api.batch({});
  expect(failed).toMatchObject({ status: 'COMPLETED', failed: 135 });
  expect(failed.failures[0]).toEqual({ plotid: 'SYN-001', message: 'could not read the layers yearly-loss' });
  const rows = await api.rows('/fetch_plots', { filename: failed.tracking_id });
  expect(rows.filter(({ properties }) => properties.incomplete)).toHaveLength(135);

  const id = await api.submit({});
  await until(() => server.log.some(({ event, job }) => event === 'chunk_failed' && job === id));
  broken = false;
  expect(await api.ended(id)).toMatchObject({ failed: 0 });
});

it('cancels a batch, limits unfinished ones, and resumes after a clean stop', async () => {
  let held = true;
  const flags = [...(await remoteStack(() => held)), '--max-jobs', '1', '--chunk-size', '50'];
  const { api, server, data, token } = await setUp(...flags);
  const filename = await api.submit({});
  expect(await api.get('/fetch_plots', { filename })).toMatchObject({ status: 409 });
  expect(await api.rows('/fetch_plots', { filename, plots_only: true })).toHaveLength(135);
  expect(await api.post('/batch_process', { file: samplePlots(), collection_name: 'x' })).toMatchObject({
    status: 429,
  });
  expect((await api.post('/batch_cancel', { tracking_id: filename })).body.status).toBe('CANCELLED');
  expect(alertsOf(await api.rows('/fetch_plots', { filename }))).toEqual(Array(135).fill(null));

  const next = await api.submit({});
  expect(await server.stop('SIGINT')).toBe(0);
  held = false;
  const again = client(await start(data, ...flags), token);
  expect(await again.ended(next)).toMatchObject({ status: 'COMPLETED', done: 135, failed: 0 });
  expect((await again.get('/batch_progress', { tracking_ids: [filename, next] })).body.batches).toMatchObject([
    { status: 'CANCELLED' },
    { status: 'COMPLETED' },
  ]);
});

it('removes an expired batch with its rows and its file', async () => {
  const { api, data } = await setUp('--keep-days', String(0.5 / 86_400));
  const id = await api.submit({});
  await until(async () => (await api.get('/batch_progress', { tracking_id: id })).status === 404);
  const { default: Sqlite } = await import('better-sqlite3');
  const database = new Sqlite(join(data, 'plotproof.sqlite'), { readonly: true });
  onTestFinished(() => void database.close());
  const count = (table) => database.prepare(`SELECT count(*) FROM ${table}`).pluck().get();
  await until(() => count('jobs') === 0);
  expect([...['plots', 'results', 'chunks', 'collections'].map(count), readdirSync(join(data, 'jobs'))]).toEqual([
    0,
    0,
    0,
    0,
    [],
  ]);
});

// With its limit on file size at 0, every write of the server fails, as on a full disk.
it.skipIf(spawnSync('prlimit', ['--version']).status !== 0).each(['room is made', 'it is killed and restarted'])(
  'loses nothing acknowledged on a full disk, once %s',
  async (remedy) => {
    const gate = {};
    gate.promise = new Promise((resolve) => (gate.resolve = resolve));
    const flags = [...(await remoteStack(() => gate.promise)), '--allow-private-urls', '--chunk-size', '50'];
    const { api, server, data, token } = await setUp(...flags);
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.pid}`, `--fsize=${bytes}:`]);
    const hook = await receiver();
    onTestFinished(hook.close);
    await api.register(hook.url);
    const id = await api.submit({});

    limitFiles(0);
    gate.resolve(false);
    await until(() => server.log.some(({ event }) => event === 'storage_fault'));
    const refused = await api.post('/batch_process', { file: samplePlots(), collection_name: 'refused' });
    expect(refused).toMatchObject({ status: 503, body: { code: 'storage_fault' } });
    expect(await api.progress(id)).toMatchObject({ status: 'PROCESSING', failed: 0 });

    if (remedy === 'room is made') limitFiles('unlimited');
    else await server.stop();
    const later = remedy === 'room is made' ? api : client(await start(data, ...flags), token);
    expect(await later.ended(id)).toMatchObject({ status: 'COMPLETED', done: 135, failed: 0 });
    const { features } = (await later.post('/deforestation_check', { file: samplePlots() })).body;
    expect(alertsOf(await later.rows('/fetch_plots', {}))).toEqual(alertsOf(features));
    expect((await until(() => hook.received[0])).event.data.tracking_id).toBe(id);
  },
);

it('loads no server code for a check, and names a missing optional package', async () => {
  const folder = scratchFolder(onTestFinished);
  const hooks = join(folder, 'hooks.mjs');
  const without = async (pattern, args) => {
    writeFileSync(
      hooks,
      `export const resolve = (name, context, next) => ${pattern}.test(name) ? Promise.reject(new Error('not installed: ' + name)) : next(name, context);`,
    );
    const register = `import { register } from 'node:module'; register(${JSON.stringify(`file://${hooks}`)})`;
    return plotproof(args, {
      env: { ...process.env, NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(register)}` },
    });
  };
  const server = /^(better-sqlite3|bullmq|ioredis|hono|@hono|zod|jose|nodemailer|undici|@fastify|ipaddr)/;
  expect(await without(server, ['check', sample('plots.geojson'), '--layers', sample('stack.json')])).toMatchObject({
    code: 0,
  });
  expect(await without(server, ['--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('serve') });
  expect((await without(server, ['token', 'list', '--data', folder])).stderr).toContain('npm install better-sqlite3');
  const queued = serveArguments(folder, '--queue', 'redis://127.0.0.1:1');
  expect((await without(/^(bullmq|ioredis)/, queued)).stderr).toContain('npm install bullmq@6 ioredis@6');
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const name of ['better-sqlite3', 'bullmq', 'ioredis']) expect(manifest.dependencies).not.toHaveProperty(name);
});
