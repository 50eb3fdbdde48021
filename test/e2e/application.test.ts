import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import Papa from 'papaparse';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, serveSite } from '../support/app-page.js';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { FORMULA, MARKUP, writeMessyCsv } from '../support/messy-plots.js';
import { unpack } from '../support/packs.js';
import { feature, polygon, square } from '../support/plot-shapes.js';
import { hasShared, shared } from '../support/shared.js';

const SAMPLE = 'generated/sample';
const folder = scratchFolder(afterAll);
let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function visit(rasters, attributes, options) {
  const site = await serveSite(rasters, options);
  const user = await openPage(browser, join(folder, 'downloads'));
  onTestFinished(() => Promise.all([user.context.close(), site.close()]));
  await user.page.goto(site.pageUrl(`<plotproof-app ${attributes(site.rasters.url)}></plotproof-app>`));
  return { user, site };
}

const withSample = (url) => `layers="${url}/stack.json"`;
const FIGURES = [
  'plotid',
  'deforestation_alert',
  'area',
  'forest_area',
  'noncompliance_area',
  'unobserved_area',
  'loss_by_year',
  'confidence',
  'reason',
];
/** Sums may differ in their last digits with the plots that share a batch. */
const figuresOf = (features) =>
  JSON.parse(JSON.stringify(features.map(({ properties }) => FIGURES.map((name) => properties[name]))), (_, value) =>
    typeof value === 'number' ? expect.closeTo(value, 9) : value,
  );
const plainFigures = (features) => features.map(({ properties }) => FIGURES.map((name) => properties[name]));

async function exported(user) {
  await user.click('nav [value=statement]');
  // The review moves the buttons down when it arrives.
  await user.find('[name=pack]');
  return JSON.parse(readFileSync(await user.download('.exports [value=geojson]'), 'utf8')).features;
}

