import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { unzipSync } from 'fflate';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';
import { serveFolder } from '../support/file-server.js';
import {
  client,
  createToken,
  form,
  receiver,
  sample,
  samplePlots,
  serveArguments,
  startCommand,
  until,
  withFieldsOf,
} from '../support/server.js';

const NAME = "Côte d'Ivoire";
const STATS = 'eudr_deforestation,luc_emissions,biodiversity,water';
const WINDOW = { monitoring_end: '2026-06-30' };
const data = scratchFolder(afterAll);
const mails = [];
let server, smtp, files, hook, tokens, ann, bob, secret, batch, sheds, expected, routes;

const command = async (...args) =>
  ndjson((await plotproof([...args, '--layers', sample('stack.json'), '--to', WINDOW.monitoring_end])).stdout);
const file = (name, content) => new File([content], name);
const idsOf = (rows) => rows.map(({ properties }) => properties.plotid);
const refusal = (status, detail) => ({ status, body: { detail: expect.stringMatching(detail) } });

beforeAll(async () => {
  smtp = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: ({ password }, _session, done) => done(password === 'mail-word' ? null : new Error('no'), { user: 'x' }),
    onData: async (stream, { envelope }, done) => {
      mails.push({ to: envelope.rcptTo.map(({ address }) => address), text: String(await buffer(stream)) });
      done();
    },
  });
  await new Promise((resolve) => smtp.listen(0, '127.0.0.1', resolve));
  [files, hook] = [await serveFolder(sample('')), await receiver()];
  tokens = [await createToken(data, 'ann', '--email', 'ann@example.test'), await createToken(data, 'bob')];
  const mail = [
    '--smtp',
    `smtp://x:mail-word@127.0.0.1:${smtp.server.address().port}`,
    '--mail-from',
    'p@example.test',
  ];
  const limits = ['--chunk-size', '50', '--max-upload', '1', '--allow-host', '127.0.0.1', '--allow-folder', sample('')];
  server = await startCommand(serveArguments(data, ...mail, ...limits));
  [ann, bob] = tokens.map((token) => client(server, token));
  secret = await ann.register(`${hook.url}/path-word?key=query-word`);
  batch = await ann.batch({ ...WINDOW, collection_name: NAME, stats: STATS, clientid: 'A1', eudr_dds: 'True' });
  const facilities = file('mills.geojson', readFileSync(sample('facilities.geojson')));
  const fields = {
    ...WINDOW,
    file: facilities,
    collection_name: 'mills',
    crop_type: 'Cocoa',
    radii: [1000],
    stats: 'eudr_deforestation',
  };
  sheds = (await ann.post('/batch_supply_shed', fields)).body;
  await ann.ended(sheds.facility_tracking_id);
  expected = await command('check', sample('plots.geojson'), '--stats', STATS);
  routes = Object.entries((await ann.get('/openapi.json')).body.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
  );
});

afterAll(() =>
  Promise.all([server?.stop(), files?.close(), hook?.close(), new Promise((resolve) => smtp.close(resolve))]),
);

it('keeps its routes and their parameters', async () => {
  const lines = routes.map(({ method, path, security, parameters = [], requestBody }) => {
    const body = Object.values(requestBody?.content ?? {})[0]?.schema?.properties ?? {};
    const names = [...parameters.map(({ name }) => name), ...Object.keys(body)].sort();
    return `${method} ${path}${security?.length ? '' : ' (no token)'}\n${names.map((name) => `  ${name}\n`).join('')}`;
  });
  await expect(lines.sort().join('')).toMatchFileSnapshot('../fixtures/server-routes.txt');
});

