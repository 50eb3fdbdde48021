import { describe, expect, it } from 'vitest';
import { normalize } from '../../../src/plots/public.js';
import { file, places, read } from '../../support/plots.js';

const POINTS = [
  [-5.512341, 6.123457],
  [-5.532341, 6.133457],
  [-5.502341, 6.153457],
];
const PAIRS = POINTS.map(([x, y]) => `${y},${x}`);
const TRIANGLE = [[...POINTS, POINTS[0]]];
const SEPARATE = POINTS.map((point, at) => [`F1-${at + 1}`, point]);
const thrice = (headers) => [1, 2, 3].map((number) => headers.replaceAll('#', number)).join();
const table = (headers, cells = PAIRS) => `Farmer ID,${thrice(headers)}\nF1,${cells.join()}\n`;

describe('several plots in a row', () => {
  it.each([
    'Plot # Lat,Plot # Lon',
    'Latitude parcelle #,Longitude parcelle #',
    'Lat_kebun_#,Long_kebun_#',
    'Garden # Lat,Garden # Lon',
    'GPS Plot # Latitude,GPS Plot # Longitude',
    'Plot # Point Lat,Plot # Point Lon',
    'Plot No. # Lat,Plot No. # Lon',
    'Vĩ độ thửa đất #,Kinh độ thửa đất #',
    'plot[#]/latitude,plot[#]/longitude',
    'farm#Lat,farm#Lon',
  ])('are told by a word for a plot: %s', async (headers) => {
    expect(await places(table(headers))).toEqual(SEPARATE);
  });

  it.each([
    ['Lat#,Lon#,Area#', 1],
    ['P# Lat,P# Lon,P# ha', 1],
    ['Latitude,Longitude,Area', 1],
    ['Lat #,Lon #,Area (m2) #', 1e-4],
  ])('are told by an area each: %s', async (headers, hectares) => {
    const cells = PAIRS.map((pair, at) => `${pair},${at + 2}`);
    const { plots } = await read(table(headers, cells));
    expect(plots.map((plot) => [plot.plotid, plot.geometry.coordinates])).toEqual(SEPARATE);
    plots.forEach((plot, at) => expect(plot.declaredArea).toBeCloseTo((at + 2) * hectares, 9));
  });

  it.each([
    ['Plot A', 'Plot B', 'Plot C'],
    ['Kebun I', 'Kebun II', 'Kebun III'],
    ['1st plot', '2nd plot', '3rd plot'],
    ['1ère parcelle', '2ème parcelle', '3e parcelle'],
    ['', 'Plot 2', 'Plot 3'],
  ])('may be counted as "%s", "%s", "%s"', async (...labels) => {
    const headers = labels.map((label) => `${label} Lat,${label} Lon`);
    expect(await places(`Farmer ID,${headers.join()}\nF1,${PAIRS.join()}\n`)).toEqual(SEPARATE);
  });

  it('never take the location of the whole row', async () => {
    const outline = `"POLYGON((${TRIANGLE[0].map((point) => point.join(' ')).join()}))"`;
    const cells = `\nF1,${outline},${PAIRS[0]},${PAIRS[1]}\n`;
    const { plots, warnings } = await read(`Farmer ID,Polygon,Plot 1 Lat,Plot 1 Lon,Plot 2 Lat,Plot 2 Lon${cells}`);
    expect(plots.map((plot) => plot.geometry.coordinates)).toEqual(POINTS.slice(0, 2));
    expect(warnings).toContainEqual(expect.stringContaining('the locations in Polygon were not read'));
    for (const last of ['Plot 3 Lat,Plot 3 Lon', 'One,Two']) {
      await expect(read(`Farmer ID,Polygon,Plot 2 Lat,Plot 2 Lon,${last}${cells}`)).rejects.toThrow(
        /Polygon may hold the first/,
      );
    }
  });

  it('keep their own identifiers, as in tables side by side', async () => {
    const text = `${thrice('ID,Lat,Lon')}\n${PAIRS.map((pair, at) => `00${at},${pair}`).join()}\n`;
    expect(await places(text)).toEqual(POINTS.map((point, at) => [`00${at}`, point]));
  });

  it('may stand under a header of two rows', async () => {
    const text = `Farmer ID,${thrice('Plot #,')}\n,${thrice('Lat,Lon')}\nF1,${PAIRS.join()}\n`;
    expect(await places(text)).toEqual(SEPARATE);
  });

  it('may have outlines, in a cell or as corners', async () => {
    const moved = [TRIANGLE[0].map(([x, y]) => [x, Number((y + 1).toFixed(6))])];
    const expected = [
      ['F1-1', TRIANGLE],
      ['F1-2', moved],
    ];
    const wkt = [TRIANGLE, moved].map(([ring]) => `"POLYGON((${ring.map((point) => point.join(' ')).join()}))"`);
    expect(await places(`Farmer ID,Plot 1 WKT,Plot 2 WKT\nF1,${wkt.join()}\n`)).toEqual(expected);
    const headers = [1, 2].map((plot) => thrice(`Plot ${plot} Point # Lon,Plot ${plot} Point # Lat`));
    const corners = [TRIANGLE, moved].map(([ring]) => ring.slice(0, 3));
    expect(await places(`Farmer ID,${headers.join()}\nF1,${corners.join()}\n`)).toEqual(expected);
  });

  const REGISTER = [
    `Farmer ID,Farmer name,Phone 1,Phone 2,Total area (ha),Quantity (kg),${thrice('Plot # Lat,Plot # Lon,Plot # crop')}`,
    `F1,Synthetic One,01,02,9,900,${PAIRS[0]},cocoa,,,,${PAIRS[2]},coffee`,
    `F2,Synthetic Two,03,04,2,200,${PAIRS[1]},cocoa,0,0,,-,-,n/a`,
    `F3,Synthetic Three,05,,3,300,${PAIRS[0]},cocoa,,,rubber,east,west,`,
    'F4,Synthetic Four,,,1,100,,,,,,,,,',
    'Total of farmers,,,,15,1500,,,,,,,,,',
  ].join('\n');

  it('account for every row, and report a plot that has no place', async () => {
    const { normalized_geojson, metadata } = await normalize(file('register.csv', REGISTER));
    const found = normalized_geojson.features.map(({ properties: p }) => [p.plotid, p.commodity_type, !p.error]);
    expect(found).toEqual([
      ['F1-1', 'cocoa', true],
      ['F1-3', 'coffee', true],
      ['F2-1', 'cocoa', true],
      ['F3-1', 'cocoa', true],
      ['F3-2', 'rubber', false],
      ['F3-3', null, false],
      ['F4-1', null, false],
    ]);
    expect(metadata.reported_rows.map(({ row }) => row)).toEqual([4, 4, 5]);
    expect(metadata.sources[0]).toMatchObject({ rows_in: 6, rows_used: 4, feature_count: 7 });
  });

  it("share the row's columns, but not its totals, also when saved and read again", async () => {
    const once = (await normalize(file('register.csv', REGISTER))).normalized_geojson;
    for (const { features } of [once, (await normalize(once)).normalized_geojson]) {
      expect(features[1].properties).toMatchObject({
        supplier_name: 'Synthetic One',
        declared_area: null,
        eudr_payload: { product_quantity: null },
        metadata: { 'Phone 1': '01', 'Phone 2': '02', 'Total area (ha) per row': '9', 'Quantity (kg) per row': '900' },
      });
    }
  });

  it('take a mapping by the names without numbers, and one column by its own', async () => {
    const text = table('Plot # up,Plot # across');
    expect(await places(text, { mapping: { latitude: 'Plot up', longitude: 'Plot across' } })).toEqual(SEPARATE);
    const second = { latitude: 'Plot 2 up', longitude: 'Plot 2 across', plotid: 'Farmer ID' };
    expect(await places(text, { mapping: second })).toEqual([['F1', POINTS[1]]]);
  });

  it('keep the identifiers made for them among the columns to choose from', async () => {
    const text = table('Plot # Lat,Plot # Lon');
    expect(await places(text, { mapping: { plotid: 'plotid' } })).toEqual(SEPARATE);
    expect(await places(text, { mapping: { plotid: 'Farmer ID' } })).toEqual(POINTS.map((point) => ['F1', point]));
  });

  it('are refused where the rows are vertices', async () => {
    const rows = PAIRS.map((pair, at) => `${at + 1},${pair},${PAIRS[2 - at]}\n`).join('');
    const text = `Vertex,Plot 1 Lat,Plot 1 Lon,Plot 2 Lat,Plot 2 Lon\n${rows}`;
    await expect(read(text)).rejects.toThrow(/vertex numbers in Vertex/);
    expect(await places(text, { mapping: { vertex: null } })).toHaveLength(6);
  });
});

