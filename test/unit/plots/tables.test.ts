import { describe, expect, it } from 'vitest';
import { file, places, read } from '../../support/plots.js';

const HEADER = ['Code parcelle', 'Producteur', 'Superficie (ha)', 'Latitude', 'Longitude'];
const ROWS = [
  ['007', 'Coopérative Cœur d’Essai', '2.5', '6.123457', '-5.512341'],
  ['1E5', 'Ferme Nº 3, l’aînée', '1.25', '6.131279', '-5.498713'],
];
const EXPECTED = ROWS.map(([plotid, name, area, y, x]) => ({
  plotid,
  declaredArea: Number(area),
  properties: { Producteur: name },
  geometry: { type: 'Point', coordinates: [Number(x), Number(y)] },
}));
const saved = (separator: string, rows = [HEADER, ...ROWS], ending = '\n') =>
  rows
    .map((cells) => cells.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator) + ending)
    .join('');
const withCommas = ROWS.map((cells) => cells.map((cell) => cell.replace(/(\d)\./, '$1,')));
const WINDOWS: Record<string, number> = { œ: 0x9c, '’': 0x92 };
const MAC: Record<string, number> = { é: 0x8e, œ: 0xcf, '’': 0xd5, º: 0xbc, î: 0x94 };
const encoded = (text: string, table: Record<string, number>) =>
  Uint8Array.from(text, (c) => table[c] ?? c.charCodeAt(0));

describe('a table saved in another way gives the same plots', () => {
  it.each<[string, string | Uint8Array]>([
    ['commas', saved(',')],
    ['tabs', saved('\t')],
    ['bars', saved('|')],
    ['semicolons and decimal commas', saved(';', [HEADER, ...withCommas], '\r\n')],
    ['commas and quoted decimal commas', saved(',', [HEADER, ...withCommas])],
    ['old Mac line endings', saved(';', undefined, '\r')],
    ['no last line ending', saved(',').trimEnd()],
    ['a byte-order mark and a separator line', `\ufeffsep=;\n${saved(';')}`],
    ['spaces after separators', saved(',').replace(/,(?! )/g, ', ')],
    ['formulas that keep text', saved(';').replace('007', '="007"')],
    [
      'titles, gaps and a total',
      `Liste des parcelles;;\nPays : Côte d’Ivoire\n\n${saved(';', undefined, '\n;;\n')}TOTAL;;3.75;;\n`,
    ],
    ['a row of units', saved(';').replace('\n', '\n;;ha;-;-\n')],
    ['a Markdown fence', `\`\`\`csv\n${saved(',')}\`\`\`\n`],
    ['an empty first column', saved(';').replace(/^(?=.)/gm, ';')],
    ['a Markdown table', saved('|').replace(/^.+$/gm, '| $& |').replace('\n', '\n|---|---|---|---|---|\n')],
    [
      'lined-up columns',
      [HEADER, ...ROWS].map((cells) => `${cells.map((cell) => cell.padEnd(28)).join('')}\n`).join(''),
    ],
    ['UTF-16', Buffer.from(`\ufeff${saved('\t')}`, 'utf16le')],
    ['UTF-16, big-endian, without a mark', Buffer.from(saved('\t'), 'utf16le').swap16()],
    ['Windows-1252', encoded(saved(';'), WINDOWS)],
    ['Mac Roman', encoded(saved(';'), MAC)],
  ])('%s', async (_, content) => {
    expect((await read(file('plots.csv', content))).plots).toMatchObject(EXPECTED);
  });
});

