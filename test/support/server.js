import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { CLI, ndjson, plotproof } from './cli.js';

export const sample = (name) => fileURLToPath(new URL(`../../generated/sample/${name}`, import.meta.url));
export const samplePlots = () => new File([readFileSync(sample('plots.geojson'))], 'plots.geojson');

/** Waits until `look` gives something truthy, and gives that. */
export async function until(look, seconds = 90) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(20)) {
    const seen = await look();
    if (seen) return seen;
  }
  throw new Error(`still not so after ${seconds} s: ${look}`);
}

/** A form with each list as repeated keys, as Python's requests sends it. */
export function form(fields) {
  const body = new FormData();
  for (const [name, values] of Object.entries(fields)) for (const value of [values].flat()) body.append(name, value);
  return body;
}

/** Calls a server's routes as one user. `server.url` is read on each call, so it may change with a restart. */
export function client(server, token) {
  const send = async (method, path, { body, headers } = {}) => {
    const authorization = token ? { authorization: `Bearer ${token}` } : {};
    const response = await fetch(new URL(path, server.url), {
      method,
      body,
      headers: { ...authorization, ...headers },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const json = response.headers.get('content-type')?.startsWith('application/json') && JSON.parse(bytes.toString());
    return { status: response.status, headers: response.headers, bytes, body: json || bytes.toString() };
  };
  const get = (path, query) => send('GET', query ? `${path}?${new URLSearchParams(query)}` : path);
  const post = (path, fields) => send('POST', path, { body: fields && form(fields) });
  const succeeded = (reply) => {
    if (reply.status !== 200) throw new Error(`${reply.status}: ${JSON.stringify(reply.body)}`);
    return reply.body;
  };
  const progress = async (id) => succeeded(await get('/batch_progress', { tracking_id: id }));
  const ended = (id) =>
    until(async () => {
      const state = await progress(id);
      return state.status !== 'PROCESSING' && state;
    });
  const submit = async (fields) => {
    const usual = { file: samplePlots(), collection_name: 'sample', stats: 'eudr_deforestation' };
    return succeeded(await post('/batch_process', { ...usual, ...fields })).tracking_id;
  };
  return {
    ...{ send, get, post, progress, ended, submit },
    batch: async (fields) => ended(await submit(fields)),
    rows: async (path, query) => ndjson(succeeded(await get(path, query))),
    register: async (url) => succeeded(await post('/webhooks/register', { url })).client_secret,
  };
}

/** A server on loopback that keeps what it is sent. `answer(request, response)` may reply in place of the 200. */
export async function receiver(answer) {
  const received = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const { method, url, headers } = request;
    received.push({
      method,
      url,
      headers,
      body,
      at: Date.now(),
      event: body.length > 0 && JSON.parse(body.toString()),
    });
    if (!(await answer?.(request, response))) response.end();
  });
  const own = { received, connections: 0 };
  server.on('connection', () => own.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return Object.assign(own, {
    port,
    url: `http://127.0.0.1:${port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}

/** Starts `plotproof serve` or `plotproof worker`, and waits until its log says that it is ready. */
export async function startCommand(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { stdio: ['ignore', 'ignore', 'pipe'], ...options });
  const exited = once(child, 'exit');
  const log = [];
  const ready = await new Promise((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => {
      log.push(line.startsWith('{') ? JSON.parse(line) : { event: 'stray', line });
      if (['listening', 'worker_ready'].includes(log.at(-1).event)) resolve(log.at(-1));
    });
    child.on('close', () => reject(new Error(`plotproof ${args[0]} ended: ${JSON.stringify(log)}`)));
  });
  const stop = async (signal = 'SIGKILL') => {
    child.kill(signal);
    return (await exited)[0];
  };
  return { url: ready.url, pid: child.pid, log, stop };
}

/** A new token, made by the command. */
export async function createToken(data, user, ...flags) {
  const { stdout, stderr, code } = await plotproof(['token', 'create', user, '--data', data, ...flags]);
  if (code !== 0) throw new Error(stderr);
  return stdout.trim();
}

/** The arguments of a server on any free port, with the sample's layers unless `flags` name others. */
export function serveArguments(data, ...flags) {
  return ['serve', '--port', '0', '--data', data, '--layers', sample('stack.json'), '--workers', '1', ...flags];
}

/** Each field that the command gives must be in the fetched row, with the same value. */
export function withFieldsOf(expected, rows) {
  return rows.map(({ geometry, properties }, index) => ({
    type: 'Feature',
    geometry,
    properties: Object.fromEntries(Object.keys(expected[index]?.properties ?? {}).map((key) => [key, properties[key]])),
  }));
}
