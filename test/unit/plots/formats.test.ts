import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { gzipSync, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { polygonsOf } from '../../../src/geo/walk.js';
import { polygonOfRings } from '../../../src/plots/formats/rings.js';
import { scratchFolder } from '../../support/cli.js';
import { file, fixture, pdfOf, places, read, rounded } from '../../support/plots.js';
import { hasShared, shared } from '../../support/shared.js';

const TEXT = new TextDecoder().decode(fixture('plots.geojson'));
const { features } = JSON.parse(TEXT);
const SHAPEFILE = unzipSync(fixture('shapefile.zip'));
const refusal = (code: string, message: RegExp) => ({ code, message: expect.stringMatching(message) });

/** Formats differ in winding and altitude, so rings are compared as sets of vertices. */
const outline = (geometry) =>
  polygonsOf(geometry).map((rings) =>
    rings.map((ring) => [...new Set(ring.map(([x, y]) => rounded([x, y]).join()))].sort()),
  );

async function expectTheSample(input: unknown, options = {}) {
  const { plots, mapping } = await read(input, options);
  expect(
    plots.map(
      (plot) =>
        plot.error ?? [
          plot.plotid,
          plot.properties[mapping.supplier_name.column],
          plot.declaredArea,
          outline(plot.geometry),
        ],
    ),
  ).toEqual(features.map(({ properties, geometry }) => [...Object.values(properties), outline(geometry)]));
}

describe('the sample, as other programs save it', () => {
  it.each(
    'geojson fgb gpkg kml kmz csv xlsx ods parquet pdf'
      .split(' ')
      .map((type) => `plots.${type}`)
      .concat('shapefile.zip', 'geoarrow.parquet'),
  )('%s, told by its content', (name) => expectTheSample(file('upload.bin', fixture(name))));

  it.each('geojson fgb gpkg kml kmz xlsx parquet pdf'.split(' '))(
    'is refused as a %s file that is cut short',
    async (type) => {
      const bytes = fixture(`plots.${type}`);
      await expect(read(file('cut', bytes.subarray(0, bytes.length * 0.8)))).rejects.toMatchObject(
        refusal('invalid_file', /^cut/),
      );
    },
  );
});

describe('GeoJSON', () => {
  const lines = features.map((feature) => JSON.stringify(feature));

  it.each<[string, string | Uint8Array]>([
    [
      'indented, with Windows line endings',
      JSON.stringify({ type: 'FeatureCollection', features }, null, 2).replaceAll('\n', '\r\n'),
    ],
    ['in UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['a line each', lines.join('\n')],
    ['as a text sequence', lines.map((line) => `\x1e${line}\n`).join('')],
    ['as a list', `[${lines.join()}]`],
    ['with quoted numbers and a last comma', TEXT.replace(/-?\d+\.\d+/g, '"$&"').replace('}}\n]', '}},\n]')],
    ['gzipped', gzipSync(strToU8(TEXT))],
  ])('%s', (_, content) => expectTheSample(file('plots', content)));

  it('may be a bare geometry, Esri JSON or plain records', async () => {
    const expected = [['1', [-1.5, 6.1]]];
    expect(await places('{"type":"Point","coordinates":[-1.5,6.1]}\n')).toEqual(expected);
    expect(await places('{"features":[{"attributes":{},"geometry":{"x":-1.5,"y":6.1}}]}\n')).toEqual(expected);
    expect(await places('[{"lat":6.1,"lng":-1.5}]\n')).toEqual(expected);
  });

  it('finds a crs that follows the features', async () => {
    const feature = '{"type":"Feature","geometry":{"type":"Point","coordinates":[500000,0]}}';
    expect(
      await places(`{"features":[${feature}],\n"crs":{"type":"name","properties":{"name":"EPSG:32630"}}}`),
    ).toEqual([['1', [-3, 0]]]);
  });

  it('is refused if a second list of features would be lost', async () => {
    const text = `{"type":"FeatureCollection","features":[${lines[0]}],"features":[${lines[1]}]}\n`;
    await expect(read(text)).rejects.toMatchObject(refusal('invalid_file', /second list of "features"/));
  });

  it('keeps an identifier that is too long for a number', async () => {
    expect((await places('{"type":"Feature","properties":{"id":12345678901234567891},\n"geometry":null}'))[0][0]).toBe(
      '12345678901234567891',
    );
  });

  it('reports a broken line and reads the rest', async () => {
    const { plots } = await read(`${lines[0]}\n${lines[1].slice(0, 99)}\n${lines[1]}\n`);
    expect(plots.map((plot) => plot.error?.message.slice(0, 6) ?? plot.plotid)).toEqual(['007', 'Row 2:', 'GH-12']);
  });
});

describe('KML', () => {
  const KML = new TextDecoder().decode(fixture('plots.kml'));
  const placemark = (inner: string, before = '') => `${before}\n<kml><Placemark>${inner}</Placemark></kml>`;
  const POINT = '<Point><coordinates>-1.5,6.1</coordinates></Point>';

  it.each<[string, string | Uint8Array]>([
    ['in UTF-16', Buffer.from(`\ufeff${KML}`, 'utf16le')],
    [
      'in Latin-1',
      Buffer.from(KML.replace('utf-8', 'ISO-8859-1').replace('’', '&#x2019;').replace('œ', '&#339;'), 'latin1'),
    ],
    ['in UTF-8 that says it is Latin-1', KML.replace('utf-8', 'ISO-8859-1')],
    ['with prefixes', KML.replace(/<(\/?)(?=\w)/g, '<$1kml:')],
    ['with spaces after commas', KML.replace(/(\d),/g, '$1, ')],
    ['with a commented placemark', KML.replace('<Placemark', `<!-- <Placemark>${POINT}</Placemark> --><Placemark`)],
  ])('%s', (_, content) => expectTheSample(file('plots', content)));

  it('reads the table in a balloon', async () => {
    const { plots } = await read(
      placemark(
        `<name>A & B</name><description><![CDATA[<table><tr><td>Plot ID</td><td>007</td></tr></table>]]></description>${POINT}`,
      ),
    );
    expect(plots).toMatchObject([{ plotid: '007', properties: { name: 'A & B' } }]);
  });

  it('does not take the point that labels a polygon for land', async () => {
    const ring = '<Polygon><outerBoundaryIs><coordinates>-2,6 -1,6 -1,7 -2,6</coordinates></outerBoundaryIs></Polygon>';
    const { plots } = await read(placemark(`<MultiGeometry>${POINT}${ring}</MultiGeometry>`));
    expect(plots).toMatchObject([{ geometry: { type: 'Polygon' }, properties: { label_point: '-1.5,6.1' } }]);
  });

  it('reports a ring with a vertex that cannot be read', async () => {
    const { plots } = await read(KML.replace('-1.611128,', '-1.6111x8,'));
    expect(plots.map((plot) => plot.error?.code)).toEqual(['unreadable', undefined]);
  });

  it('expands no entity and follows no link', async () => {
    const doctype = '<?xml version="1.0"?><!DOCTYPE kml [<!ENTITY a "expanded"><!ENTITY b SYSTEM "plots.csv">]>';
    expect(await places(placemark(`<name>&a;&b;</name>${POINT}`, doctype))).toEqual([['&a;&b;', [-1.5, 6.1]]]);
    await expect(read('<kml>\n<NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>')).rejects.toThrow(
      /not fetched/,
    );
  });
});

describe('a shapefile', () => {
  const loose = (parts = SHAPEFILE) => Object.entries(parts).map(([name, bytes]) => file(name, bytes));
  const without = (name: string) => loose().filter((part) => part.name !== name);

  it('may be loose files, or a path with its files beside it', async () => {
    await expectTheSample(loose());
    const folder = scratchFolder(onTestFinished);
    for (const [name, bytes] of Object.entries(SHAPEFILE)) writeFileSync(join(folder, name), bytes);
    await expectTheSample(join(folder, 'plots.shp'));
  });

  it('needs no .cpg', () => expectTheSample(without('plots.cpg')));

  it('in metres needs a .prj or the option', async () => {
    await expect(read(without('plots.prj'))).rejects.toMatchObject(refusal('ambiguous', /\.prj.*--crs/));
    await expectTheSample(without('plots.prj'), { crs: 32630 });
  });

  it('on an old datum is shifted to WGS84, or refused if the datum is unknown', async () => {
    const wkt = (datum: string) =>
      `GEOGCS["GCS",DATUM["${datum}",SPHEROID["Clarke_1880_RGS",6378249.145,293.465]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`;
    const point = { type: 'Point', coordinates: [37.1, -0.6] };
    expect(await places(point, { crs: wkt('D_Arc_1960') })).toEqual(await places(point, { crs: 4210 }));
    expect(await places(point, { crs: 4210 })).not.toEqual(await places(point));
    await expect(read(point, { crs: wkt('D_Local') })).rejects.toThrow(/datum "D_Local" is not known/);
  });

  it('is refused if its parts do not match', async () => {
    const dbf = SHAPEFILE['plots.dbf'].with(4, 1);
    await expect(read(loose({ ...SHAPEFILE, 'plots.dbf': dbf }))).rejects.toThrow(/not the number of shapes/);
    await expect(read(without('plots.shp'))).rejects.toThrow(/\.shp file.*is missing/);
    await expect(read(file('plots.dbf', SHAPEFILE['plots.dbf']))).rejects.toThrow(/\.shp/);
  });

  it('loses no ring that is wound the wrong way', () => {
    const square = (x: number, size: number) => [
      [x, x],
      [x, x + size],
      [x + size, x + size],
      [x + size, x],
      [x, x],
    ];
    const [shell, hole, island, stray] = [square(0, 9), square(1, 5).reverse(), square(2, 1), square(20, 1).reverse()];
    expect(polygonOfRings([hole, shell, island, stray]).coordinates).toEqual([[shell, hole], [island], [stray]]);
  });
});

describe('a GeoPackage', () => {
  it('gives the one table that is named', async () => {
    expect((await read(fixture('plots.gpkg'), { sheet: 'utm' })).plots.map((plot) => plot.plotid)).toEqual(['GH-12']);
    await expect(read(fixture('plots.gpkg'), { sheet: 'other' })).rejects.toThrow(/it has: mercator, utm/);
  });
});

describe.each(['xlsx', 'biff8', 'xlml'] as const)('a workbook in %s', (bookType) => {
  function workbook(sheets: Record<string, unknown[][]>, merges: string[] = []) {
    const book = XLSX.utils.book_new();
    for (const [name, rows] of Object.entries(sheets)) {
      XLSX.utils.book_append_sheet(
        book,
        { ...XLSX.utils.aoa_to_sheet(rows), '!merges': merges.map(XLSX.utils.decode_range) },
        name,
      );
    }
    return file('book', XLSX.write(book, { type: 'array', bookType, bookSST: true }));
  }

  it('gives cells as they are meant, and never as they are rounded', async () => {
    const number = (v: number, z: string) => ({ t: 'n', v, z });
    const rows = [
      ['Plots'],
      [],
      ['Plot ID', 'Farmer', 'Harvest date', 'Lat', 'Lon'],
      [number(7, '000'), 'Ama & <Kofi>', number(45931, 'dd/mm/yyyy'), number(6.123457, '0.00'), -1.5],
      [12, null, null, 6.2, -1.6],
    ];
    expect((await read(workbook({ Plots: rows }, ['B4:B5']))).plots).toMatchObject([
      {
        plotid: '007',
        properties: { Farmer: 'Ama & <Kofi>', 'Harvest date': '2025-10-01' },
        geometry: { coordinates: [-1.5, 6.123457] },
      },
      { plotid: '12', properties: { Farmer: 'Ama & <Kofi>' } },
    ]);
  });

  it('reads every sheet with coordinates, and names the others', async () => {
    const book = workbook({
      Notes: [['Fill in the next sheet']],
      North: [
        ['id', 'lat', 'lon'],
        ['A', 6.1234, -1.5],
      ],
      Farmers: [
        ['name', 'village'],
        ['Ama', 'Obuasi'],
      ],
      South: [
        ['code', 'wkt'],
        ['B', 'POINT(-1.6 5.2)'],
        ['C', 'later'],
      ],
    });
    const { plots, warnings } = await read(book);
    expect(plots.map((plot) => plot.error?.message.slice(0, 6) ?? plot.plotid)).toEqual(['A', 'B', 'Row 3:']);
    expect(warnings).toEqual([expect.stringContaining('sheet Notes'), expect.stringContaining('sheet Farmers')]);
    expect((await read(book, { sheet: 'farmers' })).plots).toHaveLength(1);
  });
});

describe('a PDF', () => {
  it('may run over pages, with its header repeated and names wrapped', async () => {
    const pdf = await pdfOf((pdf) => {
      for (const page of [1, 2]) {
        if (page > 1) pdf.addPage();
        const rows = [
          ['Plot ID', 'Farmer', 'Village', 'Latitude', 'Longitude'],
          [`00${page}`, 'Synthetic Growers of the Upper Valley', '', '6.123457', `-1.${page}12341`],
        ];
        pdf.table({ data: rows, columnStyles: [60, 110, 80, 70, 70], defaultStyle: { padding: 5 } });
        pdf.text(`Page ${page} of 2`, 400, 480);
      }
    });
    expect((await read(pdf)).plots).toMatchObject(
      [1, 2].map((page) => ({
        plotid: `00${page}`,
        properties: { Farmer: 'Synthetic Growers of the Upper Valley' },
        geometry: { coordinates: [Number(`-1.${page}12341`), 6.123457] },
      })),
    );
  });

  it('without text is refused as a scan', async () => {
    await expect(read(await pdfOf((pdf) => pdf.rect(9, 9, 99, 99).fill()))).rejects.toMatchObject(
      refusal('no_location', /scan.*OCR/),
    );
  });
});

describe('an archive', () => {
  it('gives the plots of every file, and names the files without any', async () => {
    const zip = zipSync({
      'a/plots.csv': fixture('plots.csv'),
      'b.kmz': fixture('plots.kmz'),
      'read me.txt': strToU8('Hello'),
      '__MACOSX/._b.kmz': strToU8('x'),
    });
    const { plots, warnings } = await read(zip);
    expect([plots.length, warnings]).toEqual([4, [expect.stringContaining('read me.txt')]]);
    await expectTheSample(zip, { sheet: 'b.kmz' });
  });

  it('is refused if a byte has changed', async () => {
    const zip = zipSync({ 'plots.csv': fixture('plots.csv') }, { level: 0 });
    await expect(read(zip.with(100, zip[100] ^ 1))).rejects.toMatchObject(refusal('invalid_file', /damaged/));
  });
});

describe('limits', () => {
  it('refuse an archive by its stated size and by its depth', async () => {
    const zip = zipSync({ 'plots.csv': fixture('plots.csv') });
    new DataView(zip.buffer).setUint32(zip.length - 22 - 55 + 24, 4e9, true);
    await expect(read(zip)).rejects.toMatchObject(refusal('too_large', /unpacked bytes/));
    const nested = [1, 2, 3, 4].reduce((inner) => zipSync({ inner }), fixture('plots.csv'));
    await expect(read(nested)).rejects.toMatchObject(refusal('too_large', /archives within/));
  });

  it('refuse deep nesting, a huge file and too many columns', async () => {
    await expect(read(`${'['.repeat(1e5)}\n`)).rejects.toMatchObject(refusal('too_large', /nesting/));
    await expect(read(`<kml>\n${'<Folder>'.repeat(1e5)}`)).rejects.toMatchObject(refusal('too_large', /nesting/));
    await expect(read(`${'a,'.repeat(2e4)}\n`)).rejects.toMatchObject(refusal('too_large', /columns/));
    const huge = { name: 'huge', size: 2 ** 40, read: async () => strToU8('id,lat,lon\n') };
    await expect(read(huge)).rejects.toMatchObject(refusal('too_large', /bytes/));
  });

  it('report a plot with too many vertices', async () => {
    const { plots } = await read({ type: 'Polygon', coordinates: [new Array(2_000_001).fill([1, 2])] });
    expect(plots[0].error.message).toMatch(/over the limit/);
  });
});

it('stops when it is cancelled', async () => {
  const control = new AbortController();
  const options = { signal: control.signal, onProgress: () => control.abort(new Error('stop')) };
  await expect(read(fixture('plots.xlsx'), options)).rejects.toThrow(/^stop$/);
});

describe.skipIf(!hasShared)("the formats' own test files", () => {
  // The counts are ogrinfo's and pyarrow's.
  it.each([
    ['formats/codepage.zip', 2],
    ['formats/utf.zip', 2],
    ['formats/countries.fgb', 179],
    ['formats/poly00.fgb', 10],
    ['formats/unknown_feature_count.fgb', 1],
    ['formats/curvepolygon.gpkg', 1],
    ['formats/test_gpkg_nulls.gpkg', 4],
    ['formats/multigeometry.kmz', 1],
    ['formats/polygon.kml', 1],
    ['formats/simpledata.kml', 2],
    ['whisp/shapefile_example.shp', 6],
    ['whisp/geojson_example.geojson', 50],
    ['formats/data-multipolygon-encoding_wkb.parquet', 5, ['missing_geometry']],
    ['formats/example.parquet', 5],
  ])('%s has %i features', async (name, count, faults = []) => {
    const { plots } = await read(shared('data', name));
    expect([plots.length, [...new Set(plots.flatMap((plot) => plot.error?.code ?? []))]]).toEqual([count, faults]);
  });
});
