import { describe, expect, it } from 'vitest';
import { places, read } from '../../support/plots.js';

const POINT = [-1.512341, 6.123457];
const RING = [POINT, [-1.511128, 6.123564], [-1.51097, 6.124586], POINT];
const inCell = (cell: string, header = 'Location') => `id,${header}\nA,"${cell.replaceAll('"', '""')}"\n`;
const each = (write: (x: number, y: number) => string, between: string) =>
  RING.map(([x, y]) => write(x, y)).join(between);

describe('a point in two columns', () => {
  it.each([
    ['lat;lon', '6,123457;-1,512341'],
    ['Latitude;Longitude', '6.123457°;−1.512341°'],
    ['Latitude;Longitude', '6.123457 N;1.512341 W'],
    ['Latitude;Longitude', 'N6.123457;W1.512341'],
    ['Latitude;Longitude', "'6.123457;'-1.512341"],
    ['Latitud;Longitud', `6°07'24.445"N;1°30'44.428"O`],
    ['Latitude;Longitude', '6º 7’ 24,445” N;1º 30’ 44,428” W'],
    ['Latitude;Longitude', "6°7'24.445'';-1°30'44.428''"],
    ['Latitude;Longitude', '6 07 24.445 N;1 30 44.428 W'],
    ['Latitude;Longitude', '6:07:24.445;-1:30:44.428'],
    ['Latitude;Longitude', '6d07m24.445sN;1d30m44.428sW'],
    ['Latitude;Longitude', "N 06°07.40742';W 001°30.74046'"],
    ['Lintang;Bujur', `6°07'24.445" LU;1°30'44.428" BB`],
    ['Vĩ độ;Kinh độ', '6,123457;-1,512341'],
    ['Latitude;Longitude', '1.512341 W;6.123457 N'],
    ['Latitude (N);Longitude (W)', '6.123457;1.512341'],
    ['Latitud Norte;Longitud Oeste', '6.123457;1.512341'],
    ['Latitude (N/S);Longitude (E/W)', '6.123457;-1.512341'],
    ['Lat;N/S;Long;E/W', '6.123457;N;1.512341;W'],
    ['Lat deg;Lat min;Lat sec;Lon deg;Lon min;Lon sec', '6;7;24.445;-1;30;44.428'],
    ['X;Y', '-1.512341;6.123457'],
    ['Latitude;Longitude', '6.123457;(1.512341)'],
    ['Latitude (e.g. 6.1234);Longitude (decimal degrees with at least six digits)', '6.123457;-1.512341'],
    ['Easting;Northing;EPSG;Lat;Lon', '664600;677100;32630;6.123457;-1.512341'],
    ['POINT_X;POINT_Y', '-1.512341;6.123457'],
    ['gps;_gps_latitude;_gps_longitude;_gps_altitude', '6.123457 -1.512341 112 4;6.123457;-1.512341;112'],
    ['Enlem;Boylam', '6.123457;-1.512341'],
  ])('%s: %s', async (header, cells) => {
    expect(await places(`id;${header}\nA;${cells}\n`)).toEqual([['A', POINT]]);
  });

  it('keeps the sign of an angle under one degree', async () => {
    expect(await places(`id,lat,lon\nA,-0°30'00,-0°15'00\n`)).toEqual([['A', [-0.25, -0.5]]]);
  });

  it.each(['6.12x', `6°61'00"N`, '6.1.2', '12 janv.'])('reports %s with its row', async (cell) => {
    const [, [id, message]] = await places(`id;lat;lon\nA;6.1234;-1.5\nB;${cell};-1.5\n`);
    expect([id, message]).toEqual(['B', expect.stringMatching(/^Row 3: .* in lat is not a coordinate/)]);
  });
});

