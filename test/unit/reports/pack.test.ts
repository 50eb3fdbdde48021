import { createHash } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { geometryArea } from '../../../src/geo/area.js';
import { exportResults, statementPack, verify } from '../../../src/reports/public.js';
import { check } from '../../../src/screening/public.js';
import { scratchFolder } from '../../support/cli.js';
import { EXCLUDE_ALL, unpack } from '../../support/packs.js';
import { at, plot, PLOTS, polygon, ring, writeLandscape } from '../../support/small-landscape.js';

const { input, layers } = writeLandscape(scratchFolder(afterAll));
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const statement = {
  operator: { name: 'Example Traders', address: '1 Example Quay', eori: 'nl 123456789' },
  activityType: 'IMPORT',
  commodities: [{ hsHeading: '1801.00', descriptionOfGoods: 'Cocoa beans' }],
};
const decisions = [
  { plotid: 'nicked', action: 'include', note: '=Storm (damage) \\ <b>' },
  { plotid: 'holed', action: 'include' },
];
const workers = 1;
const options = { statement, decisions, decideAll: EXCLUDE_ALL, input, workers };
let results, pack;
beforeAll(async () => {
  results = await check(input, { layers, workers });
  pack = await unpack(await statementPack(results, options));
});

describe('the pack', () => {
  it('is refused while a plot is undecided, or a field is wrong', async () => {
    await expect(statementPack(results, { decisions })).rejects.toThrow(
      /4 plots need your decision[^]*"felled": critical/,
    );
    await expect(statementPack(results, { ...options, statement: { activityType: 'SELL' } })).rejects.toThrow(
      /activityType is "SELL"/,
    );
    await expect(statementPack({ features: results.features })).rejects.toThrow(/expected what `check` returns/);
  });

  it('gives the EU the included plots, at six decimals and with its own properties only', () => {
    const features = pack.euFeatures();
    expect([...new Set(features.map(({ properties }) => properties.ProductionPlace))]).toEqual([
      '007',
      'point',
      'nicked',
      'holed',
    ]);
    expect(features[1]).toEqual({
      type: 'Feature',
      properties: { ProducerName: '=HYPERLINK("x")', ProducerCountry: 'CI', ProductionPlace: 'point', Area: 1.5 },
      geometry: { type: 'Point', coordinates: [-5.984998, 6.994995] },
    });
    const numbers = pack
      .text(pack.euPaths[0])
      .match(/"coordinates":[^}]*/g)
      .join()
      .match(/[\d.]+/g);
    expect(numbers.filter((number) => !/^\d+\.\d{6}$/.test(number))).toEqual([]);
  });

  it('cuts a plot with a hole into parts that cover the same ground', () => {
    const parts = pack.euFeatures().filter(({ properties }) => properties.ProductionPlace === 'holed');
    expect(parts.map(({ geometry }) => geometry.coordinates.length)).toEqual(parts.map(() => 1));
    expect(parts.reduce((sum, { geometry }) => sum + geometryArea(geometry), 0)).toBeCloseTo(
      geometryArea(PLOTS[5].geometry),
      2,
    );
  });

  it('has the fields of the statement, and lists what is missing', () => {
    const { operator, missing, statements, synthetic } = pack.json('statement.json');
    expect([operator.eori, synthetic, missing.map(({ field }) => field)]).toEqual([
      'NL123456789',
      true,
      ['commodities.0.netWeight'],
    ]);
    expect(statements).toMatchObject([{ operatorRole: 'OPERATOR', statement: { activityType: 'IMPORT' } }]);
    expect(statements[0].statement.commodities).toMatchObject([
      { hsHeading: '180100', descriptors: { goodsMeasure: { netWeight: null } }, geolocationFile: pack.euPaths[0] },
    ]);
  });

  it('takes the goods from the file only where every plot states them', async () => {
    const goods = (hs, kg) => ({ 'HS code': hs, commodity: null, 'Quantity (kg)': kg });
    const plots = [goods('1801', 100), goods('1801', 250), goods('0901', 40), goods('0901', null)].map(
      (properties, index) => plot(`p${index}`, polygon(ring(100, 20 * index + 10)), properties),
    );
    const made = await unpack(await statementPack(await check(plots, { layers, workers }), { workers }));
    const { commodities } = made.json('statement.json').statements[0].statement;
    expect(commodities.map((one) => [one.hsHeading, one.descriptors.goodsMeasure.netWeight])).toEqual([
      ['1801', 350],
      ['0901', null],
    ]);
  });

  it('records every plot, every decision and every hash', () => {
    const manifest = pack.json('manifest.json');
    const others = Object.entries(pack.files).filter(([path]) => path !== 'manifest.json');
    expect(manifest.files).toEqual(
      others.map(([path, bytes]) => ({ path, size: bytes.length, sha256: sha256(bytes) })),
    );
    expect(sha256(pack.files['input/plots.geojson'])).toBe(sha256(readFileSync(input)));
    expect(manifest).toMatchObject({ run: results.run, input: { changed: 0, absent: 0 } });
    expect(manifest.decisions.map(({ plotid, action, decidedFor }) => `${plotid} ${action} ${decidedFor}`)).toEqual([
      ...['felled exclude concern', 'nicked include plot', 'unseen exclude concern', 'holed include plot'],
      ...['bow-tie exclude concern', 'drawn exclude concern'],
    ]);
    const register = pack.text('plots.csv');
    expect(register.trim().split('\r\n')).toHaveLength(PLOTS.length + 1);
    expect(register).toMatch(/"'=HYPERLINK[^]*"'=Storm/);
  });

  it('records plots that were changed or dropped since the input, and keeps its name in its folder', async () => {
    const warnings = [];
    const edited = await check([PLOTS[0], plot('felled', polygon(ring(100, 50)))], { layers, workers });
    const file = new File([readFileSync(input)], '..\\../=con:.geojson');
    const made = await unpack(
      await statementPack(edited, { input: file, workers, onWarning: (text) => warnings.push(text) }),
    );
    expect(made.json('manifest.json').input).toEqual({ paths: ['input/con_.geojson'], changed: 1, absent: 6 });
    expect(warnings.join()).toMatch(/not screened: 6/);
    expect((await made.pages()).join()).toMatch(/not screened: 6/);
    expect(await verify(made.bytes, { workers })).toMatchObject({
      outcome: 'verified',
      notes: expect.arrayContaining([expect.stringMatching(/not screened: 6/)]),
    });
  });

  it('stops when told to', async () => {
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === 'drawing' && controller.abort(new Error('stopped'));
    await expect(statementPack(results, { ...options, signal: controller.signal, onProgress })).rejects.toThrow(
      'stopped',
    );
  });
});