it("takes a messy CSV to a statement pack with the command's figures, through reloads, and sends none of it", async () => {
  const csv = join(folder, 'parcelles.csv');
  const { count, coordinates } = writeMessyCsv(csv);
  const { user, site } = await visit(SAMPLE, withSample);
  const accessible = async () => expect(await user.accessibilityFaults()).toEqual([]);
  await user.find('.drop');
  await accessible();

  await user.upload('.drop input', csv);
  await user.sees('.tally li', new RegExp(`^${count} Found`));
  await user.sees('.tally li', /^2 With errors/);
  await user.click('[data-code=unreadable] summary');
  await user.sees('[data-code=unreadable] li', new RegExp(`^SANS-LIEU row ${count + 3} `));
  await user.fill('select[name=supplier_name]', 'Colonne B');
  await user.sees('.samples', /^Coopérative fictive · =HYPERLINK.* · <img/);
  await user.find('[name=continue]:enabled');
  await user.sees('.repair', /NOEUD: The outline crosses itself/);
  await user.click('[name=accept-all]');
  await user.sees('.tally li', /^1 With errors/);
  await accessible();

  await user.reload();
  await user.sees('.tally li', /^1 With errors/);
  await user.sees('.mapped', /^Supplier.*Your choice$/);
  await user.click('[name=continue]');
  await user.fill('[name=to]', '2025-12-31');
  await accessible();
  await user.click('[name=start]');
  await user.sees('.overview', /Forest lost by year/);

  const repaired = join(folder, 'repaired.geojson');
  await plotproof(['repair', csv, '--out', repaired]);
  const expected = ndjson(
    (await plotproof(['check', repaired, '--layers', `${SAMPLE}/stack.json`, '--to', '2025-12-31'])).stdout,
  );
  const having = (alert) => expected.filter(({ properties }) => properties.deforestation_alert === alert);
  const alerts = ['critical', 'non-critical', null, 'no deforestation'];
  expect(alerts.map((alert) => having(alert).length)).not.toContain(0);

  await user.reload();
  await user.sees('.count', new RegExp(`^${count} of ${count}$`));
  expect(await user.texts('.tile strong')).toEqual(alerts.map((alert) => String(having(alert).length)));
  const overview = await user.sees('.overview', /Maps used.*yearly-loss/);
  expect(overview).not.toContain('biomass-2020');
  await user.click('#row-0');
  const [worst] = having('critical').sort((a, b) => b.properties.noncompliance_area - a.properties.noncompliance_area);
  expect(await user.sees('.verdict p', /./)).toBe(worst.properties.reason);
  await user.find('canvas.cover');
  await accessible();
  await user.click('[name=theme]');
  await accessible();

  await user.fill('[type=search]', 'onerror');
  expect(await user.sees('#row-0', /^0003 /)).toContain(MARKUP);
  await user.fill('[type=search]', 'hyperlink');
  await user.sees('#row-0', /^0002 /);
  await user.fill('[name=name]', '../Côte: <lot> 1');
  await user.click('.export summary');
  const saved = await user.download('.menu [value=csv]');
  expect(basename(saved)).toBe('Synthetic - .._Côte_ _lot_ 1.csv');
  const rows = Papa.parse(readFileSync(saved, 'utf8'), { header: true, skipEmptyLines: true }).data;
  expect(rows.map((row) => [row.plotid, row.supplier_name])).toEqual([['0002', `'${FORMULA}`]]);

  expect(plainFigures(await exported(user))).toEqual(figuresOf(expected));

  await user.find('[name=pack]:disabled');
  for (const concern of ['critical', 'unassessed']) await user.click(`[data-concern=${concern}] > * [value=exclude]`);
  await user.click('[data-concern=non-critical] summary');
  const kept = having('non-critical')[0].properties.plotid;
  await user.click(`[data-plot="${kept}"] [value=include]`);
  await user.fill(`[data-plot="${kept}"] input`, 'Storm damage, seen on a visit');
  await user.click('[data-concern=non-critical] > * [value=exclude]');
  await user.click('[name=add-goods]');
  await user.fill('[name="commodities.0.netWeight"]', '98765.5');
  await user.fill('[name="operator.eori"]', '12');
  await user.sees('.onward', /1 field to correct/);
  await user.fill('[name="operator.eori"]', 'FR123456789');
  await user.find('[name=pack]:enabled');
  await accessible();
  await user.reload();
  const path = await user.download('[name=pack]');
  const pack = await unpack(readFileSync(path));
  const included = [kept, ...having('no deforestation').map(({ properties }) => properties.plotid)];
  expect(new Set(pack.euFeatures().map(({ properties }) => properties.ProductionPlace))).toEqual(new Set(included));
  expect(pack.text('statement.json')).toContain('FR123456789');
  expect(pack.text('statement.json')).toMatch(/"netWeight": ?98765\.5/);
  expect(pack.text('plots.csv')).toContain('Storm damage, seen on a visit');
  expect(await plotproof(['verify', path, '--layers', `${SAMPLE}/stack.json`])).toMatchObject({ code: 0 });

  // The servers also see what workers ask for, and the page's own log what any other host would.
  const received = site.servers.flatMap(({ requests }) => requests);
  expect(received.filter(({ url }) => url.endsWith('.tif')).length).toBeGreaterThan(2);
  expect(
    received.filter(
      ({ method, url, headers }) =>
        !/^(GET|HEAD|OPTIONS)$/.test(method) || url.includes('?') || headers['content-length'],
    ),
  ).toEqual([]);
  const origins = [...site.servers.map(({ url }) => url), 'blob:', 'data:'];
  expect(
    user.requests.map((request) => request.url()).filter((url) => !origins.some((origin) => url.startsWith(origin))),
  ).toEqual([]);
  const sent = JSON.stringify(received);
  const secrets = ['fictive', 'NOEUD', 'parcelles', ...coordinates.map((value) => value.toFixed(6).slice(0, -3))];
  expect(secrets.filter((secret) => sent.includes(secret))).toEqual([]);
  expect(await user.page.title()).toBe('Site');
  expect(user.faults).toEqual([]);
});

describe.skipIf(!hasShared)("on Hansen's data", () => {
  const tiles = ['treecover2000', 'lossyear'].map((layer) =>
    shared('data/hansen-dominican', `Hansen_GFC-2023-v1.11_${layer}_20N_080W.tif`),
  );

  it("takes the user's own GeoTIFFs, keeps them over a reload, and gives the command's figures", async () => {
    const plots = shared('cases/plots/hansen.geojson');
    const { user, site } = await visit(SAMPLE, (url) => `layers-base-url="${url}"`);
    await user.upload('.drop input', plots);
    await user.click('[name=continue]');
    await user.click('[data-maps=own] input');
    await user.sees('.onward', /Add a map of forest and a map of loss/);
    await user.upload('.own [type=file]', ...tiles);
    await user.find('[name=start]:enabled');
    await user.reload();
    await user.click('[name=start]');
    await user.sees('.overview', /Forest lost by year/);
    const expected = ndjson((await plotproof(['check', plots, '--layers', shared('cases/stacks/hansen.json')])).stdout);
    expect(plainFigures(await exported(user))).toEqual(figuresOf(expected));
    expect(site.rasters.requests).toEqual([]);
    expect(user.faults).toEqual([]);
  });
});

