// The whole process of `plotproof zonal` beside exactextract's.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { python } from '../../support/python.js';
import { folder, inFolder, prepareWorkloads, savePlots, square, WORKLOADS, zonal } from '../engine/workloads.js';
import { measure, race } from '../measure.js';

const PEER = fileURLToPath(new URL('../engine/exactextract-peer.py', import.meta.url));
/** The ways to read the plots, read the raster, and order the work. */
const CHOICES = [
  ['json', 'ogr'],
  ['rasterio', 'numpy'],
  ['raster-sequential', 'feature-sequential'],
];
const NATIVE = process.env.PLOTPROOF_BENCH_EXACTEXTRACT ?? 'exactextract';
const STRATEGIES = ['feature-sequential', 'raster-sequential', 'raster-parallel'];
const TARGETS = { smallholders: 5, strips: 4, estates: 4 };
/** The side of each raster in cells, and the width and height of its blocks. All span 4° from 8° W, 8° N. */
const BLOCKS = { smallholders: [16_000, 512, 512], strips: [16_000, 16_000, 1], estates: [8000, 512, 512] };

function readTable(name) {
  const [header, ...rows] = readFileSync(inFolder(name), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const columns = ['count', 'sum', 'mean'].map((column) => header.indexOf(column));
  return new Map(rows.map((row) => [row[header.indexOf('plotid')], columns.map((column) => Number(row[column]))]));
}

/** The largest relative difference, in millionths. exactextract keeps each cell's cover as a float32. */
function disagreement(peer) {
  const [ours, theirs] = [readTable('plotproof.csv'), readTable(peer)];
  let worst = ours.size === theirs.size ? 0 : Infinity;
  for (const [plotid, figures] of theirs) {
    figures.forEach(
      (figure, i) => (worst = Math.max(worst, Math.abs(ours.get(plotid)[i] - figure) / (1 + Math.abs(figure)))),
    );
  }
  return worst * 1e6;
}

/** A speck in the last cell of each block makes a run that decodes the whole raster and measures next to nothing. */
function decodingAlone({ name, raster }) {
  const [side, width, height] = BLOCKS[name];
  const cell = 4 / side;
  const specks = [];
  for (let row = height; row < side + height; row += height) {
    for (let column = width; column < side + width; column += width) {
      specks.push(
        square(-8 + (Math.min(column, side) - 0.75) * cell, 8 - (Math.min(row, side) - 0.25) * cell, cell / 2),
      );
    }
  }
  return { plots: savePlots('specks.geojson', specks), raster };
}

/** Tries the other option of each choice in turn, and keeps it if it is faster. */
async function fastestSetUp(peerWith) {
  let best = CHOICES.map(([first]) => first);
  let { seconds } = await peerWith(best)();
  for (const [index, [, other]] of CHOICES.entries()) {
    const trial = await peerWith(best.with(index, other))();
    if (trial.seconds < seconds) [best, seconds] = [best.with(index, other), trial.seconds];
  }
  return best;
}

/** A run of exactextract's C++ command in its fastest strategy. PyPI does not have it, so it may be missing. */
async function nativePeer({ plots, raster }) {
  if (spawnSync(NATIVE, ['--help']).status !== 0) return undefined;
  const job = ['-p', plots, '-r', raster, '-f', 'plotid', '-s', 'count', 'sum', 'mean', '-o', 'native.csv'];
  let best;
  for (const strategy of STRATEGIES) {
    const run = () => {
      rmSync(inFolder('native.csv'), { force: true });
      return measure(NATIVE, [...job, '--strategy', strategy, '--threads', '2'], { cwd: folder });
    };
    const trial = await run().catch((error) => {
      if (!error.message.includes('Parallel processor not supported')) throw error;
    });
    if (trial && !(best?.seconds < trial.seconds)) best = { strategy, run, seconds: trial.seconds };
  }
  return best;
}

export async function run(report) {
  if (!prepareWorkloads()) return;
  for (const workload of WORKLOADS) {
    const { name, plots, raster } = workload;
    const peerWith = (setUp) => () => measure(python(), [PEER, plots, raster, 'peer.csv', ...setUp], { cwd: folder });
    const fastest = await fastestSetUp(peerWith);
    const specks = decodingAlone(workload);
    const native = await nativePeer(workload);
    const [peer, two, one, floor, command] = await race([
      peerWith(fastest),
      () => zonal(workload),
      () => zonal(workload, 1),
      () => zonal(specks, 2, 'specks.csv'),
      ...(native ? [native.run] : []),
    ]);
    report(`${name}: exactextract (${fastest.join(', ')})`, peer.seconds, 's');
    report(`${name}: exactextract, memory`, peer.megabytes, 'MB');
    report(`${name}: Plotproof`, two.seconds, 's');
    report(`${name}: Plotproof, one worker`, one.seconds, 's');
    report(`${name}: Plotproof, decoding every block and no more`, floor.seconds, 's');
    report(`${name}: faster by`, peer.seconds / two.seconds, '×', { atLeast: TARGETS[name] });
    report(`${name}: with one worker, faster by`, peer.seconds / one.seconds, '×', { atLeast: 2.5 });
    report(`${name}: memory`, two.megabytes, 'MB', { atMost: 600 });
    report(`${name}: largest difference`, disagreement('peer.csv'), 'ppm', { atMost: 10 });
    if (!native) continue;
    report(`${name}: exactextract's command (${native.strategy})`, command.seconds, 's');
    report(`${name}: exactextract's command, memory`, command.megabytes, 'MB');
    report(`${name}: faster than the command by`, command.seconds / two.seconds, '×');
    report(`${name}: with one worker, faster than the command by`, command.seconds / one.seconds, '×');
    report(`${name}: largest difference from the command`, disagreement('native.csv'), 'ppm', { atMost: 10 });
  }
}
