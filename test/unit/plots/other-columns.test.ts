// Columns that look like a plot's place, area or code, and are about something else.
import { describe, expect, it } from 'vitest';
import { places, read } from '../../support/plots.js';

const PAIRS = ['6.123457,-5.512341', '6.133457,-5.532341', '6.153457,-5.502341'];
const OUTLINE = '"POLYGON((-5.51 6.12,-5.511 6.12,-5.511 6.121,-5.51 6.12))"';

describe('a second location in a row', () => {
  it('is named in a warning, however far down it starts', async () => {
    const top = `ID,Latitude,Longitude,Home latitude,Home longitude\n${`A,${PAIRS[0]},,\n`.repeat(1100)}`;
    const { plots, warnings } = await read(`${top}B,${PAIRS[0]},${PAIRS[1]}\nC,${PAIRS[0]},${PAIRS[2]}\n`);
    expect(plots).toHaveLength(1102);
    expect(warnings).toEqual([expect.stringContaining('Home longitude and Home latitude were not read')]);
    expect((await read(`${top}B,${PAIRS[0]},${PAIRS[0]}\n`)).warnings).toEqual([]);
  });

  it.each(['Mill Lat,Mill Lon', 'Home Lat,Home Lon', 'Village lat,Village lon', 'Coop Lat,Coop Lon', 'GPS maison,'])(
    'does not stand in for a missing outline: %s',
    async (headers) => {
      const place = headers.endsWith(',') ? '"6.123457 N, 5.512341 W",' : PAIRS[0];
      const { plots, warnings } = await read(`ID,WKT,${headers}\nA,${OUTLINE},${place}\nB,,${place}\n`);
      expect(plots.map((plot) => plot.geometry?.type ?? plot.error.code)).toEqual(['Polygon', 'missing_geometry']);
      expect(warnings).toEqual([expect.stringContaining('were not read as plots')]);
    },
  );

  it("stands in for a missing outline if it is the plot's own point", async () => {
    const { plots } = await read(`ID,WKT,Lat,Lon\nA,${OUTLINE},${PAIRS[0]}\nB,,${PAIRS[1]}\n`);
    expect(plots.map((plot) => plot.geometry.type)).toEqual(['Polygon', 'Point']);
  });

  it("is a mill's own in a list of facilities", async () => {
    const text = `ID,WKT,Mill Lat,Mill Lon\nA,,${PAIRS[0]}\n`;
    expect(await places(text, { locationType: 'facility' })).toEqual([['A', [-5.512341, 6.123457]]]);
  });

  it("is no winner for being a mill's, under a clearer header", async () => {
    const text = `ID,Cocoa Lat,Cocoa Lon,Mill Lat,Mill Lon\nA,${PAIRS[0]},${PAIRS[1]}\n`;
    await expect(read(text)).rejects.toMatchObject({ code: 'ambiguous' });
  });

  it("does not stand in for a missing point if it is a mill's", async () => {
    const { plots } = await read(`ID,Lat,Lon,Mill Lat,Mill Lon\nA,${PAIRS[0]},${PAIRS[0]}\nB,,,${PAIRS[1]}\n`);
    expect(plots.map((plot) => plot.geometry?.type ?? plot.error.message)).toEqual([
      'Point',
      expect.stringMatching(/only location is in Mill Lon and Mill Lat/),
    ]);
  });

  it('is named in a warning if it is a point far from the outline', async () => {
    const rows = (...points) => `ID,WKT,Lat,Lon\n${points.map((point, at) => `P${at},${OUTLINE},${point}\n`).join('')}`;
    const { plots, warnings } = await read(rows('6.1203,-5.5107', '6.423457,-5.512341', '6.523457,-5.512341'));
    expect(plots.map((plot) => plot.geometry.type)).toEqual(['Polygon', 'Polygon', 'Polygon']);
    expect(warnings).toEqual([expect.stringMatching(/Lon and Lat .*-5.512341, 6.423457.* far from/)]);
    expect((await read(rows('6.1203,-5.5107', '6.1251,-5.5123', ','))).warnings).toEqual([]);
  });

  it('is refused if it is that of a plot', async () => {
    const text = `ID,Latitude,Longitude,Second plot latitude,Second plot longitude\nA,${PAIRS[0]},${PAIRS[1]}\n`;
    await expect(read(text)).rejects.toMatchObject({ code: 'ambiguous' });
  });
});

