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