describe('the audit trail', () => {
  it('has a page for each flagged plot, the method and the credits, and says "synthetic" on every page', async () => {
    const pages = await pack.pages();
    expect(pages.filter((page) => !page.includes('SYNTHETIC DATA'))).toEqual([]);
    expect(pages[0]).toMatch(/4 plots in the statement, 4 left out/);
    const flagged = pages.filter((page) => page.includes('What each layer says'));
    expect(flagged.map((page) => /Plot (\S+) Farmer/.exec(page)[1])).toEqual(['felled', 'nicked']);
    expect(flagged[0]).toContain(results.features[2].properties.reason);
    expect(flagged[0]).toContain('count only what is inside');
    expect(flagged[1]).toContain('=Storm (damage) \\ <b>');
    expect(pages.join()).toMatch(/v7 – Made for a test/);
    expect(pages.join()).toContain(sha256(readFileSync(input)));
  });

  it('says so where the layers cannot be drawn', async () => {
    const resolve = (location) => (location.endsWith('loss.tif') ? new Uint8Array(9) : undefined);
    const made = await unpack(await statementPack(results, { ...options, resolve }));
    expect((await made.pages()).join()).toMatch(/could not be drawn/);
  });

  it('embeds a font for each script in the names, and spells out what none draws', async () => {
    const names = { Thai: 'สมชาย', SC: '王小明', Arabic: 'محمد', Devanagari: 'राजेश', Ethiopic: 'አበበ', Khmer: 'សុខ' };
    const plots = [...Object.values(names), 'Иван \u{13000}'].map((producer, index) =>
      plot(`p${index}`, polygon(ring(100, 20 * index + 10)), { producer }),
    );
    const made = await unpack(await statementPack(await check(plots, { layers, workers }), { workers }));
    for (const script of Object.keys(names))
      expect(Buffer.from(made.files['audit-trail.pdf']).includes(`+NotoSans${script}`), script).toBe(true);
    const text = (await made.pages()).join();
    expect(text.match(/\[U\+\w+\]/g)).toEqual(['[U+13000]']);
    expect(text).toMatch(/สมชาย.*王小明.*አበበ.*Иван/);
  });
});