it.each(['Number of plots', 'No. of farms', 'Nombre de parcelles', 'Cantidad de parcelas', 'Jumlah kebun'])(
  'takes "%s" for neither an identifier nor a quantity',
  async (header) => {
    const { mapping } = await read(`Farmer ID,${header},Lat,Lon\nF1,2,${PAIRS[0]}\nF2,1,${PAIRS[1]}\n`);
    expect([mapping.plotid.column, mapping.quantity]).toEqual(['Farmer ID', undefined]);
  },
);

it.each(['Household', 'Village'])('reads the place of a %s only if the user names it', async (word) => {
  const text = `ID,${word} lat,${word} lon\nA,${PAIRS[0]}\n`;
  await expect(read(text)).rejects.toThrow(/homes or villages; .* --column latitude=NAME/);
  const mapping = { latitude: `${word} lat`, longitude: `${word} lon` };
  expect(await places(text, { mapping })).toEqual([['A', [-5.512341, 6.123457]]]);
});

describe("a table whose only location is a mill's", () => {
  const table = (first, owner = 'Mill') => `${first},${owner} Lat,${owner} Lon\nA,${PAIRS[0]}\n`;
  const READ = [['A', [-5.512341, 6.123457]]];

  it.each([
    ['Plot ID', 'Mill'],
    ['Farmer ID', 'Mill'],
    ['Kode kebun', 'PKS'],
    ['Farm code', 'Coop'],
  ])('is refused if it lists farms: %s, %s', async (first, owner) => {
    await expect(read(table(first, owner))).rejects.toThrow(/lists farms.* --column latitude=NAME.* --type facility/);
    const mapping = { latitude: `${owner} Lat`, longitude: `${owner} Lon` };
    expect(await places(table(first, owner), { mapping })).toEqual(READ);
    expect(await places(table(first, owner), { locationType: 'facility' })).toEqual(READ);
  });

  it('is read if it lists mills', async () => expect(await places(table('Mill ID'))).toEqual(READ));
});

describe('a column with one, two or three points in a cell', () => {
  const cells = [1, 2, 3].map((count) => PAIRS.slice(0, count).join('; '));
  const table = (header, rows = cells) => `ID,${header}\n${rows.map((cell, at) => `F${at},"${cell}"\n`).join('')}`;
  const kinds = async (text, options) =>
    (await read(text, { axisOrder: 'lat-lon', ...options })).plots.map((plot) => plot.error?.message ?? plot.geometry.type); // prettier-ignore

  it('is not taken for outlines', async () => {
    const doubt = expect.stringMatching(/points of several plots.* --column geometry=NAME/);
    expect(await kinds(table('GPS'))).toEqual(['Point', doubt, doubt]);
  });

  it('holds outlines if its header or the user says so', async () => {
    expect((await kinds(table('Boundary')))[2]).toBe('Polygon');
    expect((await kinds(table('GPS'), { mapping: { geometry: 'GPS' } }))[2]).toBe('Polygon');
  });

  it('holds outlines if pairs of points are rare among them', async () => {
    const found = await kinds(table('GPS', [...cells, ...Array(10).fill(cells[2])]));
    expect(found.filter((kind) => kind === 'Polygon')).toHaveLength(11);
  });
});

describe('the area of a point, which sets the circle that is screened', () => {
  const plotWith = async (header, cell) => (await read(`ID,${header},Lat,Lon\nA,${cell},${PAIRS[0]}\n`)).plots[0];

  it.each(['Household size', 'Taille du ménage', 'Bag size', 'Has farm', 'Trees/ha', 'Plants per ha', 'Fallow area'])(
    'is not "%s"',
    async (header) => expect((await plotWith(header, 1)).declaredArea).toBeNull(),
  );

  it.each([
    ['Area/ha', '2', 2],
    ['Has cacao', '2', 2],
    ['Area', '5 acres (2 ha)', 2.0234282112],
    ['Area', '5000 m2', 0.5],
  ])('is read from "%s" of %s', async (header, cell, hectares) => {
    expect((await plotWith(header, cell)).declaredArea).toBe(hectares);
  });

  it.each([
    ['Area', '2ha 50a'],
    ['Area (sq mi)', '0.01'],
    ['Area (feddan)', '3'],
    ["Area ('000 m2)", '25'],
    ['Diện tích (1000m2)', '25'],
  ])('is not guessed from "%s" of %s', async (header, cell) => {
    expect(await plotWith(header, cell)).toMatchObject({ declaredArea: null, error: { code: 'invalid_area' } });
  });
});