describe('rows', () => {
  it('in equal rows out plus rows reported', async () => {
    const lines = [
      'Plots 2026',
      '',
      'id,lat,lon',
      'A,6.1234,-1.5',
      'B,,',
      '',
      'id,lat,lon',
      'C,x,-1.5',
      'Total plots,,',
      'Source: survey,,',
      'Total Agro,6.2,-1.6',
    ];
    const { plots, layers, warnings } = await read(`${lines.join('\n')}\n`);
    expect(plots.map((plot) => [plot.plotid, plot.error?.message.slice(0, 6)])).toEqual([
      ['A', undefined],
      ['B', 'Row 5:'],
      ['C', 'Row 8:'],
      ['Total Agro', undefined],
    ]);
    expect(layers[0].table.skipped.map(({ row, reason }) => `${row} ${reason}`).join()).toBe(
      '1 title,2 empty,3 header,6 empty,7 header,9 total,10 note',
    );
    expect(warnings).toEqual([expect.stringContaining('row 9, 10')]);
  });

  it('are not swallowed by a stray quote', async () => {
    const table =
      'id,name,lat,lon\nA,"Ama,6.1234,-1.5\nB,"Two\nlines",6.2,-1.6\nC,"Big" farm,6.3,-1.7\nD,"Yaw,6.4,-1.8\nE,Esi,6.5,-1.9\n';
    expect(await places(table)).toEqual([
      ['A', 'Row 2: A quotation mark is not closed.'],
      ['B', [-1.6, 6.2]],
      ['C', [-1.7, 6.3]],
      ['D', 'Row 5: A quotation mark is not closed.'],
      ['E', [-1.9, 6.5]],
    ]);
  });

  it('that a separator has shifted are reported, not misplaced', async () => {
    const [, shifted] = await places('id,name,area,lat,lon\nA,Ama,2,6.1234,-1.5\nB,Cocoa, Ltd,2.5,6.1,-1.5\n');
    expect(shifted).toEqual(['B', expect.stringMatching(/^Row 3: It has 6 cells/)]);
  });

  it('follow a header that comes again in another order', async () => {
    expect(await places('id,lat,lon\nA,6.1234,-1.5\nid,lon,lat\nB,-1.6,6.2\n')).toEqual([
      ['A', [-1.5, 6.1234]],
      ['B', [-1.6, 6.2]],
    ]);
    await expect(read('id,lat,lon\nA,6.1234,-1.5\ncode,X,Y\nB,-1.6,6.2\n')).rejects.toThrow(
      /row 3 starts a second table/,
    );
  });

  it('are all kept where there is no header', async () => {
    expect(await places('A,6.1234,-1.5123\nB,6.2234,-1.6123\n')).toEqual([
      ['A', [-1.5123, 6.1234]],
      ['B', [-1.6123, 6.2234]],
    ]);
    expect(
      await places('Plot 1,6.1,1.5\nPlot 2,6.2234,1.6123\nPlot 3,6.2234,1.6123\n', { axisOrder: 'lat-lon' }),
    ).toHaveLength(3);
    expect(await places('POINT(-1.5 6.1)\nPOINT(-1.6 6.2)\n')).toEqual([
      ['1', [-1.5, 6.1]],
      ['2', [-1.6, 6.2]],
    ]);
    expect(await places('6.1234, -1.5123\n6.2234, -1.6123\n')).toEqual([
      ['1', [-1.5123, 6.1234]],
      ['2', [-1.6123, 6.2234]],
    ]);
  });

  it('keep their line breaks and accents across the chunks of a large file', async () => {
    const rows = Array.from({ length: 9000 }, (_, at) => `${at},"${'é'.repeat(30)}\n${'x'.repeat(30)}",6.1234,-1.5\n`);
    const { plots } = await read(`id,note,lat,lon\n${rows.join('')}`);
    expect(plots.filter((plot, at) => plot.plotid === String(at) && plot.properties.note.length === 61)).toHaveLength(
      9000,
    );
  });
});

