// Takes 100,000 synthetic plots through the application in Chromium, and watches its main thread.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { runnerImport } from 'vite';
import { launchBrowser, openPage, serveSite } from '../../support/app-page.js';
import { feature, polygon, seeded, star } from '../../support/plot-shapes.js';
import { dataFolder } from '../measure.js';

const PLOTS = 100_000;
const [WEST, NORTH, SPAN, CELLS] = [-7, 8, 2, 8000];

async function writeWorkload(folder) {
  if (existsSync(join(folder, 'stack.json'))) return;
  const random = seeded(1);
  const plots = Array.from({ length: PLOTS }, (_, i) => {
    const place = [WEST + SPAN * (0.01 + 0.98 * random()), NORTH - SPAN * (0.01 + 0.98 * random())];
    const outline = star(random, 0, 0, 50 + 60 * random(), 6 + Math.floor(20 * random()), place);
    const producer = `Synthetic farm ${Math.floor(PLOTS * random())}`;
    return JSON.stringify(feature(polygon(outline), { plot_id: `P${i}`, producer, commodity: 'cocoa', country: 'CI' }));
  });
  writeFileSync(join(folder, 'plots.geojson'), `{"type":"FeatureCollection","features":[\n${plots.join(',\n')}\n]}`);

  const { writeGeoTiff } = (await runnerImport('./src/raster/write/geotiff.ts')).module;
  const raster = (name, side, value) => {
    const patches = Uint8Array.from({ length: (CELLS / side) ** 2 }, value);
    const cells = new Uint8Array(CELLS ** 2);
    for (let row = 0, i = 0; row < CELLS; row++) {
      for (let column = 0; column < CELLS; column++)
        cells[i++] = patches[Math.floor(row / side) * (CELLS / side) + Math.floor(column / side)];
    }
    const grid = { width: CELLS, height: CELLS, origin: [WEST, NORTH], cellSize: SPAN / CELLS, epsg: 4326 };
    writeFileSync(join(folder, name), writeGeoTiff({ ...grid, bands: [cells] }));
  };
  raster('forest.tif', 40, () => Number(random() < 0.5));
  raster('loss.tif', 4, () => (random() < 0.15 ? 1 + Math.floor(25 * random()) : 0));
  const dated = { dates: { encoding: 'year', offset: 2000 }, covers: ['2001-01-01', '2025-12-31'] };
  const layers = [
    { id: 'forest', role: 'forest', source: 'forest.tif' },
    { id: 'loss', role: 'loss', source: 'loss.tif', ...dated },
  ];
  writeFileSync(join(folder, 'stack.json'), JSON.stringify({ synthetic: true, layers }));
}

function watchTasks() {
  window.longTasks = [];
  const note = (list) => window.longTasks.push(...list.getEntries().map(({ duration }) => duration));
  new PerformanceObserver(note).observe({ type: 'longtask' });
}

export async function run(report) {
  const folder = dataFolder('application');
  await writeWorkload(folder);
  const site = await serveSite(folder);
  const browser = await launchBrowser();
  try {
    const user = await openPage(browser, join(folder, 'downloads'));
    const { page } = user;
    page.setDefaultTimeout(600_000);
    await page.evaluateOnNewDocument(watchTasks);
    await page.goto(site.pageUrl(`<plotproof-app layers="${site.rasters.url}/stack.json"></plotproof-app>`));
    await user.find('.drop');
    await page.waitForNetworkIdle();
    const sizes = site.scripts.requests.map(({ url }) => gzipSync(readFileSync(join('dist/browser', url))).length);
    report('first view, gzipped', sizes.reduce((sum, size) => sum + size) / 1000, 'kB', { atMost: 250 });

    /** Tasks under 50 ms are not reported by the browser. */
    const stage = async (name, work) => {
      const start = performance.now();
      await work();
      report(`${name}: time`, (performance.now() - start) / 1000, 's');
      await user.find('.saved[data-status=saved]');
      const longest = await page.evaluate(() => Math.max(50, ...window.longTasks.splice(0)));
      report(`${name}: longest main-thread task`, longest, 'ms', { atMost: 200 });
    };
    const listed = async () => {
      await user.sees('.overview', /Forest lost by year/);
      await user.sees('.count', /^100,000 of 100,000$/);
      await user.sees('.key', /Critical/);
    };
    await page.evaluate(() => window.longTasks.splice(0));
    await stage('read and validate 100,000 plots', async () => {
      await user.upload('.drop input', join(folder, 'plots.geojson'));
      await user.click('[name=continue]');
    });
    await stage('screen, map and list them', async () => {
      await user.click('[name=start]');
      await listed();
    });
    await stage('sort, search and select', async () => {
      await user.click('[role=columnheader] [value=supplier_name]');
      await user.sees('#row-0', /Synthetic farm \d\b/);
      await user.fill('[type=search]', 'p99999');
      await user.sees('.count', /^1 of/);
      await user.click('#row-0');
      await user.find('canvas.cover');
    });
    await stage('reload', async () => {
      await page.reload();
      await listed();
    });
    await stage('review for a statement', async () => {
      await user.click('[name=statement]');
      await user.click('[data-concern=critical] [value=exclude]');
      await user.sees('.onward', /, [1-9][\d,]* left out/);
    });
    report('errors in the page', user.faults.length, '', { atMost: 0 });
  } finally {
    await browser.close();
    await site.close();
  }
}