describe('a location in one cell', () => {
  it.each([
    '6.123457, -1.512341',
    '-1.512341 6.123457',
    '(6.123457;-1.512341)',
    '6,123457; -1,512341',
    '6,123457,-1,512341',
    '6.123457 -1.512341 112.4 3.9',
    `6°07'24.445"N 1°30'44.428"W`,
    `W 1°30'44.428", N 6°07'24.445"`,
    '6.123457° N, 1.512341° W',
    'N6.123457 W1.512341',
    'Lat: 6.123457, Long: -1.512341',
    'Lat 6.123457 N Lon 1.512341 W',
    '{"lng": -1.512341, "lat": 6.123457}',
    'https://maps.example/?q=6.123457,-1.512341',
    'point(-1.512341 6.123457)',
    'SRID=4326;POINT M (-1.512341 6.123457 9)',
    '{"type":"Point","coordinates":[-1.512341,6.123457]}',
    "{'type': 'Point', 'coordinates': (-1.512341, 6.123457)}",
  ])('%s', async (cell) => {
    expect(await places(inCell(cell))).toEqual([['A', POINT]]);
  });

  it.each([
    `POLYGON((${each((x, y) => `${x} ${y}`, ',\n')}))`,
    each((x, y) => `${y} ${x} 0 0`, ';'),
    each((x, y) => `${x},${y},0`, ' '),
    each((x, y) => `${x} ${y}`, ', '),
    each((x, y) => `${y}, ${x}`, '\n'),
    each((x, y) => `${y}, ${x}`, ', '),
    each((x, y) => `${y},${x}`, '|'),
    each((x, y) => `${y} ${x}`.replaceAll('.', ','), '; '),
    each((x, y) => `${y}N ${-x}W`, ' / '),
    RING.slice(0, 3)
      .map(([x, y], at) => `P${at + 1}: ${y}, ${x}`)
      .join('; '),
    JSON.stringify(RING),
    JSON.stringify([RING]),
    JSON.stringify(RING.map(([lng, lat]) => ({ lat, lng }))),
    JSON.stringify({ type: 'Feature', properties: {}, geometry: { type: 'Polygon', coordinates: [RING] } }),
  ])('%s', async (cell) => {
    expect(await places(inCell(cell, 'anything'))).toEqual([['A', [RING]]]);
  });

  it.each([
    'POLYGON((-1.5 6.1, -1.4 6.1, -1.4 6.2',
    'POLYGON((-1.5 6.1, -1.4x 6.1, -1.4 6.2, -1.5 6.1))',
    'POINT(-1.5 6.1) POINT(-1.4 6.2)',
    'POLYGON((-1.5 6.1, -1.4 6.1 234, -1.4 6.2, -1.5 6.1))',
    '6.1234 - 1.5123',
    '6.1231 -1.5121; 6.1232; 6.1233 -1.5123; 6.1234',
    '6.1231, -1.5121\n6.1232\n6.1233, -1.5123\n6.1234',
    '[(6.1231, -1.5121), (6.1232, -1.5122), (6.1233, -1.5',
    '((-1.5 6.1, -1.4 6.1, -1.4 6.2), (-1.3 6.1, -1.2 6.1, -1.2 6.2))',
    '0103000000010000000400000089997D1E',
  ])('reads no part of %s', async (cell) => {
    const { plots } = await read(`${inCell('POINT(-1.5 6.1)', 'geometry')}B,"${cell}"\n`, { axisOrder: 'lon-lat' });
    expect(plots[1]).toMatchObject({ geometry: null, error: { code: 'unreadable' }, properties: { geometry: cell } });
  });

  it('reads WKT that was saved without quotes', async () => {
    const wkt = `POLYGON ((${each((x, y) => `${x} ${y}`, ', ')}))`;
    expect(await places(`id,wkt,farmer\nA,${wkt},Ama\n`)).toEqual([['A', [RING]]]);
  });
});

