// A Batch Statistical job at Sentinel Hub's limit of features, beside one of a tenth of that. The data is synthetic.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hubClient, place, STATISTICS, statisticsBatch } from '../../support/sentinel-hub.js';
import { createToken, serveArguments, startCommand } from '../../support/server.js';
import { dataFolder } from '../measure.js';

const LIMIT = 700_000;
/** Each field has a square of this many cells of 10 m, so the raster grows with the fields. */
const CELLS = 6;
const [LEFT, TOP] = [500_000, 700_000];
const INPUTS = dataFolder('sentinel-hub');
const SCRIPT = `//VERSION=3
function setup() {
  return { input: ['red', 'nir', 'dataMask'], output: [{ id: 'ndvi', bands: 1 }, { id: 'dataMask', bands: 1 }] };
}
function evaluatePixel(s) { return { ndvi: [index(s.nir, s.red)], dataMask: [s.dataMask] }; }`;

/** Twelve-sided fields in no spatial order, and two bands under them. */
function prepare(count) {
  const file = join(INPUTS, `${count}.gpkg`);
  if (existsSync(file)) return;
  const across = Math.ceil(Math.sqrt(count));
  const width = across * CELLS;
  const raw = join(INPUTS, 'band.raw');
  for (const [name, base] of Object.entries({ red: 400, nir: 3000 })) {
    writeFileSync(
      raw,
      new Uint16Array(width * width).map((_, i) => base + ((Math.imul(i, 2654435761) >>> 24) % 200)),
    );
    writeFileSync(
      join(INPUTS, 'band.hdr'),
      `ENVI\nsamples = ${width}\nlines = ${width}\nbands = 1\ndata type = 12\nbyte order = 0\n`,
    );
    const corners = [LEFT, TOP, LEFT + 10 * width, TOP - 10 * width].map(String);
    const layout = ['-co', 'TILED=YES', '-co', 'COMPRESS=DEFLATE', '-a_srs', 'EPSG:32630', '-a_ullr', ...corners];
    execFileSync('gdal_translate', ['-q', ...layout, raw, join(INPUTS, `${count}_${name}.tif`)]);
  }
  const rows = Array.from({ length: count }, (_, id) => {
    const slot = (id * 104_729) % count;
    const [x, y] = [LEFT + 10 * CELLS * ((slot % across) + 0.5), TOP - 10 * CELLS * (Math.floor(slot / across) + 0.5)];
    const ring = Array.from({ length: 13 }, (_, corner) => {
      const [angle, radius] = [((corner % 12) * Math.PI) / 6, 22 + ((id + (corner % 12)) % 7)];
      return `${(x + radius * Math.cos(angle)).toFixed(2)} ${(y + radius * Math.sin(angle)).toFixed(2)}`;
    });
    return `field-${id},"POLYGON((${ring}))"`;
  });
  const [table, partial] = [join(INPUTS, 'fields.csv'), join(INPUTS, 'partial.gpkg')];
  writeFileSync(table, `identifier,WKT\n${rows.join('\n')}\n`);
  execFileSync('ogr2ogr', ['-overwrite', '-a_srs', 'EPSG:32630', '-oo', 'KEEP_GEOM_COLUMNS=NO', partial, table]);
  renameSync(partial, file);
  for (const scratch of [raw, table]) rmSync(scratch);
}

/** From the start of the batch until it is done, in a new server. */
async function measureBatch(count, runs) {
  const data = join(runs, String(count));
  const token = await createToken(data, 'bench');
  const server = await startCommand(serveArguments(data, '--workers', '2', '--bucket', `in=${INPUTS}`));
  try {
    const hub = hubClient(server, token);
    const type = await hub.collection('in', `${count}_(BAND).tif`);
    const batch = await hub.batch(STATISTICS, statisticsBatch(type, SCRIPT, place(`in/${count}.gpkg`), place('out')));
    const start = performance.now();
    await batch.act('start');
    let state;
    while ((state = await batch.get()).completionPercentage < 100) await sleep(250);
    const seconds = (performance.now() - start) / 1000;
    const files = readdirSync(join(data, 'buckets/bench/out', batch.id)).filter((name) => name.endsWith('.json'));
    if (state.status !== 'DONE' || state.fatalFeatureCount > 0 || files.length !== count) {
      throw new Error(
        `${files.length} files for ${count} features: ${JSON.stringify({ ...state, request: undefined })}`,
      );
    }
    const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1];
    const ticks = readFileSync(`/proc/${server.pid}/stat`, 'utf8').split(' ').slice(13, 15);
    return { seconds, megabytes: (kilobytes * 1024) / 1e6, cpu: (Number(ticks[0]) + Number(ticks[1])) / 100 };
  } finally {
    await server.stop('SIGTERM');
  }
}

export async function run(report) {
  for (const count of [LIMIT / 10, LIMIT]) prepare(count);
  // Deleted only at the end, as some file systems are slow to make files just after many were deleted.
  const runs = mkdtempSync(join(dataFolder('sentinel-hub-runs'), 'run-'));
  try {
    const tenth = await measureBatch(LIMIT / 10, runs);
    report('Batch Statistical, 70,000 features', tenth.seconds, 's');
    report('  processor time', tenth.cpu, 's');
    report('  peak memory', tenth.megabytes, 'MB');
    const whole = await measureBatch(LIMIT, runs);
    report('Batch Statistical, 700,000 features', whole.seconds, 's');
    report('  processor time', whole.cpu, 's');
    report('  peak memory', whole.megabytes, 'MB', { atMost: 1500 });
    report('  time, against 70,000', whole.seconds / tenth.seconds, '×', { atMost: 12 });
  } finally {
    rmSync(runs, { recursive: true });
  }
}