describe('users', () => {
  it('refuses every route without a token, and with a wrong one', async () => {
    const secured = routes.filter(({ security }) => security?.length);
    expect(secured.length).toBeGreaterThan(18);
    for (const { method, path } of secured) {
      for (const token of [undefined, `${tokens[0]}x`]) {
        const { status } = await client(server, token).send(method, path.replace(/\{\w+\}/g, crypto.randomUUID()));
        expect([method, path, status]).toEqual([method, path, 401]);
      }
    }
  });

  it("shows and changes nothing of another user's, on any route", async () => {
    const id = batch.tracking_id;
    const naming = [{ filename: id }, { filename: NAME }];
    const fetches = [
      ...naming,
      {},
      { collection_id: id },
      { clientid: 'A1' },
      { plotid: 'SYN-001' },
      { aggregate: true },
    ];
    const exports = [...naming, { collections: id }, { facility_ids: 'station-a' }];
    const upload = [{ file: file('own.csv', 'id,lon,lat\nown,-6.87,5.62'), commodity_type: 'cocoa' }];
    const probes = {
      '/batch_progress': [...naming, { tracking_id: id }, { tracking_ids: id }],
      '/batch_cancel': [{ tracking_id: id }],
      '/export_eudr_dds': exports,
      '/fetch_supply_sheds': [{ filename: sheds.tracking_id }, { filename: 'mills' }],
      '/webhooks/test': [{}],
      '/webhooks/remove': [{}],
      '/webhooks/register': [{ url: `${hook.url}/bob` }],
      '/deforestation_check': [{ file: upload[0].file }],
      '/batch_process': [{ file: upload[0].file, collection_name: NAME, plots_only: true }],
      '/batch_supply_shed': [
        { file: upload[0].file, collection_name: 'mills', crop_type: 'cocoa', radii: 1000, plots_only: true },
      ],
    };
    // The routes that store something come last, so that until then he has nothing of his own.
    const stores = ({ path }) => /register|process|_shed$/.test(path);
    const own = routes.filter(({ security, path }) => security?.length && /^\/(webhooks\/)?[a-z_]+$/.test(path));
    for (const route of own.toSorted((a, b) => stores(a) - stores(b))) {
      const { method, path } = route;
      const isFetch = !probes[path] && path.startsWith('/fetch');
      for (const fields of probes[path] ?? (isFetch ? fetches : upload)) {
        const reply = await (method === 'GET' ? bob.get(path, fields) : bob.send(method, path, { body: form(fields) }));
        const isHis = stores(route) || 'file' in fields;
        expect([path, reply.status]).toEqual([path, isHis || (isFetch && !fields.filename) ? 200 : 404]);
        if (isFetch && reply.status === 200) expect(reply.body).toBe('');
        expect(String(reply.bytes)).not.toContain('SYN-');
      }
    }
    expect((await ann.get('/batch_progress', { filename: NAME })).body).toMatchObject({
      tracking_id: id,
      status: 'COMPLETED',
    });
    await ann.post('/webhooks/test');
    expect(hook.received.findLast(({ event }) => event.type === 'test_event').url).toContain('path-word');
    expect(hook.received.filter(({ url, body }) => url === '/bob' && body.includes(id))).toEqual([]);
  });
});

