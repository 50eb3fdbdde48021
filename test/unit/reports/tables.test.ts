import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import fc from 'fast-check';
import { deserialize } from 'flatgeobuf/geojson';
import Papa from 'papaparse';
import { describe, expect, it, onTestFinished } from 'vitest';
import { writeResults } from '../../../src/node/cli/results.js';
import { textTable } from '../../../src/node/cli/text-table.js';
import { DiskSpool } from '../../../src/node/disk-spool.js';
import { toBlob } from '../../../src/reports/bytes.js';
import { exportResults } from '../../../src/reports/public.js';
import { writeFeatures } from '../../../src/reports/tables/write.js';
import { scratchFolder } from '../../support/cli.js';

const point = { type: 'Point', coordinates: [1.5, 2.5] };
const row = (properties, geometry = point) => ({ type: 'Feature', properties, geometry });
const oneByOne = (list) => list.map((properties) => [row(properties)]);
const bytes = async (...args) => Buffer.from(await (await toBlob(writeFeatures(...args))).arrayBuffer());
const text = async (...args) => (await bytes(...args)).toString();

describe('CSV', () => {
  it('keeps a column that first appears in the last row, beside its relatives', async () => {
    const rows = [
      { plotid: 'a', loss: { 2023: 1 }, error: null, note: 'x,"y"\r\nz' },
      { plotid: 'b', loss: { 2021: 2, undated: 3 }, error: { code: 'hole' }, late: [1, 2] },
    ];
    expect(await text('csv', oneByOne(rows))).toBe(
      'plotid,loss.2021,loss.2023,loss.undated,error.code,note,late\r\n' +
        'a,,1,,,"x,""y""\r\nz",\r\n' +
        'b,2,,3,hole,,"[1,2]"\r\n',
    );
  });

  it('keeps apart properties whose flat names are the same', async () => {
    const csv = await text('csv', oneByOne([{ 'a.b': 1, a: { b: 2, B: 3 } }]));
    expect(csv).toBe('a.b,a.b_2,a.B_3\r\n1,2,3\r\n');
  });

  it('disarms formulas in cells and headings, and leaves numbers alone', async () => {
    const csv = await text(
      'csv',
      oneByOne([{ '=h': '=1+1', b: '+233', c: '-2+3', d: ' @x', e: -5, f: '007', g: '-5.2' }]),
    );
    expect(csv).toBe(`"'=h",b,c,d,e,f,g\r\n"'=1+1","'+233","'-2+3","' @x",-5,"007","-5.2"\r\n`);
  });

  it('marks the encoding only where it matters', async () => {
    expect(await text('csv', oneByOne([{ a: 'x' }, { a: 'é' }]))).toBe('\ufeffa\r\nx\r\né\r\n');
    expect(await text('csv', oneByOne([{ é: 'x' }]))).toBe('\ufeffé\r\nx\r\n');
  });

  it('adds the geometry when asked', async () => {
    const rows = [row({ a: 1 }), row({ a: 2 }, { type: 'Polygon', coordinates: 'broken' })];
    expect(await text('csv', [rows], { geometry: true })).toBe('a,wkt\r\n1,POINT (1.5 2.5)\r\n2,\r\n');
  });

  it('gives any text back to another parser, in any mix of columns', async () => {
    const value = fc.string({ unit: fc.constantFrom('a', 'é', '"', ',', '\n', '\r', ';', '0') }).map((s) => `v${s}`);
    const record = fc.record(
      { id: value, a: value, n: fc.record({ 1: value, 2: value }, { requiredKeys: [] }) },
      { requiredKeys: ['id'] },
    );
    await fc.assert(
      fc.asyncProperty(fc.array(record, { minLength: 1 }), async (rows) => {
        const csv = await text('csv', oneByOne(rows));
        const { data } = Papa.parse(csv, { header: true, skipEmptyLines: true, delimiter: ',', newline: '\r\n' });
        expect(data.map((r) => [r.id, r.a, r['n.1'], r['n.2']].map((cell) => cell || undefined))).toEqual(
          rows.map((r) => [r.id, r.a, r.n?.[1], r.n?.[2]]),
        );
      }),
    );
  });
});

describe('geometry', () => {
  const lazy = {
    type: 'Feature',
    properties: { plotid: '1' },
    get geometry() {
      throw new Error('the geometry was built');
    },
  };

  it.each(['csv', 'xlsx'])('is not touched by %s', async (format) => {
    expect((await bytes(format, [[lazy]])).length).toBeGreaterThan(0);
  });

  it('is taken as text where a feature offers that', async () => {
    const feature = Object.create(lazy, {
      [Symbol.for('plotproof.geometryJson')]: { value: () => JSON.stringify(point) },
    });
    expect(JSON.parse(await text('ndjson', [[feature]]))).toEqual(row({ plotid: '1' }));
  });
});