it('resumes a run after a reload and after cancelling, and screens again offline', async () => {
  const { features } = JSON.parse(readFileSync(`${SAMPLE}/plots.geojson`, 'utf8'));
  const origin = features[0].geometry.coordinates[0][0];
  const plots = join(folder, 'many.geojson');
  const many = Array.from({ length: 1100 }, (_, i) =>
    feature(polygon(square((i % 50) * 61, Math.floor(i / 50) * 61, 57, origin)), { id: `P${i}` }),
  );
  writeFileSync(plots, JSON.stringify({ type: 'FeatureCollection', features: many }));

  // Each slice of plots opens the rasters anew, so holding the second opening stops the run after the first slice.
  let network = 'stalls';
  let openings = 0;
  const intercept = (request) => {
    if (network === 'down') request.socket.destroy();
    const opens = request.url.endsWith('yearly-loss.tif') && request.headers.range?.startsWith('bytes=0-');
    return network === 'down' || (network === 'stalls' && opens && ++openings > 1);
  };
  const { user } = await visit(SAMPLE, withSample, { intercept });
  await user.upload('.drop input', plots);
  await user.click('[name=continue]');
  await user.click('[name=start]');
  const checked = async () =>
    (await user.texts('.tile strong')).reduce((sum, text) => sum + Number(text.replace(',', '')), 0);
  await user.until(async () => (await checked()) === 1000, 'the first slice');
  expect(await user.accessibilityFaults()).toEqual([]);

  await user.reload();
  await user.sees('.running', /Checking the plots/);
  expect(await checked()).toBe(1000);
  await user.click('.running button');
  await user.sees('.notice', /not finished: 100 locations have no result/);
  await user.click('nav [value=statement]');
  await user.find('.page [name=resume]');
  expect(await user.has('[name=pack]')).toBe(false);
  await user.click('[name=resume]');
  await user.find('.running');

  network = 'up';
  await user.reload();
  const expected = figuresOf(ndjson((await plotproof(['check', plots, '--layers', `${SAMPLE}/stack.json`])).stdout));
  expect(plainFigures(await exported(user))).toEqual(expected);

  network = 'down';
  await user.click('nav [value=check]');
  await user.click('[name=start]');
  await user.sees('.head .notice', /notes on this check/);
  expect(plainFigures(await exported(user))).toEqual(expected);
  expect(user.faults).toEqual([]);
});

it('names the cause and the remedy of an ambiguous file, a blocked request, and a damaged map or project', async () => {
  const intercept = (_, response) => void response.removeHeader('access-control-allow-origin');
  const { user } = await visit(SAMPLE, (url) => `layers-base-url="${url}"`, { intercept });
  const write = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));

  await user.upload(
    '.drop input',
    write('old.plotproof', readFileSync('test/fixtures/formats/project-1.plotproof').subarray(0, 900)),
  );
  await user.sees('[role=alert]', /old\.plotproof: the zip file is damaged or cut short.*ask for a new copy/);

  await user.upload('.drop input', write('metres.csv', 'id,x,y\nA,712345,623456\nB,712945,623956\n'));
  const refusal = await user.sees('[role=alert]', /metres\.csv: .* not degrees.*How the file is read/);
  expect(refusal).not.toContain('--');
  expect(await user.accessibilityFaults()).toEqual([]);
  await user.fill('[name=crs]', 'EPSG:32629');
  await user.click('[name=continue]');

  await user.click('[name=start]');
  await user.click('.head [role=alert] summary');
  await user.sees(
    '[role=alert]',
    /could not be read for 2 plots, so they are not cleared.*your own GeoTIFFs.*cross-origin requests \(CORS\)/,
  );
  expect(await user.texts('.tile strong')).toEqual(['0', '0', '2', '0']);
  await user.sees('#row-0', /Not assessed 4\.00 –/);

  await user.click('nav [value=check]');
  await user.click('[data-maps=own] input');
  const layers = ['forest', 'loss'].map((role) => ({ id: role, role, source: `maps/${role}.tif` }));
  layers[1].covers = ['2021-01-01', '2025-12-31'];
  await user.upload('.own [type=file]', write('stack.json', JSON.stringify({ layers })));
  await user.sees('.onward', /Add the files that the stack names: forest\.tif, loss\.tif/);
  await user.upload(
    '.own [type=file]',
    write('forest.tif', 'This is no raster.'),
    write('loss.tif', 'Nor is this one.'),
  );
  await user.click('[name=start]');
  await user.sees('[role=alert]', /not cleared.*ask for a new copy.*forest\.tif: not a GeoTIFF/);
  expect(user.faults).toEqual([]);
});