describe('axis order', () => {
  const UGANDA = '0.512341, 32.123457';

  it('is refused where both readings are on land', async () => {
    await expect(read(inCell(UGANDA))).rejects.toMatchObject({
      code: 'ambiguous',
      message: expect.stringMatching(/--axis-order/),
    });
  });

  it('follows the option, the header or the country', async () => {
    const expected = [['A', [32.123457, 0.512341]]];
    expect(await places(inCell(UGANDA), { axisOrder: 'lat-lon' })).toEqual(expected);
    expect(await places(inCell(UGANDA, 'GPS (lat/long)'))).toEqual(expected);
    expect(await places(inCell(UGANDA, 'latlon'))).toEqual(expected);
    expect(await places(`id;gps;country\nA;${UGANDA};Uganda\n`)).toEqual(expected);
    expect(await places(inCell(UGANDA, 'lon_lat'))).toEqual([['A', [0.512341, 32.123457]]]);
  });

  it('says when the sea decided it', async () => {
    expect((await read(inCell('6.123457, -1.512341'))).warnings).toEqual([
      expect.stringMatching(/latitude.*first.*sea/),
    ]);
  });
});

describe('metres', () => {
  // From gdaltransform, for EPSG:32630 and EPSG:32748.
  const [NORTH, SOUTH] = [
    [-3, 6.332861],
    [105, -4.523563],
  ];

  it.each([
    ['Easting;Northing;Zone', '500000;700000;30N', NORTH],
    ['Este;Norte;Zona UTM', '500.000;700.000;30', NORTH],
    ['X;Y;Fuso', '500 000,0;9 500 000,0;48 S', SOUTH],
    ['X;Y;Zone', '500000;9500000;48M', SOUTH],
    ['X;Y;Zone;Hemisphere', '500000;9500000;48;S', SOUTH],
    ['X (UTM 30N);Y (UTM 30N)', '500000;700000', NORTH],
    ['X;Y;EPSG', '500000;9500000;32748', SOUTH],
    ['UTM', '30N 500000 700000', NORTH],
    ['Coordinates', '48 M 500000 m E, 9500000 m S', SOUTH],
  ])('%s: %s', async (header, cells, expected) => {
    expect(await places(`id;${header}\nA;${cells}\n`)).toEqual([['A', expected]]);
  });

  it('are refused without a system, and read with one', async () => {
    const table = 'id,x,y\nA,500000,700000\n';
    await expect(read(table)).rejects.toMatchObject({ code: 'ambiguous', message: expect.stringMatching(/--crs/) });
    expect(await places(table, { crs: 'EPSG:32630' })).toEqual([['A', NORTH]]);
  });

  it('are reported in another datum or an unknown system, and not placed by the zone of a district', async () => {
    expect((await places('id,x,y,zone,datum\nA,500000,1400000,48N,VN-2000\n'))[0][1]).toMatch(/VN-2000.*--crs/);
    const [unknown, known] = await places('id,x,y,epsg\nA,500000,700000,99999\nB,500000,700000,32630\n');
    expect([unknown[1], known[1]]).toEqual([expect.stringMatching(/^Row 2: EPSG:99999/), NORTH]);
    await expect(read('Farms of zone 3\nid,x,y\nA,500000,700000\n')).rejects.toThrow(/--crs/);
  });

  it('are not made of degrees', async () => {
    await expect(read('id,x,y\nA,-1.512341,6.123457\n', { crs: 32630 })).rejects.toThrow(/seem to be degrees/);
  });

  it('are reported where the hemisphere is open', async () => {
    expect((await places('id,x,y,zone\nA,500000,7000000,22\n'))[0][1]).toMatch(/north or south/);
  });
});

