import { fold, remembering } from '../text/fold.js';
import { VOCABULARY, type Concept } from './vocabulary.js';

/** What a header says. */
export interface Header {
  /** The concepts that its words stand for, in order. */
  concepts: Concept[];
  /** How many of its words are not in the vocabulary. */
  unknown: number;
}

/** The example that a template gives in its header, as in "Latitude (e.g. 6.1234)". */
export const EXAMPLE =
  /(?<=\p{L}.*[\s(,])(e\.?g|ex|ej|example|exemple|ejemplo|exemplo|contoh|vd|ví dụ|format)[.:\s].*/isu;
/** Brackets with three words or more hold an instruction. */
const INSTRUCTION = /\((?:[^\s()]+\s+){2}[^()]*\)/g;

/** "Trees/ha" is a rate, where "Area/ha" gives a unit. */
const PER_AREA = /(\/ ?|\bp[aeo]r )(ha|hectare|hect[aá]rea|hektar|acre)\b/i;

const LONGEST_PHRASE = 3;
/** A shapefile cuts its column names at this length. */
const DBF_NAME_LENGTH = 10;

let dictionary: Map<string, Concept> | undefined;

function meanings(): Map<string, Concept> {
  if (dictionary) return dictionary;
  dictionary = new Map();
  for (const [concept, words] of Object.entries(VOCABULARY)) {
    for (const word of words.split(/\s+/)) dictionary.set(word.replaceAll('_', ''), concept as Concept);
  }
  return dictionary;
}

/** Two words written as one, such as `farmername` or `xcoord`. */
function splitCompound(word: string): Concept[] | undefined {
  for (let cut = word.length - 2; cut >= 1; cut--) {
    const [head, tail] = [word.slice(0, cut), word.slice(cut)];
    const first = meanings().get(head) ?? (cut > 4 ? meanings().get(head.replace(/(s|n|en)$/, '')) : undefined);
    const second = meanings().get(tail);
    const telling = Math.max(head.length, tail.length) >= 4 && first !== 'filler' && first !== 'number';
    if (first && second && telling && second !== 'filler' && (cut > 1 || first === 'x' || first === 'y')) {
      return [first, second];
    }
  }
  return undefined;
}

/** The concept of a word that lost its end. */
function completeWord(stem: string): Concept[] | undefined {
  const likeliest = ['name', 'country', 'producer', 'number', 'code'].find((word) => word.startsWith(stem));
  const word = likeliest ?? (stem.length >= 4 ? [...meanings().keys()].find((key) => key.startsWith(stem)) : undefined);
  return word === undefined ? undefined : [meanings().get(word) as Concept];
}

function parseHeader(name: string): Header {
  // Survey tools put the names of a question's groups before its own.
  const isPath = /^\w+(\/\w+)+$/.test(name) && !/^(lat|lon)\w*\//i.test(name) && !PER_AREA.test(name);
  const own = isPath ? name.replace(/.*\//, '') : name;
  const spaced = own
    .slice(0, 200)
    .replace(INSTRUCTION, ' ')
    .replace(EXAMPLE, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu}{2})(\p{Lu}\p{Ll}{2})/gu, '$1 $2')
    .replace(/['’]s\b|\(s\)/g, '')
    // A hemisphere after an axis, as in "Latitude (N/S)", is no word.
    .replace(/(?<=(lat|lon)[a-z]*)([\W_]+[NSEWO](?![a-z]))+/i, '')
    .replace('#', ' number ');
  const words = fold(spaced).split(' ').filter(Boolean);
  const header: Header = { concepts: [], unknown: 0 };
  for (let at = 0; at < words.length;) {
    let length = Math.min(LONGEST_PHRASE, words.length - at);
    while (length > 1 && !meanings().has(words.slice(at, at + length).join(''))) length--;
    const word = words.slice(at, at + length).join('');
    at += length;
    const cutOff = at === words.length && name.length === DBF_NAME_LENGTH && !name.includes(' ');
    const stem = word.replace(/\d+$/, '');
    const known = meanings().get(word) ?? meanings().get(stem);
    const completed = cutOff && word.length < 3 && at > 1 && (!known || word === 'n') ? completeWord(word) : undefined;
    const concepts =
      completed ?? (known ? [known] : (splitCompound(stem) ?? (cutOff ? completeWord(word) : undefined)));
    if (concepts) header.concepts.push(...concepts.filter((concept) => concept !== 'filler'));
    else if (stem !== '') header.unknown++;
  }
  if (PER_AREA.test(name) && !header.concepts.includes('area')) header.concepts.push('other');
  return header;
}

export const readHeader = remembering(parseHeader);

/** Whether a header names a plot, a farm or a farmer. */
export function speaksOfFarms(name: string): boolean {
  const { concepts } = readHeader(name);
  return (
    concepts.includes('plot') ||
    concepts.includes('farm') ||
    /farmer|planteur|agricult|petani|pekebun|nong (dan|ho)/.test(fold(name))
  );
}