describe('verify', () => {
  /** The pack with one file edited. With `rehash`, the manifest is made to fit. */
  function altered(path, edit, rehash = true) {
    const files = { ...pack.files, [path]: strToU8(edit(pack.files[path] ? pack.text(path) : '')) };
    const manifest = pack.json('manifest.json');
    for (const file of manifest.files)
      Object.assign(file, { size: files[file.path].length, sha256: sha256(files[file.path]) });
    if (rehash) files['manifest.json'] = strToU8(JSON.stringify(manifest));
    return zipSync(files, { level: 0 });
  }
  const differences = async (bytes, more) => {
    const found = await verify(bytes, { workers, ...more });
    expect(found.outcome).toBe('different');
    return found.differences;
  };

  it('passes a pack as it was made', async () => {
    expect(await verify(pack.bytes, { input, workers: 2 })).toMatchObject({
      outcome: 'verified',
      compared: 8,
      differences: [],
    });
  });

  it('finds a file that was edited, added or removed', async () => {
    expect(await differences(altered('audit-trail.pdf', () => 'x', false))).toMatchObject([
      { file: 'audit-trail.pdf' },
    ]);
    expect(await differences(altered('geolocation/more.geojson', () => '{}'))).toMatchObject([
      { file: 'geolocation/more.geojson' },
    ]);
    const rest = Object.entries(pack.files).filter(([path]) => path !== 'results.geojson');
    expect(await differences(zipSync(Object.fromEntries(rest)))).toMatchObject([{ file: 'results.geojson' }]);
  });

  it('finds a plot that was cleared by hand, though the hashes fit', async () => {
    const cleared = altered('results.geojson', (text) => text.replace('"critical"', '"no deforestation"'));
    expect(await differences(cleared)).toContainEqual(
      expect.objectContaining({ plotid: 'felled', field: 'deforestation_alert' }),
    );
  });

  it('finds an outline that was moved in the file for the EU, or in the input', async () => {
    const moved = (text) => text.replace('-5.984998', '-5.884998');
    expect(await differences(altered(pack.euPaths[0], moved))).toMatchObject([{ file: pack.euPaths[0] }]);
    expect(await differences(altered('input/plots.geojson', moved))).toMatchObject([{ file: 'input' }]);
  });

  it("finds that the user's copy of the input is another", async () => {
    expect(await differences(pack.bytes, { input: strToU8('other') })).toMatchObject([{ file: 'input' }]);
  });

  it('finds layers that now say otherwise, and concludes nothing from those that are gone', async () => {
    const folder = scratchFolder(onTestFinished);
    const newer = writeLandscape(folder, { alsoLost: (x, y) => x === 105 && y === 15 });
    expect(new Set((await differences(pack.bytes, { layers: newer.layers })).map(({ plotid }) => plotid))).toEqual(
      new Set(['007']),
    );
    rmSync(join(folder, 'loss.tif'));
    expect(await verify(pack.bytes, { layers: newer.layers, workers })).toMatchObject({
      outcome: 'inconclusive',
      differences: [],
    });
  });

  it('refuses what is no pack', async () => {
    await expect(verify(input)).rejects.toThrow(/plots.geojson.*zip/i);
    await expect(verify(pack.bytes.subarray(0, 5000))).rejects.toThrow(/cut short/);
    await expect(verify(zipSync({ a: strToU8('a') }))).rejects.toThrow(/no manifest.json/);
    const swapping = { ...pack.json('manifest.json'), run: { ...results.run, options: { axisOrder: 'lat-lon' } } };
    await expect(verify(altered('manifest.json', () => JSON.stringify(swapping), false))).rejects.toThrow(/axisOrder/);
    await expect(verify(altered('manifest.json', () => '{"format":2}', false))).rejects.toThrow(/update Plotproof/);
    await expect(verify(altered('manifest.json', () => '{"format":1}', false))).rejects.toThrow(/damaged/);
  });
});

