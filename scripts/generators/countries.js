// Writes each country's codes, names and outlines, from country-coder, Natural Earth and the runtime's locale data.
import { readFileSync, writeFileSync } from 'node:fs';
import { borders, feature } from '@rapideditor/country-coder';
import { feature as fromTopology } from 'topojson-client';

export const inputs = ['node_modules/@rapideditor/country-coder/package.json', 'node_modules/world-atlas/package.json'];

const LANGUAGES = ['en', 'fr', 'es', 'pt', 'pt-PT', 'id', 'ms', 'vi', 'de', 'nl', 'it', 'th', 'sw', 'zh'];
/** The source draws who controls a place. The EU goes by whom it belongs to. */
const RECOGNISED = { Crimea: 'UA', 'Northern Cyprus': 'CY' };

/** The grid on which two maps are compared, in degrees. */
const CELL = 0.125;
const [COLUMNS, ROWS] = [360 / CELL, 180 / CELL];

const isCountry = (properties) => properties.isoStatus === 'official' || properties.iso1A2 === 'XK';

/** The code of the smallest country or territory that an outline is part of. */
function ownerOf(properties) {
  if (isCountry(properties)) return properties.iso1A2;
  const territory = properties.groups
    .map((id) => feature(id).properties)
    .find((group) => isCountry(group) && group.iso1A2 !== properties.country);
  return RECOGNISED[properties.nameEn] ?? territory?.iso1A2 ?? properties.country;
}

/** The country at the middle of each cell of a grid, row by row from the south-west. */
function rasterize(outlines) {
  const cells = new Array(COLUMNS * ROWS);
  for (const { code, rings } of outlines) {
    const crossings = {};
    for (const ring of rings) {
      for (let at = 0; at + 2 < ring.length; at += 2) {
        const [x0, y0, x1, y1] = ring.slice(at, at + 4).map((value, i) => (value + (i % 2 ? 90 : 180)) / CELL - 0.5);
        for (let row = Math.ceil(Math.min(y0, y1)); row < Math.max(y0, y1); row++) {
          (crossings[row] ??= []).push(Math.ceil(x0 + ((row - y0) * (x1 - x0)) / (y1 - y0)));
        }
      }
    }
    for (const [row, columns] of Object.entries(crossings)) {
      columns.sort((a, b) => a - b);
      for (let i = 0; i < columns.length; i += 2)
        cells.fill(code, row * COLUMNS + columns[i], row * COLUMNS + columns[i + 1]);
    }
  }
  return cells;
}

/**
 * Strips of land that Natural Earth gives to a country that the outlines have nowhere near. Along the Ubangi, for one,
 * the outlines are 100 km off. A plot in such a strip may be in either country.
 */
function secondOpinions(outlines, countries) {
  const topology = JSON.parse(readFileSync('node_modules/world-atlas/countries-10m.json', 'utf8'));
  const wraps = (ring) => ring.some(([x], i) => i > 0 && Math.abs(x - ring[i - 1][0]) > 180);
  const atlas = fromTopology(topology, topology.objects.countries).features.map(({ id, geometry }) => ({
    code: id && feature(id)?.properties.iso1A2,
    rings: geometry.coordinates
      .flat(geometry.type === 'Polygon' ? 0 : 1)
      .filter((ring) => !wraps(ring))
      .map((ring) => ring.flat()),
  }));
  const [ours, theirs] = [
    rasterize(outlines),
    rasterize(atlas.filter(({ code }) => code in countries && code !== 'AQ')),
  ];
  const doubted = (cell) =>
    theirs[cell] &&
    countries[ours[cell]]?.partOf !== theirs[cell] &&
    [0, -1, 1, -COLUMNS, COLUMNS].every((step) => ours[cell + step] !== theirs[cell]);
  const strips = [];
  for (let cell = 0; cell < theirs.length; cell++) {
    if (!doubted(cell)) continue;
    const [first, code] = [cell, theirs[cell]];
    while (doubted(cell + 1) && theirs[cell + 1] === code && (cell + 1) % COLUMNS > 0) cell++;
    const [west, south] = [(first % COLUMNS) * CELL - 180, Math.floor(first / COLUMNS) * CELL - 90];
    const [east, north] = [west + (cell + 1 - first) * CELL, south + CELL];
    strips.push({ code, rings: [[west, south, east, south, east, north, west, north, west, south]] });
  }
  return strips;
}

export function generate() {
  const translators = LANGUAGES.map((language) => new Intl.DisplayNames(language, { type: 'region' }));
  const countries = {};
  for (const { properties } of borders.features.filter(({ properties }) => isCountry(properties))) {
    const { iso1A2: code, iso1A3, iso1N3, nameEn, country, groups } = properties;
    const names = translators.map((translator) => translator.of(code));
    countries[code] = {
      name: names[0].replaceAll('’', "'"),
      spellings: [...new Set([code, iso1A3, iso1N3, nameEn, ...names])].filter(Boolean),
      partOf: country,
      inUnitedNations: !country && groups.includes('UN'),
    };
  }
  // Nothing is grown in Antarctica, but much of South America lands there when its axes are swapped.
  const outlines = borders.features
    .filter(({ geometry, properties }) => geometry && ownerOf(properties) && properties.iso1A2 !== 'AQ')
    .map(({ geometry, properties }) => ({
      code: ownerOf(properties),
      rings: geometry.coordinates.flat().map((ring) => ring.flat().map((degrees) => Number(degrees.toFixed(4)))),
    }));
  writeFileSync('generated/countries.txt', JSON.stringify(countries));
  writeFileSync('generated/outlines.txt', JSON.stringify([...outlines, ...secondOpinions(outlines, countries)]));
}