describe('several location columns', () => {
  const wkt = (shift: number) => `"POLYGON((${each((x, y) => `${x + shift} ${y}`, ',')}))"`;

  it('takes the outline, and the point where there is none', async () => {
    const table = `id,lat,lon,polygon\nA,6.2,-1.6,${wkt(0)}\nB,6.2,-1.6,\nC,6.2,-1.6,POLYGON((\n`;
    expect(await places(table)).toEqual([
      ['A', [RING]],
      ['B', [-1.6, 6.2]],
      ['C', expect.stringMatching(/^Row 4/)],
    ]);
  });

  it('takes an outline that comes after many points', async () => {
    const table = `id,lat,lon,wkt\n${'A,6.2,-1.6,POINT(-1.6 6.2)\n'.repeat(60)}B,6.2,-1.6,${wkt(0)}\n`;
    expect((await places(table)).at(-1)).toEqual(['B', [RING]]);
  });

  it('refuses two that differ, until one is named', async () => {
    const table = `id,boundary_2023,boundary_2024\nA,${wkt(1)},${wkt(0)}\n`;
    await expect(read(table)).rejects.toMatchObject({
      code: 'ambiguous',
      message: expect.stringMatching(/--column geometry=/),
    });
    expect(await places(table, { mapping: { geometry: 'boundary_2024' } })).toEqual([['A', [RING]]]);
    const points = 'id,farm lat,farm lon,mill lat,mill lon\nA,6.1234,-1.5,6.3,-1.7\n';
    await expect(read(points)).rejects.toMatchObject({
      code: 'ambiguous',
      message: expect.stringMatching(/--column latitude=/),
    });
  });

  it('joins numbered corners', async () => {
    const cells = RING.slice(0, 3).map(([x, y]) => `${y},${x}`);
    expect(await places(`id,lat1,lon1,lat2,lon2,lat3,lon3,lat4,lon4\nA,${cells.join()},,\n`)).toEqual([['A', [RING]]]);
    const quoted = cells.map((cell) => `"${cell}"`);
    expect(await places(`id,Point 1,Point 2,Point 3\nA,${quoted.join()}\n`)).toEqual([['A', [RING]]]);
  });
});

describe('one row for each vertex', () => {
  const rows = (write: (at: number, place: string) => string) =>
    RING.slice(0, 3).map(([x, y], at) => write(at + 1, `${y},${x}`));
  const table = (header: string, lines: string[]) => `${header},lat,lon\n${lines.join('\n')}\n`;
  const both = [
    ['A', [RING]],
    ['B', [RING]],
  ];

  it('orders rows by their number, wherever they are', async () => {
    const lines = [...rows((at, place) => `B,${at},${place}`), ...rows((at, place) => `A,${at},${place}`)];
    const { records } = await read(table('plot,vertex', lines));
    expect(records.map((record) => record.rowCount)).toEqual([3, 3]);
    expect(
      await places(
        table(
          'plot,vertex',
          [5, 0, 3, 2, 4, 1].map((at) => lines[at]),
        ),
      ),
    ).toEqual(both);
  });

  it('carries an identifier down its empty cells', async () => {
    const lines = ['A', 'B'].flatMap((id) => rows((at, place) => `${at === 1 ? id : ''},${place}`));
    expect(await places(table('plot id', lines))).toEqual(both);
  });

  it('tells plots of one number apart by their farmer, and keeps columns that vary', async () => {
    const lines = ['Ama', 'Kofi'].flatMap((farmer) => rows((at, place) => `${farmer},1,${at},${at + 2},${place}`));
    const { plots } = await read(table('farmer,plot no,point,accuracy', lines));
    expect(plots.map((plot) => plot.properties)).toEqual(
      ['Ama', 'Kofi'].map((farmer) => ({ farmer, accuracy: ['3', '4', '5'] })),
    );
  });

  it('leaves the points of one farmer, or with areas of their own, as points', async () => {
    expect(
      await places(
        table(
          'farmer id',
          rows((_, place) => `F1,${place}`),
        ),
      ),
    ).toHaveLength(3);
    expect(
      await places(
        table(
          'plot id,area',
          rows((at, place) => `A,${at},${place}`),
        ),
      ),
    ).toHaveLength(3);
    expect(
      await places(
        table(
          'point no',
          rows((at, place) => `${at},${place}`),
        ),
      ),
    ).toHaveLength(3);
    expect(
      await places(
        table(
          'plot id',
          rows((_, place) => `A,${place}`),
        ),
        { mapping: { vertex: null } },
      ),
    ).toHaveLength(3);
  });

  it('never draws an outline without one of its vertices', async () => {
    const lines = [...rows((at, place) => `A,${at},${place}`), 'A,4,6.1x,-1.5'];
    expect(await places(table('plot,vertex', lines))).toEqual([['A', expect.stringMatching(/^Row 5: "6.1x"/)]]);
  });
});