describe('fetching', () => {
  const rows = (query, path = '/fetch_plots') => ann.rows(path, { filename: NAME, ...query });
  const parsed = (features) =>
    features.map(({ properties, ...rest }) => ({
      ...rest,
      properties: { ...properties, annual_chm: JSON.parse(properties.annual_chm) },
    }));

  it("gives the command's figures, in file order, with annual_chm as a JSON string", async () => {
    expect(expected).toHaveLength(135);
    expect(withFieldsOf(expected, parsed(await rows()))).toEqual(expected);
  });

  it('shows each field of an analysis on its own route, and can filter on every field', async () => {
    const [all] = await rows({ limit: 1 });
    const shown = {};
    for (const path of ['deforestation_check', 'biomass_emissions', 'biodiversity']) {
      shown[path] = Object.keys((await rows({ limit: 1 }, `/fetch_${path}`))[0].properties);
    }
    expect(shown.biodiversity).not.toContain('deforestation_alert');
    const elsewhere = Object.keys(all.properties).filter((name) => !Object.values(shown).flat().includes(name));
    expect(elsewhere.filter((name) => !name.includes('water'))).toEqual(['issues']);
    const filters = Object.fromEntries(
      elsewhere.slice(0, elsewhere.indexOf('issues')).map((name) => [name, all.properties[name]]),
    );
    expect(idsOf(await rows(filters))).toContain('SYN-001');
  });

  it('computes what the batch did not: another window, another analysis', async () => {
    const other = await command('check', sample('plots.geojson'), '--from', '2024-01-01');
    expect(other.map((row) => row.properties.noncompliance_area)).not.toEqual(
      expected.map((row) => row.properties.noncompliance_area),
    );
    const fetched = await rows({ monitoring_start: '2024-01-01' }, '/fetch_deforestation_check');
    expect(withFieldsOf(other, fetched)).toEqual(other);
    const { tracking_id: filename } = await ann.batch({ ...WINDOW, plots_only: 'True' });
    const emissions = (features) => features.map(({ properties }) => properties.luc_tco2e);
    expect(emissions(await rows({ filename }, '/fetch_biomass_emissions'))).toEqual(emissions(expected));
    const [{ properties }] = await rows({ filename, plots_only: 'true' });
    expect(properties).toMatchObject({ plotid: 'SYN-001', area: expected[0].properties.area });
    expect(Object.keys(properties)).not.toContain('deforestation_alert');
  });

  it('follows the limit rules', async () => {
    const critical = idsOf(expected.filter(({ properties }) => properties.deforestation_alert === 'critical'));
    expect(critical.length).toBeGreaterThan(1);
    expect(idsOf(await rows({ deforestation_alert: 'critical' }))).toEqual(critical);
    expect(await ann.rows('/fetch_plots', { clientid: 'A1' })).toHaveLength(135);
    expect(await ann.rows('/fetch_plots', { clientid: 'B2' })).toHaveLength(0);
    expect(await rows({ clientid: 'B2' })).toHaveLength(135);
    expect(await rows({ commodity: 'cocoa' })).toHaveLength(1);
    expect(await rows({ commodity: 'cocoa', limit: 120 })).toHaveLength(120);
    const [plot, ...more] = await ann.rows('/fetch_plots', { clientid: 'A1', plotid: 'SYN-077' });
    expect([plot.properties.plotid, more]).toEqual(['SYN-077', []]);
    expect(await ann.rows('/fetch_plots', { collection_id: batch.tracking_id, uuid: plot.properties.uuid })).toEqual([
      plot,
    ]);
    expect((await ann.get('/fetch_plots', { filename: NAME, limit: 2 })).headers.get('x-total-count')).toBe('135');
  });

  it('aggregates all the matching plots, whatever the limit', async () => {
    const [{ properties }, ...more] = await rows({ aggregate: 'True', limit: 1 }, '/fetch_biodiversity');
    const area = expected.reduce((sum, row) => sum + row.properties.area, 0);
    expect(more).toEqual([]);
    expect(properties).toMatchObject({ aggregate_plot_count: 135, aggregate_area: expect.closeTo(area, 9), ...WINDOW });
    expect(JSON.parse(properties.annual_chm).mean).toBeGreaterThan(0);
  });

  it('takes filter names and values as text, whatever they hold', async () => {
    const odd = `x'); DROP TABLE plots; -- "$.a`;
    const feature = (plotid, value) => ({ ...expected[0], properties: { plotid, [odd]: value } });
    const geometry = JSON.stringify({ type: 'FeatureCollection', features: [feature('007', 'b'), feature(odd, odd)] });
    const { tracking_id: filename } = await ann.batch({ file: [], geometry });
    expect(idsOf(await rows({ filename, [odd]: odd }))).toEqual([odd]);
    expect(idsOf(await rows({ filename, plotid: odd }))).toEqual([odd]);
    for (const plotid of ["' OR 1=1 --", '7', '%']) expect(await rows({ filename, plotid })).toEqual([]);
    expect(await ann.get('/fetch_plots', { deforestaton_alert: 'critical' })).toMatchObject(
      refusal(400, /"deforestaton_alert"/),
    );
    expect(await ann.get('/fetch_plots', { constructor: 'x' })).toMatchObject({ status: 400 });
  });
});

