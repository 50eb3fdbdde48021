import { afterEach, expect, test } from 'vitest';
import { platform } from '../../../src/core/platform.js';
import { zonal } from '../../../src/index.js';
import { memorySource } from '../../../src/raster/sources/local.js';
import { box, plots } from '../../support/shapes.js';
import { raster } from '../../support/tiff.js';

const file = raster(Float64Array, 1500, 1500, (column, row) => column + row, { tile: 256 });
const shapes = plots(box(1, 1, 1499, 1499), box(700, 700, 900, 900));
const { startWorker } = platform;
afterEach(() => void (platform.startWorker = startWorker));

/** Puts `prelude(n)` before the script of the nth worker. Each test has a pool of its own size. */
function startWith(prelude) {
  const started = [];
  platform.startWorker = (source, onDeath) => {
    const worker = startWorker(prelude(started.length) + source, onDeath);
    const entry = { stopped: false };
    started.push(entry);
    return { ...worker, terminate: () => ((entry.stopped = true), worker.terminate()) };
  };
  return started;
}

const exitOn = (job) => `self.on('message', (m) => m.argumentList?.[0]?.value?.job === '${job}' && process.exit(9));`;

test('a worker that dies is replaced, and its work is done again', async () => {
  const expected = await zonal(shapes, file, { workers: 1 });
  const started = startWith((n) => (n === 0 ? exitOn('inspect') : n < 3 ? exitOn('regions') : ''));
  expect(await zonal(shapes, file, { workers: 2 })).toEqual(expected);
  expect(started.length).toBeGreaterThan(3);
});

test('work that kills every worker ends in an error, not a hang', async () => {
  startWith(() => exitOn('regions'));
  await expect(zonal(shapes, file, { workers: 3 })).rejects.toMatchObject({ code: 'worker_failed', message: /code 9/ });
});

test('a worker that cannot start ends in an error', async () => {
  startWith(() => 'throw new Error("no workers here");');
  await expect(zonal(shapes, file, { workers: 4 })).rejects.toThrow(/no workers here/);
});

test('cancelling rejects with the reason and stops the busy workers, and the pool goes on', async () => {
  const started = startWith(() => '');
  const control = new AbortController();
  const source = memorySource(file);
  const stalling = {
    ...source,
    read: (offset, length) =>
      length < 100_000 ? source.read(offset, length) : new Promise(() => control.abort(new Error('enough'))),
  };
  await expect(zonal(shapes, stalling, { workers: 5, signal: control.signal })).rejects.toThrow('enough');
  expect(started.some(({ stopped }) => stopped)).toBe(true);
  expect((await zonal(shapes, file, { workers: 5 })).features[1].properties.mean).toBeCloseTo(1599, 6);
  await expect(zonal(shapes, file, { signal: control.signal })).rejects.toThrow('enough');
});

test('progress rises to the number of plots', async () => {
  const seen = [];
  await zonal(shapes, file, {
    workers: 1,
    onProgress: (progress) => progress.stage === 'measuring' && seen.push(progress.done),
  });
  expect(seen).toEqual([...seen].sort());
  expect([seen[0], seen.at(-1)]).toEqual([0, 2]);
});