describe('columns', () => {
  it('are never lost, whatever their names', async () => {
    const { plots } = await read('id,note,note,,__proto__,lat,lon\nA,1,2,3,4,6.1234,-1.5\n');
    expect(plots[0].properties).toEqual({ note: '1', note_2: '2', column_4: '3', __proto___2: '4' });
  });

  it('may have a header of two rows', async () => {
    const { plots } = await read('Plot,Coordinates,,Area\n,Lat,Long,(acres)\nA,6.1234,-1.5,10\n');
    expect(plots).toMatchObject([
      { plotid: 'A', declaredArea: 4.0468564224, geometry: { coordinates: [-1.5, 6.1234] } },
    ]);
  });

  const VALUES = 'P-1;Ama Mensah;12 Market Road;Ghana;Cocoa;1500;2,5;1801;01/10/2025;25NLABCDEFG123;6,1234;-1,5123';
  const FIELDS =
    'plotid supplier_name address country commodity quantity area hs_code production_date dds_reference latitude longitude'.split(
      ' ',
    );

  it.each([
    'Plot ID;Farmer name;Address;Country of production;Commodity;Net weight (kg);Plot size (ha);HS code;Harvest date;DDS reference number;Latitude;Longitude',
    'N° de parcelle;Nom du planteur;Adresse;Pays;Produit;Quantité (kg);Superficie (ha);Code SH;Date de récolte;Référence DDR;Latitude;Longitude',
    'Código de parcela;Nombre del productor;Dirección;País;Cultivo;Cantidad (kg);Área (ha);Partida arancelaria;Fecha de cosecha;Referencia DDS;Latitud;Longitud',
    'Código do talhão;Nome do produtor;Endereço;País;Cultura;Quantidade (kg);Área (ha);NCM;Data da colheita;Referência DDS;Latitude;Longitude',
    'ID Lahan;Nama Petani;Alamat;Negara;Komoditas;Berat (kg);Luas (ha);Kode HS;Tanggal Panen;Nomor DDS;Lintang;Bujur',
    'Mã lô;Tên nông hộ;Địa chỉ;Quốc gia;Cây trồng;Sản lượng (kg);Diện tích (ha);Mã HS;Ngày thu hoạch;Số tham chiếu DDS;Vĩ độ;Kinh độ',
  ])('are mapped from %s', async (header) => {
    const { mapping } = await read(`${header}\n${VALUES}\n`);
    expect(FIELDS.map((field) => mapping[field]?.column)).toEqual(header.split(';'));
    expect(FIELDS.filter((field) => mapping[field].confidence < 0.7)).toEqual([]);
    expect([mapping.area.unit, mapping.quantity.unit]).toEqual(['ha', 'kg']);
  });

  it('are mapped from their values, with less confidence', async () => {
    const { mapping } = await read(
      'id,q1,q2,q3,destination,lat,lon\nA,Ghana,cacao,25NLABCDEFG123,France,6.1234,-1.5\n',
    );
    const guessed = (column: string) => ({ column, confidence: 0.65, source: 'values' });
    expect(mapping).toMatchObject({ country: guessed('q1'), commodity: guessed('q2'), dds_reference: guessed('q3') });
  });

  it('are not taken for a field that they only mention', async () => {
    const { mapping } = await read(
      'Farmer phone,National ID,Forest area,Area,lat,lon\n0244,GHA-1,2,Ashanti,6.1234,-1.5\n',
    );
    expect(Object.keys(mapping).sort()).toEqual(['latitude', 'longitude']);
  });

  it('take overrides, and refuse one that names no column', async () => {
    const table = 'id,other,farmer,lat,lon\nA,B,Ama,6.1234,-1.5\n';
    const { plots, mapping } = await read(table, { mapping: { plotid: 'OTHER', supplier_name: null } });
    expect([plots[0].plotid, mapping.plotid.source, mapping.supplier_name]).toEqual(['B', 'user', undefined]);
    await expect(read(table, { mapping: { plotid: 'missing' } })).rejects.toThrow(/no column "missing"/);
  });

  it('may hold addresses in place of coordinates, but not neither', async () => {
    const { plots } = await read('Mill name,Address\nNorth Mill,"12 Market Road, Kumasi"\n');
    expect(plots).toMatchObject([{ plotid: 'North Mill', error: { code: 'missing_geometry' } }]);
    await expect(read('id,farmer\nA,Ama\n')).rejects.toMatchObject({
      code: 'no_location',
      message: expect.stringMatching(/--column/),
    });
  });

  it('never give an area that has two readings', async () => {
    const table = 'id\tarea\twkt\nA\t1,250\tPOINT(-1.5 6.1)\n';
    expect((await read(table)).plots[0].error.message).toMatch(/--decimal/);
    expect((await read(table, { decimal: ',' })).plots[0].declaredArea).toBe(1.25);
  });

  it("do not let the coordinates' mark shrink square metres a thousandfold", async () => {
    const table = 'id\tarea (m2)\tlat\tlon\nA\t8.500\t12.666789\t108.037891\nB\t12000\t12.676789\t108.047891\n';
    const { plots } = await read(table);
    expect(plots[0].error.message).toMatch(/"8.500" can be read in two ways/);
    expect(plots[1].declaredArea).toBe(1.2);
    expect((await read(table, { decimal: ',' })).plots[0]).toMatchObject({
      declaredArea: 0.85,
      geometry: { coordinates: [108.037891, 12.666789] },
    });
  });
});