describe('supply sheds', () => {
  it("gives the command's plots and ranks", async () => {
    expect(sheds).toMatchObject({
      status: 'PROCESSING',
      facility_ids: ['station-a', 'station-b', 'station-c'],
      ungeocoded_facility_ids: [],
    });
    const out = join(data, 'sheds.ndjson');
    const plots = await command(
      'shed',
      sample('facilities.geojson'),
      '--radii',
      '1000',
      '--commodity',
      'cocoa',
      '--sheds',
      out,
    );
    expect(plots.length).toBeGreaterThan(3);
    expect(withFieldsOf(plots, await ann.rows('/fetch_plots', { filename: 'mills' }))).toEqual(plots);
    expect(await ann.rows('/fetch_supply_sheds', { filename: 'mills' })).toEqual(ndjson(readFileSync(out, 'utf8')));
    const { headers } = await ann.get('/export_eudr_dds', { facility_ids: 'station-a' });
    const own = plots.filter(({ properties }) => properties.facility_id === 'station-a');
    expect([headers.get('x-plots-included'), headers.get('x-plots-excluded')]).toEqual(['0', String(own.length)]);
  });

  it('records a facility that cannot be placed, and goes on with the rest', async () => {
    const mills = file('mills.csv', 'Facility ID,Facility Address,lon,lat\nnear,,-6.868202,5.626197\nlost,Nowhere 1,,');
    const request = { collection_name: 'two', crop_type: 'cocoa', travel_times: [2, 4], stats: 'eudr_deforestation' };
    const { body } = await ann.post('/batch_supply_shed', { file: mills, request_data: JSON.stringify(request) });
    expect(body).toMatchObject({ facility_ids: ['near'], ungeocoded_facility_ids: ['lost'] });
    expect(await ann.ended(body.tracking_id)).toMatchObject({
      total: 2,
      failed: 1,
      failures: [{ facility_id: 'lost' }],
    });
    const drawn = await ann.rows('/fetch_supply_sheds', { filename: 'two' });
    expect(drawn.map(({ properties }) => properties.shed_id)).toEqual(['near/2min', 'near/4min', 'lost']);
    expect((await ann.rows('/fetch_plots', { filename: 'two', aggregate: true }))[0].properties.incomplete).toBe(true);
    expect(await ann.post('/batch_supply_shed', { ...request, file: mills, radii: 1000 })).toMatchObject(
      refusal(400, /together/),
    );
  });
});

describe('statement packs', () => {
  const isClear = ({ properties }) => properties.deforestation_alert === 'no deforestation';

  it('leaves out what is not clear, says so, and can be verified', async () => {
    const { bytes, headers } = await ann.get(batch.urls.export_eudr_dds);
    expect(Number(headers.get('x-plots-included'))).toBe(expected.filter(isClear).length);
    expect(Number(headers.get('x-plots-excluded'))).toBe(135 - expected.filter(isClear).length);
    writeFileSync(join(data, 'pack.zip'), bytes);
    expect(await plotproof(['verify', join(data, 'pack.zip'), '--input', sample('plots.geojson')])).toMatchObject({
      code: 0,
    });
  });

  it('takes decisions, and several collections', async () => {
    const flagged = expected.find(({ properties }) => properties.deforestation_alert === 'critical');
    const geometry = JSON.stringify({ ...flagged, properties: { plotid: 'a', country: 'CI' } });
    const ids = [
      await ann.submit({ file: [], geometry, collection_name: '../one' }),
      await ann.submit({ file: [], geometry }),
    ];
    await Promise.all(ids.map(ann.ended));
    const decisions = JSON.stringify([{ plotid: 'a', action: 'include', note: 'seen on the ground' }]);
    expect((await ann.post('/export_eudr_dds', { filename: ids[0], decisions })).headers.get('x-plots-included')).toBe(
      '1',
    );
    const names = Object.keys(
      unzipSync((await ann.get('/export_eudr_dds', { collections: ids, include: 'critical' })).bytes),
    );
    expect(names.filter((name) => /^[12] [^/]+\/(geolocation\/.*\.geojson|audit-trail\.pdf)$/.test(name))).toHaveLength(
      4,
    );
    expect(await ann.get('/export_eudr_dds', { collections: ids, facility_ids: 'x' })).toMatchObject(
      refusal(400, /one of/),
    );
  });

  it("mails the pack to the token's address", async () => {
    const { to, text } = await until(() => mails[0]);
    expect(to).toEqual(['ann@example.test']);
    expect(text).toContain(`Plots in the files for the EU: ${expected.filter(isClear).length}`);
    const attached = /application\/zip[^]*?\r\n\r\n([^-]+)/.exec(text)[1];
    expect(Object.keys(unzipSync(Buffer.from(attached, 'base64')))).toContain('audit-trail.pdf');
    expect(
      await bob.post('/batch_process', { file: samplePlots(), collection_name: 'x', eudr_dds: 'True' }),
    ).toMatchObject(refusal(422, /no mail address/));
  });
});