describe('numbered columns that may be corners', () => {
  it('are joined with a warning, unless their headers say corners', async () => {
    expect((await read(table('Lat#,Lon#'))).warnings).toEqual([expect.stringContaining('--numbered-columns plots')]);
    for (const headers of ['Corner # Lat,Corner # Lon', 'Plot point # Lat,Plot point # Lon']) {
      const { plots, warnings } = await read(table(headers));
      expect([plots.map((plot) => plot.geometry.coordinates), warnings]).toEqual([[TRIANGLE], []]);
    }
  });

  it('cost only its row where one cannot be read', async () => {
    const text = `${table('Lat#,Lon#')}F2,${PAIRS.with(1, 'n/a,-5.532341').join()}\n`;
    expect(await places(text)).toEqual([
      ['F1', TRIANGLE],
      ['F2', 'Row 3: Lat2 is empty.'],
    ]);
  });

  it.each([
    ['a word that is not known', table('Orchard # Lat,Orchard # Lon')],
    ['a plot that is not what is counted', table('Plot Lat #,Plot Lon #')],
    ['points far apart', table('Lat#,Lon#', PAIRS.with(2, '6.553457,-5.502341'))],
    ['rows of two points', table('Lat#,Lon#', PAIRS.with(2, ','))],
    ['only two numbers', `ID,Lat1,Lon1,Lat2,Lon2\nA,${PAIRS[0]},${PAIRS[1]}\n`],
  ])('are refused for %s', async (_, text) => {
    const message = expect.stringContaining('--numbered-columns plots');
    await expect(read(text)).rejects.toMatchObject({ code: 'ambiguous', message });
  });

  it.each(['Orchard # Lat,Orchard # Lon', 'Lat#,Lon#', 'Plot # Lat,Plot # Lon'])(
    'are settled by the option: %s',
    async (headers) => {
      expect(await places(table(headers), { numberedColumns: 'plots' })).toEqual(SEPARATE);
      expect(await places(table(headers), { numberedColumns: 'corners' })).toEqual([['F1', TRIANGLE]]);
    },
  );
});