describe('text', () => {
  const TWO = [
    ['007', [-1.512341, 6.123457]],
    ['GH-2', [-1.6123, 6.2234]],
  ];

  it.each([
    ['single spaces', 'id lat lon\n007 6.123457 -1.512341\nGH-2 6.2234 -1.6123\n'],
    [
      'a form',
      'Supplier: Ama\n\nPlot ID: 007\nLatitude: 6.123457\nLongitude: -1.512341\n\nPlot ID: GH-2\nLatitude: 6.2234\nLongitude: -1.6123\n',
    ],
    ['a form on single lines', 'Plot: 007, GPS: 6.123457, -1.512341\nPlot: GH-2, GPS: 6.2234, -1.6123\n'],
    [
      'a letter',
      'Dear buyer,\n\nOur plot 007, of 2.5 ha, is at 6.123457 N, 1.512341 W.\nThe other, plot GH-2, lies at 6.2234 N 1.6123 W, by the river.\n\nRegards, Ama\n',
    ],
    ['a list', 'Plot 007 - Ama - 6.123457, -1.512341\nPlot GH-2 - Kofi - 6.2234, -1.6123\n'],
  ])('is read from %s', async (_, text) => {
    expect(await places(text)).toEqual(TWO);
  });

  it('joins an outline that is wrapped around its identifier', async () => {
    const lines = [
      'Plot  Coordinates (lat, lon)',
      '',
      '      6.1231, -1.5121; 6.1232, -',
      'A     1.5131; 6.1242,',
      '      -1.5131',
      '',
      'B     6.2234, -1.6123',
    ];
    const ring = [
      [-1.5121, 6.1231],
      [-1.5131, 6.1232],
      [-1.5131, 6.1242],
      [-1.5121, 6.1231],
    ];
    expect(await places(`${lines.join('\n')}\n`)).toEqual([
      ['A', [ring]],
      ['B', [-1.6123, 6.2234]],
    ]);
  });

  it('joins the lines under the name of a plot', async () => {
    const [[id, [ring]]] = await places('Corners of plot 12\n6.1231, -1.5121\n6.1232, -1.5131\n6.1242, -1.5131\n');
    expect([id, ring.length]).toEqual(['12', 4]);
  });

  it('does not take phone numbers and weights for plots, and says so', async () => {
    const letter =
      'Plot A1 lies at 6.123, 1.512.\nCall +62.812 3.456.\nWe sent 12.500, 13.750 kg.\nOur farm is at 6.223, 1.612.\n';
    const { plots, warnings } = await read(letter, { axisOrder: 'lat-lon' });
    expect(plots.map((plot) => plot.geometry.coordinates)).toEqual([
      [1.512, 6.123],
      [1.612, 6.223],
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('line 2 names no plot, so "+62.812 3.456"'),
      expect.stringContaining('line 3 names no plot, so "12.500, 13.750"'),
    ]);
  });

  it('is refused if it holds no location', async () => {
    await expect(read('Dear buyer,\nthe coordinates will follow.\n')).rejects.toMatchObject({ code: 'no_location' });
  });
});