describe('requests', () => {
  const check = (fields) => ann.post('/deforestation_check', { ...WINDOW, ...fields });
  const submit = (fields) => ann.post('/batch_process', { file: samplePlots(), collection_name: 'x', ...fields });

  it('takes plots as a file, a body, a URL and an allowed path', async () => {
    const wanted = (await check({ file: samplePlots(), stats: STATS.split(',') })).body.features;
    expect(wanted).toEqual(expected);
    const url = `/deforestation_check?stats=${STATS}&monitoring_end=${WINDOW.monitoring_end}`;
    const replies = [
      await check({ file_url: `${files.url}/plots.geojson`, stats: STATS }),
      await check({ file_url: 'plots.geojson', stats: JSON.stringify(STATS.split(',')) }),
      ...(await Promise.all(
        ['application/geo+json', 'application/json'].map((type) =>
          ann.send('POST', url, { body: samplePlots(), headers: { 'content-type': type } }),
        ),
      )),
    ];
    for (const { body } of replies) expect(body.features).toEqual(wanted);
    expect(await check({ file_url: join(data, 'plotproof.sqlite') })).toMatchObject(
      refusal(400, /outside the folders/),
    );
    expect(await check({ file_url: `https://localhost:${hook.port}/` })).toMatchObject(
      refusal(400, /not a public address/),
    );
    expect(await ann.post('/webhooks/register', { url: `http://localhost:${hook.port}/` })).toMatchObject(
      refusal(400, /HTTPS/),
    );
  });

  it('normalizes and validates', async () => {
    const normalized = (await ann.post('/normalize_locations', { file: samplePlots(), commodity_type: 'Café' })).body;
    expect(normalized.metadata).toMatchObject({
      original_filename: 'plots.geojson',
      feature_count: 135,
      commodity_type_detected: 'coffee',
    });
    expect(normalized.normalized_geojson.features).toHaveLength(135);
    const ranked = (await ann.post('/validate_locations', { file: samplePlots(), normalize_input: 'true' })).body;
    expect([ranked.features.length, ranked.properties.total]).toEqual([100, 135]);
    const strict = (await ann.post('/validate_plots', { file: samplePlots(), min_area: 1000 })).body;
    expect(strict.features).toHaveLength(135);
    expect(strict.properties.issue_counts.small_area).toBeGreaterThan(100);
    const mills = (await ann.post('/validate_facilities', { file_url: 'facilities.geojson' })).body;
    expect(mills.features[0].properties.facility_checks).toMatchObject({
      commodity: { status: 'passed' },
      road_access: { status: 'passed' },
    });
  });

  it('keeps a row that cannot be checked, and lists it', async () => {
    const rows =
      'id;wkt\n007;POINT(-6.87 5.62)\nbow;POLYGON((-6.87 5.62,-6.86 5.63,-6.86 5.62,-6.87 5.63,-6.87 5.62))\nnone;';
    const state = await ann.batch({ file: file('p.csv', rows) });
    expect(state).toMatchObject({ total: 3, failed: 2, failures: [{ plotid: 'bow' }, { plotid: 'none' }] });
    const [point, bow] = await ann.rows('/fetch_plots', { filename: state.tracking_id });
    expect(point.properties).toMatchObject({ plotid: '007', area_source: 'assumed' });
    expect(bow.properties).toMatchObject({ deforestation_alert: null, issues: [{ code: 'self_intersection' }] });
    for (const name of ['issues', 'issues.code', 'error']) {
      const query = { filename: state.tracking_id, [name]: 'self_intersection' };
      expect(idsOf(await ann.rows('/fetch_deforestation_check', query))).toEqual(['bow']);
    }
  });

  it.each([
    [400, /collection_name is required/, { collection_name: [] }],
    [400, /eudr_dds is "maybe"/, { eudr_dds: 'maybe' }],
    [400, /monitoring_start is "2024-02-30"/, { monitoring_start: '2024-02-30' }],
    [400, /ends .* before it starts/, { monitoring_end: '2019-01-01' }],
    [400, /"carbon" is not an analysis/, { stats: 'carbon' }],
    [400, /tea/, { crop_type: 'tea' }],
    [400, /request_data is not a JSON object/, { request_data: '{"a": ' }],
    [400, /more than once/, { request_data: '{"collection_name": "y"}' }],
    [400, /no plots/, { file: [] }],
    [400, /cut\.geojson/, { file: file('cut.geojson', readFileSync(sample('plots.geojson')).subarray(0, 60_000)) }],
    [422, /no valid geometry/, { file: file('empty.geojson', '{"type":"FeatureCollection","features":[]}') }],
    [422, /names\.csv/, { file: file('names.csv', 'id,weight\na,1\nb,2\n') }],
    [422, /with crs, such as/, { file: file('m.geojson', '{"type":"Point","coordinates":[500000,600000]}') }],
    [413, /limit of 1 MB/, { file: file('large.csv', new Uint8Array(2 ** 20)) }],
  ])('answers %i %s and keeps nothing', async (status, detail, fields) => {
    expect(await submit(fields)).toMatchObject(refusal(status, detail));
    expect((await ann.get('/batch_progress', { filename: 'x' })).status).toBe(404);
  });

  it('refuses an upload of unknown length as soon as it is too large', async () => {
    const head = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n';
    const headers = { authorization: `Bearer ${tokens[0]}`, 'content-type': 'multipart/form-data; boundary=b' };
    const body = new ReadableStream({
      start: (stream) => [head, 'a'.repeat(1.1 * 2 ** 20)].forEach((text) => stream.enqueue(Buffer.from(text))),
    });
    expect((await fetch(`${server.url}/batch_process`, { method: 'POST', headers, body, duplex: 'half' })).status).toBe(
      413,
    );
    for (const cut of [`${head}id,lon`, 'no form', '']) {
      expect(await ann.send('POST', '/batch_process', { headers, body: cut })).toMatchObject(refusal(400, /cut short/));
    }
  });

  it('names a misspelt parameter, an unknown route and a wrong method', async () => {
    expect(await check({ file: samplePlots(), monitoring_strt: '2022-01-01' })).toMatchObject(
      refusal(400, /"monitoring_strt"/),
    );
    expect(await ann.get('/nothing')).toMatchObject(refusal(404, /no route/));
    expect(await ann.get('/batch_process')).toMatchObject(refusal(405, /takes POST/));
    expect(await ann.post('/batch_cancel', { tracking_id: batch.tracking_id })).toMatchObject(refusal(409, /ended/));
  });
});