it("keeps a supplier's messy table through its own mapping, and verifies", async () => {
  const rows = [
    'Parcelles 2026',
    'Réf;Qui;Y;X;Combien;Pays',
    '001;Aké Koné;6,994995;-5,984998;1,5;Côte d’Ivoire',
    '002;Aké Koné;6,985001;-5,985001;;',
    '003;Yao;nord;ouest;2;CI',
    '004;Yao;6,990001;-5,990001;deux;CI',
  ];
  const file = new File([rows.join('\r\n')], 'liste.csv');
  const mapping = { plotid: 'Réf', supplier_name: 'Qui', area: 'Combien', latitude: 'Y', longitude: 'X' };
  const screened = await check(file, { layers, workers, mapping });
  const made = await unpack(await statementPack(screened, { input: file, mapping, decideAll: EXCLUDE_ALL, workers }));
  expect(made.euFeatures().map(({ properties }) => properties)).toEqual([
    { ProducerName: 'Aké Koné', ProducerCountry: 'CI', ProductionPlace: '001', Area: 1.5 },
    { ProducerName: 'Aké Koné', ProducerCountry: 'CI', ProductionPlace: '002' },
  ]);
  expect(made.json('manifest.json').input).toMatchObject({ changed: 0, absent: 0 });
  expect(await verify(made.bytes, { workers })).toMatchObject({ outcome: 'verified', compared: 4, differences: [] });
});

it('shares a declared area among the points of a plot, though their circles overlap', async () => {
  const plots = [plot('pair', { type: 'MultiPoint', coordinates: [at(100, 100), at(103, 100)] }, { area_ha: 6 })];
  const file = strToU8(JSON.stringify({ type: 'FeatureCollection', features: plots }));
  const made = await unpack(await statementPack(await check(file, { layers, workers }), { input: file, workers }));
  expect(made.euFeatures().map(({ properties }) => properties.Area)).toEqual([3, 3]);
  expect(made.json('manifest.json').input.changed).toBe(0);
  expect((await verify(made.bytes, { workers })).differences).toEqual([]);
});

it('the further analyses reach the tables and the report, and are verified with their options', async () => {
  const stats = ['eudr_deforestation', 'luc_emissions', 'water'];
  const analysed = await check(input, { layers, workers, stats, discounting: 'equal' });
  const emitted = analysed.features[2].properties.luc_tco2e;
  const csv = await (await exportResults(analysed, { format: 'csv' })).text();
  expect(csv).toMatch(/,luc_tco2e,.*luc_tco2e_by_year\.2022.*null_reasons\.permanent_water_area/);
  expect(csv).toContain(`,${emitted},`);
  const made = await unpack(await statementPack(analysed, options));
  expect((await made.pages()).join()).toMatch(
    new RegExp(`Emissions of the loss ${emitted.toFixed(2)} t.*Permanent water Not known.*Option discounting equal`),
  );
  expect(await verify(made.bytes, { workers })).toMatchObject({ outcome: 'verified' });
});
