import table from '../../../generated/countries.txt?raw';
import { PlotproofError } from '../../core/errors.js';
import { fold, quote, remembering } from '../text/fold.js';

interface Country {
  name: string;
  spellings: string[];
  /** For a territory, the code of its state. */
  partOf?: string;
  inUnitedNations: boolean;
}

export const COUNTRIES = JSON.parse(table) as Record<string, Country>;

/** Names in trade use that the locale data lacks. */
const OTHER_NAMES: Record<string, string> = {
  BO: 'Plurinational State of Bolivia|Bolivia Plurinational State',
  CD: 'DRC|RDC|DR Congo|RD Congo|Congo DR|Congo RDC|Congo DRC|Congo Democratic Republic|République démocratique du Congo',
  CG: 'Congo Republic|République du Congo',
  CI: 'Ivory Coast|Costa de Marfil|Costa do Marfim|Pantai Gading|Elfenbeinküste|Bờ Biển Ngà|RCI|CDI',
  CV: 'Cabo Verde',
  CZ: 'Czech Republic',
  GB: 'UK|Great Britain',
  GR: 'EL',
  KP: "DPRK|Democratic People's Republic of Korea",
  KR: 'Republic of Korea|Korea Republic',
  LA: "Lao PDR|Lao People's Democratic Republic",
  MM: 'Burma|Birmanie',
  NL: 'Holland',
  RU: 'Russian Federation',
  SZ: 'Swaziland',
  TR: 'Turkey',
  TZ: 'United Republic of Tanzania|Tanzania United Republic',
  VE: 'Bolivarian Republic of Venezuela|Venezuela Bolivarian Republic',
  VN: 'Socialist Republic of Viet Nam',
};

const SMALL_WORDS = /(?<=^| )(the|of|and|de|du|do|da|del|la|le|et|y|e)(?= |$)/g;
const STATE_TITLE = /^((federal|federative) )?(republi(c|que|ca|k)|kingdom)( federativa)? | republic( of)?$/;

function keyOf(folded: string): string {
  // DE, DO, ET and LA are codes as well as small words.
  return (folded.includes(' ') ? folded.replace(SMALL_WORDS, '') : folded).replaceAll(' ', '');
}

let codes: Map<string, string | null> | undefined;

/** Each spelling's code; null where two countries share it, as the Congos do. */
function codesByName(): Map<string, string | null> {
  if (codes) return codes;
  codes = new Map([['congo', null]]);
  for (const [code, { spellings }] of Object.entries(COUNTRIES)) {
    for (const spelling of [...spellings, ...(OTHER_NAMES[code]?.split('|') ?? [])]) {
      const key = keyOf(fold(spelling));
      codes.set(key, codes.has(key) && codes.get(key) !== code ? null : code);
    }
  }
  // These win over a spelling in another language: AO is Angola, though Áo is Austria.
  for (const [code, { name }] of Object.entries(COUNTRIES)) codes.set(keyOf(fold(name)), code).set(fold(code), code);
  return codes;
}

function lookUp(text: string): string | undefined {
  const folded = /^\d\d?$/.test(text) ? text.padStart(3, '0') : fold(text);
  return codesByName().get(keyOf(folded)) ?? codesByName().get(keyOf(folded.replace(STATE_TITLE, ''))) ?? undefined;
}

/** The ISO 3166-1 alpha-2 code for a country's name or code, or for both together, as in `Ghana (GH)`. */
export const countryCode = remembering((text): string | undefined => {
  if (text.length > 100) return undefined;
  const whole = lookUp(text);
  if (whole) return whole;
  const pieces = text.split(/[()/]| - /).filter((piece) => piece.trim() !== '');
  const found = new Set(pieces.map((piece) => lookUp(piece.trim())));
  return found.size === 1 ? [...found][0] : undefined;
});

export function countryName(code: string): string {
  return COUNTRIES[code].name;
}

/** Names in a sentence: `Ghana or Togo`. */
export function eitherCountry(countries: readonly string[]): string {
  return countries.map(countryName).join(' or ');
}

export function countryOption(text: unknown): string {
  const code = typeof text === 'string' ? countryCode(text) : undefined;
  if (code) return code;
  throw new PlotproofError(
    'invalid_option',
    `the country is ${quote(text)}; expected a name or an ISO code, such as GH`,
  );
}