describe('GeoJSON', () => {
  it('is whole with empty chunks or no rows, and keeps the run', async () => {
    expect(JSON.parse(await text('geojson', [[]])).features).toEqual([]);
    const chunks = [[], [row({ n: 2n ** 60n })], [], [row({}, null)]];
    expect(JSON.parse(await text('geojson', chunks, { run: () => ({ from: '2021-01-01' }) }))).toEqual({
      type: 'FeatureCollection',
      features: [row({ n: '1152921504606846976' }), row({}, null)],
      run: { from: '2021-01-01' },
    });
  });
});

describe('XLSX', () => {
  const sheetOf = async (rows) => XLSX.read(await bytes('xlsx', oneByOne(rows))).Sheets.Results;

  it('keeps text as text and numbers as numbers', async () => {
    const properties = { a: '=1+1', b: '007', c: -5.25, d: true, e: ' <b>&\u0007_x0041_ 森\n' };
    const sheet = await sheetOf([properties]);
    expect(XLSX.utils.sheet_to_json(sheet)).toEqual([properties]);
    expect(sheet.A2.f).toBeUndefined();
  });

  it('continues text that is too long for a cell in the next column', async () => {
    const long = 'x'.repeat(40_000);
    const [read] = XLSX.utils.sheet_to_json(await sheetOf([{ a: long, b: 1 }]));
    expect([read.a.length, read['a (2)'].length, read.b]).toEqual([32_767, 7233, 1]);
  });

  it('refuses more columns than a sheet holds', async () => {
    const histogram = Object.fromEntries(Array.from({ length: 16_385 }, (_, index) => [index, 1]));
    await expect(sheetOf([{ histogram }])).rejects.toThrow(/XLSX holds 16384 columns.*16385/);
  });
});

it('FlatGeobuf types each column by all its rows', async () => {
  const file = await bytes(
    'fgb',
    oneByOne([
      { a: null, b: 1 },
      { a: 2.5, b: 'two', c: { d: false } },
    ]),
  );
  const read = [];
  for await (const { properties, geometry } of deserialize(new Uint8Array(file))) read.push(row(properties, geometry));
  expect(read).toEqual([row({ b: '1' }), row({ a: 2.5, b: 'two', 'c.d': false })]);
});

it.each(['csv', 'fgb'])('%s is the same when its rows wait on disk', async (format) => {
  const chunks = oneByOne(Array.from({ length: 50 }, (_, index) => ({ index, [`c${index % 7}`]: 'é' })));
  const spool = new DiskSpool(100);
  onTestFinished(() => spool.close());
  expect(await bytes(format, chunks, { spool })).toEqual(await bytes(format, chunks));
});

describe('exportResults', () => {
  it('takes a collection or a list, and names the media type', async () => {
    const blob = await exportResults({ features: [row({ a: 1 })] }, { format: 'csv' });
    expect([blob.type, await blob.text()]).toEqual(['text/csv', 'a\r\n1\r\n']);
    expect(await (await exportResults([row({ a: 1 })], { format: 'csv' })).text()).toBe('a\r\n1\r\n');
  });

  it('refuses what it cannot write, and stops when told to', async () => {
    await expect(exportResults([], { format: 'shp' })).rejects.toThrow(/"shp" is not one of/);
    await expect(exportResults('a.csv', { format: 'csv' })).rejects.toThrow(/expected a FeatureCollection/);
    const signal = AbortSignal.abort(new Error('stopped'));
    await expect(exportResults([row({})], { format: 'csv', signal })).rejects.toThrow('stopped');
  });
});

describe("a command's results", () => {
  it('go to a file in the format of its extension', async () => {
    const out = join(scratchFolder(onTestFinished), 'R.CSV');
    await writeResults(oneByOne([{ a: 1 }]), { out, columns: [] });
    expect(readFileSync(out, 'utf8')).toBe('a\r\n1\r\n');
  });

  it.each([
    ['r.txt', /names no output format/],
    ['absent/r.csv', /cannot be written/],
  ])('are not computed for %s', async (name, message) => {
    const folder = scratchFolder(onTestFinished);
    const chunks = { [Symbol.iterator]: () => expect.unreachable() };
    await expect(writeResults(chunks, { out: join(folder, name), columns: [] })).rejects.toThrow(message);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('line up on a terminal, without control characters', async () => {
    const rows = [
      { plotid: '森林', loss: { area: 0.000012345 } },
      { plotid: 'a\x1b[2Jb', loss: { area: 12.345678 } },
      { plotid: 'c', loss: null },
    ];
    expect(await (await toBlob(textTable(oneByOne(rows), ['plotid', 'loss.area']))).text()).toBe(
      'plotid  loss.area\n森林     0.000012\na [2Jb    12.3457\nc               -\n',
    );
  });
});
