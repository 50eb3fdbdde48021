// The workloads in Chromium, from chosen files to CSV, beside Node's whole process and geoblaze.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import puppeteer from 'puppeteer-core';
import { chromiumOptions } from '../../support/chromium.js';
import { serveFolder } from '../../support/file-server.js';
import { inFolder, prepareWorkloads, savePlots, WORKLOADS, zonal } from '../engine/workloads.js';
import { race } from '../measure.js';

const SUBSET = 500;
const GEOBLAZE = inFolder('node_modules/geoblaze/dist/geoblaze.web.min.js');

async function withPlotproof([plots, raster]) {
  const { zonal, exportResults } = await import('/browser/index.js');
  const result = await zonal(plots, raster, { stats: ['count', 'sum', 'mean'], workers: 2 });
  await exportResults(result, { format: 'csv' });
  return result.features.filter(({ properties }) => properties.sum > 0).length;
}

async function withGeoblaze([plots, raster]) {
  const parsed = await globalThis.geoblaze.parse(await raster.arrayBuffer());
  let withLoss = 0;
  for (const feature of JSON.parse(await plots.text()).features) {
    // It throws for a plot that holds no cell's centre.
    const [sum] = await (async () => globalThis.geoblaze.sum(parsed, feature))().catch(() => [0]);
    if (sum > 0) withLoss++;
  }
  return withLoss;
}

export async function run(report) {
  if (!prepareWorkloads()) return;
  if (!existsSync(GEOBLAZE))
    execFileSync('npm', ['install', '--prefix', inFolder(''), '--ignore-scripts', '--silent', 'geoblaze@2.8']);
  const server = await serveFolder('dist', {
    intercept: ({ url }, response) =>
      url === '/' && response.writeHead(200, { 'content-type': 'text/html' }).end('<input type="file" multiple>'),
  });
  const browser = await puppeteer.launch({ ...(await chromiumOptions()), protocolTimeout: 900_000 });

  /** Each run has a new page, so it loads the library and starts its workers as a process does. */
  async function inPage(work, { plots, raster }) {
    const page = await browser.newPage();
    await page.goto(server.url);
    if (work === withGeoblaze) await page.addScriptTag({ path: GEOBLAZE });
    await (await page.$('input')).uploadFile(inFolder(plots), inFolder(raster));
    const files = await page.evaluateHandle(() => [...document.querySelector('input').files]);
    const start = performance.now();
    const found = await page.evaluate(work, files);
    const seconds = (performance.now() - start) / 1000;
    await page.close();
    return { seconds, megabytes: 0, found };
  }

  try {
    for (const workload of WORKLOADS) {
      const [page, node] = await race([() => inPage(withPlotproof, workload), () => zonal(workload)]);
      report(`${workload.name}: Chromium`, page.seconds, 's');
      report(`${workload.name}: against Node`, page.seconds / node.seconds, '×', { atMost: 2 });
    }
    const { features } = JSON.parse(readFileSync(inFolder(WORKLOADS[0].plots), 'utf8'));
    const subset = {
      ...WORKLOADS[0],
      plots: savePlots(
        'subset.geojson',
        features.slice(0, SUBSET).map(({ geometry }) => geometry.coordinates[0]),
      ),
    };
    for (const [name, work] of Object.entries({ Plotproof: withPlotproof, geoblaze: withGeoblaze })) {
      const { seconds, found } = await inPage(work, subset);
      report(`${SUBSET} smallholders: ${name}`, seconds, 's');
      report(`${SUBSET} smallholders: ${name} finds loss in`, found, 'plots');
    }
  } finally {
    await browser.close();
    await server.close();
  }
}
