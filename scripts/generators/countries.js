// Writes each country's codes, names and outlines, from country-coder and the runtime's locale data.
import { writeFileSync } from 'node:fs';
import { borders, feature } from '@rapideditor/country-coder';

export const inputs = ['node_modules/@rapideditor/country-coder/package.json'];

const LANGUAGES = ['en', 'fr', 'es', 'pt', 'pt-PT', 'id', 'ms', 'vi', 'de', 'nl', 'it', 'th', 'sw', 'zh'];
/** The source draws who controls a place. The EU goes by whom it belongs to. */
const RECOGNISED = { Crimea: 'UA', 'Northern Cyprus': 'CY' };

const isCountry = (properties) => properties.isoStatus === 'official' || properties.iso1A2 === 'XK';

/** The code of the smallest country or territory that an outline is part of. */
function ownerOf(properties) {
  if (isCountry(properties)) return properties.iso1A2;
  const territory = properties.groups
    .map((id) => feature(id).properties)
    .find((group) => isCountry(group) && group.iso1A2 !== properties.country);
  return RECOGNISED[properties.nameEn] ?? territory?.iso1A2 ?? properties.country;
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
  writeFileSync('generated/outlines.txt', JSON.stringify(outlines));
}
