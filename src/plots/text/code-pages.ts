import { PlotproofError } from '../../core/errors.js';
import type { Decode } from './decode.js';

/** Bytes from 0x80 up, where `TextDecoder` lacks the code page or, as Node 20 does for windows-1252, gets it wrong. */
const UPPER_HALVES: Record<string, string> = {
  'windows-1252': '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ',
  cp850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
    '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
  cp437:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
    '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
};

const ALIASES: [RegExp, string][] = [
  [/^(?:cp|ibm|oem)?[- ]?(850|437)$/, 'cp$1'],
  [/^(?:cp|ansi|windows)?[- ]?(125\d|874)$/, 'windows-$1'],
  [/^(?:iso)?[-_ ]?8859[-_ ]?(\d+)$/, 'iso-8859-$1'],
  [/^(?:cp)?65001$|^utf[-_ ]?8(-sig)?$/, 'utf-8'],
  [/^(?:cp)?936$/, 'gbk'],
  [/^(?:cp)?932$/, 'shift_jis'],
  [/^(?:cp)?950$/, 'big5'],
  [/^(?:cp)?949$/, 'euc-kr'],
  [/^mac[-_ ]?roman$/, 'macintosh'],
  [/^latin-1$|^ansi$/, 'windows-1252'],
];

function tableDecoder(upperHalf: string): Decode {
  const units = Uint16Array.from({ length: 256 }, (_, byte) => upperHalf.charCodeAt(byte - 128) || byte);
  const utf16 = new TextDecoder('utf-16le');
  return (bytes) => utf16.decode(new Uint16Array(bytes).map((byte) => units[byte]));
}

function utf32Decoder(littleEndian: boolean): Decode {
  return (bytes) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const points = Array.from({ length: bytes.length >> 2 }, (_, at) => view.getUint32(4 * at, littleEndian));
    return points.map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point)).join('');
  };
}

/** A decoder for an encoding by any of its usual names, those in a shapefile's .cpg too. */
export function codePageDecoder(name: string): Decode {
  const label = ALIASES.reduce((text, [alias, standard]) => text.replace(alias, standard), name.trim().toLowerCase());
  if (/^utf-32[lb]e$/.test(label)) return utf32Decoder(label.endsWith('le'));
  if (Object.hasOwn(UPPER_HALVES, label)) return tableDecoder(UPPER_HALVES[label]);
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(label);
  } catch (cause) {
    throw new PlotproofError('invalid_option', `"${name}" is not a known text encoding`, { cause });
  }
  if (decoder.encoding === 'windows-1252') return tableDecoder(UPPER_HALVES['windows-1252']);
  // Vietnamese Windows writes tones as separate marks.
  const composes = decoder.encoding === 'windows-1258';
  return (bytes, more = false) => {
    const text = decoder.decode(bytes, { stream: more });
    return composes ? text.normalize('NFC') : text;
  };
}

const LATIN_CODE_PAGES = ['windows-1252', 'macintosh', 'cp850', 'windows-1258'];
const USUAL = /[áàâãäçéèêëíîïñóôõöúûüœßđăơư\u1ea0-\u1ef9°º²’–€\xa0]/i;
const ODD_PLACE = /\p{Ll}\p{Lu}|\p{Lu}\p{Lu}\p{Ll}|[aeiou][\u1ea0-\u1ef9]{2}|\p{L}[°²–€]\p{L}|\p{M}/u;

/** How much like names and headers the characters beyond ASCII look. */
function plausibility(text: string): number {
  let score = 0;
  for (const { 0: character, index } of text.matchAll(/[\x80-\uffff]/g)) {
    const around = text.slice(Math.max(0, index - 1), index + 2);
    score += !USUAL.test(character) ? -2 : ODD_PLACE.test(around) ? -1 : 1;
    // An apostrophe stands between letters, and seldom before a consonant other than h or s.
    if (character === '’' && /’[^aeiouyhs\s\d"”’\x80-\uffff]/i.test(around.slice(1))) score -= 1.5;
  }
  return score;
}

/** The likeliest code page of text that is not Unicode. Where nothing speaks against it, windows-1252. */
export async function guessCodePage(bytes: Uint8Array): Promise<string> {
  const start = Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - 1);
  const sample = bytes.subarray(start, start + 65_536);
  const high = sample.filter((byte) => byte >= 0x80).length;
  const inRuns = sample.filter((byte, at) => byte >= 0x80 && sample[at + 1] >= 0x80 && sample[at + 2] >= 0x80).length;
  // Other scripts are whole words of high bytes; Latin has them one or two at a time.
  if (inRuns > high / 4) {
    const { analyse } = await import('chardet');
    const words = sample.filter((byte, at) => byte >= 0x80 || sample[at - 1] >= 0x80);
    const other = /^(windows-(1251|1253|1255|1256|874)|KOI8-R|Shift_JIS|EUC-..|GB18030|Big5)$/;
    const match = analyse(words).find(({ name, confidence }) => confidence > 0 && other.test(name));
    if (match) return match.name.toLowerCase();
  }
  const scores = LATIN_CODE_PAGES.map((name) => plausibility(codePageDecoder(name)(sample)));
  return LATIN_CODE_PAGES[scores.indexOf(Math.max(...scores))];
}