it('serves health, metrics and the application without a token', async () => {
  const { get, send } = client(server);
  expect((await get('/health')).body.status).toBe('ok');
  const { body: metrics } = await get('/metrics');
  expect(metrics).toMatch(/^plotproof_http_requests_total\{route="\/batch_process",status="200"\} \d+$/m);
  expect(metrics).toMatch(/^plotproof_jobs\{kind="batch_process",status="done"\} \d+$/m);
  expect((await get('/')).body).toContain('<plotproof-app');
  expect((await get('/browser/components.js')).headers.get('content-type')).toContain('javascript');
  const part = await send('GET', '/demo/sample/forest-2020.tif', { headers: { range: 'bytes=4-11' } });
  expect([part.status, part.bytes]).toEqual([206, readFileSync(sample('forest-2020.tif')).subarray(4, 12)]);
  expect((await get('/demo/..%2fnode/cli.js')).status).toBe(404);
});

it('logs JSON with no secret in it, stores no token, and stops cleanly', async () => {
  expect(await server.stop('SIGTERM')).toBe(0);
  expect(server.log.filter(({ event, level }) => event === 'stray' || level === 'error')).toEqual([]);
  expect(server.log).toContainEqual(
    expect.objectContaining({ event: 'request', route: '/batch_process', status: 200, user: 'ann' }),
  );
  for (const word of [...tokens, secret, 'mail-word', 'path-word', 'query-word'])
    expect(JSON.stringify(server.log)).not.toContain(word);
  expect(readFileSync(join(data, 'plotproof.sqlite')).includes(tokens[0])).toBe(false);
});
