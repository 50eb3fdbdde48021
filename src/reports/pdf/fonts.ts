import { inflateSync } from 'fflate';
import { pace } from '../../core/run.js';

/** As scripts/generators/fonts.js writes it. */
interface StoredFace {
  characters: string;
  deflated: string;
}

export interface Face {
  /** Its name in the document. */
  name: string;
  family: string;
  characters: Set<string>;
  bytes(): Uint8Array;
}

const FILES = import.meta.glob<string>('../../../generated/fonts/*.txt', { query: '?raw', import: 'default' });

/** Text in these scripts loads their family. `regular` and `bold` hold Latin, Vietnamese, Greek and Cyrillic. */
const SCRIPTS: [family: string, pattern: RegExp][] = Object.entries({
  arabic: /\p{sc=Arabic}|[\u060c\u061b\u061f\u0640]/u,
  armenian: /\p{sc=Armenian}/u,
  bengali: /\p{sc=Bengali}/u,
  chinese: /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3001-\u30ff\uff01-\uffef]/u,
  devanagari: /\p{sc=Devanagari}/u,
  ethiopic: /\p{sc=Ethiopic}/u,
  georgian: /\p{sc=Georgian}/u,
  gujarati: /\p{sc=Gujarati}/u,
  gurmukhi: /\p{sc=Gurmukhi}/u,
  hebrew: /\p{sc=Hebrew}/u,
  kannada: /\p{sc=Kannada}/u,
  khmer: /\p{sc=Khmer}/u,
  korean: /\p{sc=Hangul}/u,
  lao: /\p{sc=Lao}/u,
  malayalam: /\p{sc=Malayalam}/u,
  myanmar: /\p{sc=Myanmar}/u,
  oriya: /\p{sc=Oriya}/u,
  sinhala: /\p{sc=Sinhala}/u,
  tamil: /\p{sc=Tamil}/u,
  telugu: /\p{sc=Telugu}/u,
  thai: /\p{sc=Thai}|฿/u,
});

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

/** The faces of one document, loaded as its text calls for them. */
export class Fonts {
  private readonly families = new Map<string, Face[]>();

  async load(family: string): Promise<Face[]> {
    let faces = this.families.get(family);
    if (!faces) {
      const stored = await FILES[`../../../generated/fonts/font-${family}.txt`]();
      await pace();
      faces = (JSON.parse(stored) as { faces: StoredFace[] }).faces.map(({ characters, deflated }, index) => ({
        name: `${family}-${index}`,
        family,
        characters: new Set(characters),
        bytes: () => inflateSync(fromBase64(deflated)),
      }));
      this.families.set(family, faces);
    }
    return faces;
  }

  /** A face that draws the whole of a letter with its marks, if there is one. */
  async faceFor(grapheme: string, base: Face): Promise<Face | undefined> {
    const family = SCRIPTS.find(([, pattern]) => pattern.test(grapheme))?.[0];
    const faces = family ? [...(await this.load(family)), base] : [base];
    return faces.find(({ characters }) => [...grapheme].every((character) => characters.has(character)));
  }
}
