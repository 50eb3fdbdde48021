// The batch service beside the command, on the same plots and layers.
import { createWriteStream, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { client, createToken, startCommand } from '../../support/server.js';
import { inFolder, plotproof, prepareWorkloads, square, WORKLOADS } from '../engine/workloads.js';

const ROUNDS = 2;
const POLL_MS = 20;
const [{ plots: PLOTS }] = WORKLOADS;
const STACK = inFolder('server-stack.json');
const LAYERS = [
  { id: 'forest', role: 'forest', source: 'lossyear-strips.tif', where: { between: [0, 30] } },
  { id: 'loss', role: 'loss', source: 'lossyear-tiled.tif', dates: { encoding: 'year', offset: 2000 } },
];

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
const fileOf = (name) => new File([readFileSync(inFolder(name))], name);

/** Runs `use` with a server on a new data folder. `restart` gives it a fresh process. */
async function withServer(use) {
  const data = mkdtempSync(inFolder('server-'));
  const token = await createToken(data, 'bench');
  const server = {};
  const restart = async () => {
    await server.stop?.('SIGTERM');
    Object.assign(
      server,
      await startCommand(['serve', '--port', '0', '--data', data, '--layers', STACK, '--workers', '2']),
    );
  };
  try {
    await restart();
    return await use({ api: client(server, token), server, token, restart });
  } finally {
    await server.stop?.();
    rmSync(data, { recursive: true });
  }
}

/** Milliseconds of each progress request, sent one after another until `isOver`. */
async function latencies(api, id, isOver) {
  const times = [];
  for (; !isOver(times); await sleep(POLL_MS)) {
    const start = performance.now();
    await api.progress(id());
    times.push(performance.now() - start);
  }
  return times;
}

async function oneBatch({ api, server }) {
  let { tracking_id: id } = await api.batch({
    file: [],
    geometry: JSON.stringify({ type: 'Point', coordinates: [-6, 6] }),
  });
  const idle = await latencies(
    api,
    () => id,
    (times) => times.length === 100,
  );
  const file = fileOf(PLOTS);
  const start = performance.now();
  const isDone = () => server.log.filter(({ event }) => event === 'job_done').length === 2;
  const [busy] = await Promise.all([latencies(api, () => id, isDone), api.submit({ file }).then((own) => (id = own))]);
  const seconds = (performance.now() - start) / 1000;
  const { done, failed } = await api.progress(id);
  const [{ properties: totals }] = await api.rows('/fetch_plots', { filename: id, aggregate: true });
  return { seconds, idle, busy, checked: done - failed, loss: totals.noncompliance_area };
}

async function batchBesideCommand(report) {
  const [commands, batches] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    commands.push(
      (await plotproof('check', PLOTS, '--layers', STACK, '--workers', '2', '--out', 'check.ndjson')).seconds,
    );
    batches.push(await withServer(oneBatch));
  }
  const lines = readFileSync(inFolder('check.ndjson'), 'utf8').trim().split('\n');
  const loss = lines.reduce((sum, line) => sum + JSON.parse(line).properties.noncompliance_area, 0);
  if (!(Math.abs(batches[0].loss / loss - 1) < 1e-9)) throw new Error(`${batches[0].loss} ha lost, against ${loss}`);
  const [command, batch] = [Math.min(...commands), Math.min(...batches.map(({ seconds }) => seconds))];
  report(`check, ${lines.length} plots`, command, 's');
  report(`a batch of ${batches[0].checked} checked plots, from upload to done`, batch, 's');
  report('  against the command', batch / command, '×', { atMost: 2 });
  const idle = quantile(
    batches.flatMap((one) => one.idle),
    0.5,
  );
  report('progress when idle, median', idle, 'ms');
  report(
    'progress meanwhile, p99',
    quantile(
      batches.flatMap((one) => one.busy),
      0.99,
    ),
    'ms',
    { atMost: Math.round(Math.max(100, 10 * idle)) },
  );
}

function* millionSquares() {
  for (let row = 0; row < 1000; row++) {
    const line = (_, column) => {
      const ring = square(-7.5 + column * 0.003, 4.5 + row * 0.003, 0.001).map((xy) => xy.map((n) => +n.toFixed(6)));
      const geometry = { type: 'Polygon', coordinates: [ring] };
      return `${JSON.stringify({ type: 'Feature', properties: { plotid: `${row}-${column}` }, geometry })}\n`;
    };
    yield Array.from({ length: 1000 }, line).join('');
  }
}

async function streamMillion({ api, server, token, restart }, report) {
  const name = 'million-squares.ndjson';
  if (!existsSync(inFolder(name))) await pipeline(millionSquares, createWriteStream(inFolder(name)));
  const id = await api.submit({ file: fileOf(name) });
  while ((await api.progress(id)).status === 'PROCESSING') await sleep(500);
  // What the batch left in memory would hide what the stream takes.
  await restart();
  const megabytes = async () =>
    Number(/^plotproof_resident_memory_bytes (\d+)/m.exec((await api.get('/metrics')).body)[1]) / 1e6;
  const before = await megabytes();
  const start = performance.now();
  const response = await fetch(`${server.url}/fetch_plots?filename=${id}&limit=1000000`, {
    headers: { authorization: `Bearer ${token}` },
  });
  let [rows, peak, sampledAt] = [0, before, 0];
  for await (const piece of response.body) {
    for (let at = piece.indexOf(10); at >= 0; at = piece.indexOf(10, at + 1)) rows++;
    if (rows - sampledAt < 5000) continue;
    // Half-way the reader stalls, and the server must wait for it rather than pile up rows.
    if (sampledAt < 500_000 && rows >= 500_000) await sleep(3000);
    [peak, sampledAt] = [Math.max(peak, await megabytes()), rows];
  }
  report('rows streamed', rows, 'rows', { atLeast: 1_000_000 });
  report('  time, less the pause', (performance.now() - start) / 1000 - 3, 's');
  report('  memory added', peak - before, 'MB', { atMost: 100 });
}

export async function run(report) {
  if (!prepareWorkloads()) return;
  writeFileSync(STACK, JSON.stringify({ layers: LAYERS }));
  await batchBesideCommand(report);
  await withServer((setting) => streamMillion(setting, report));
}
