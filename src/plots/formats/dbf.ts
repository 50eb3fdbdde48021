import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import type { ReadOptions } from '../options.js';
import { columnNames } from '../tables/header.js';
import { decoderFor, guessEncoding, type Decode } from '../text/decode.js';
import { Cursor, viewOf } from './cursor.js';

/** The attribute table of a shapefile. */
export interface Dbf {
  count: number;
  /** The next row; null for one that is marked as deleted. */
  next(): Promise<Record<string, unknown> | null>;
}

const [FIELDS_END, DELETED] = [0x0d, 0x2a];
/** Code pages by the header's language byte. Those for Western Europe are left out: writers set them whatever they hold. */
const LANGUAGES: Record<number, string> = {
  0x13: '932', 0x4d: '936', 0x4e: '949', 0x4f: '950', 0x50: '874', 0x78: '950', 0x79: '949', 0x7a: '936', 0x7b: '932',
  0x7c: '874', 0x7d: '1255', 0x7e: '1256', 0xc8: '1250', 0xc9: '1251', 0xca: '1254', 0xcb: '1253', 0x26: 'ibm866', 0x65: 'ibm866',
}; // prettier-ignore

function valueOf(type: string, text: string): unknown {
  if (text === '') return null;
  if (type === 'L') return /^[ty]/i.test(text) || (text === '?' ? null : false);
  if (type === 'D') return /^0+$/.test(text) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  if (type !== 'N' && type !== 'F') return text;
  // An integer too long for a double is an identifier.
  if (/^\d{16,}$/.test(text)) return text;
  const number = Number(text.replace(',', '.'));
  return Number.isFinite(number) ? number : null;
}

async function statedDecoder(
  encoding: string | undefined,
  name: string,
  options: ReadOptions,
): Promise<Decode | undefined> {
  if (options.encoding) return decoderFor(options.encoding);
  // A .cpg often says UTF-8 of what is not, and true UTF-8 is recognised anyway.
  if (!encoding || /utf|65001/i.test(encoding)) return undefined;
  return decoderFor(encoding).catch(() => {
    options.onWarning?.(`${name}: its encoding "${encoding.slice(0, 40)}" is not known, so it was guessed`);
    return undefined;
  });
}

export async function openDbf(source: ByteSource, codePage: string | undefined, options: ReadOptions): Promise<Dbf> {
  const cursor = new Cursor(source, { signal: options.signal });
  const header = viewOf(await cursor.take(32));
  const [count, headerBytes, rowBytes] = [
    header.getUint32(4, true),
    header.getUint16(8, true),
    header.getUint16(10, true),
  ];
  if (rowBytes === 0 || headerBytes + count * rowBytes > source.size) {
    throw new PlotproofError('invalid_file', `${source.name}: is cut short or damaged`);
  }
  const descriptors = await cursor.take(headerBytes - 32);
  let decode = await statedDecoder(codePage || LANGUAGES[header.getUint8(29)], source.name, options);
  const ascii = new TextDecoder();
  /** The encoding stays open for as long as the text is ASCII. */
  async function settle(bytes: Uint8Array): Promise<void> {
    const ahead = await source.read(cursor.offset, 2 ** 18, options.signal);
    decode = await decoderFor(await guessEncoding(Uint8Array.from([...bytes, 32, ...ahead]), source.name, options));
  }
  const isOpen = (bytes: Uint8Array): boolean => !decode && bytes.some((byte) => byte >= 0x80);
  const textIn = (bytes: Uint8Array): string =>
    (decode ? decode(bytes) : ascii.decode(bytes)).replace(/\0.*/s, '').trim();

  const fields: { label: string; type: string; start: number; end: number }[] = [];
  for (let at = 0, start = 1; at + 32 <= descriptors.length && descriptors[at] !== FIELDS_END; at += 32) {
    const label = descriptors.subarray(at, at + 11);
    if (isOpen(label)) await settle(label);
    const end = start + descriptors[at + 16];
    fields.push({ label: textIn(label), type: String.fromCharCode(descriptors[at + 11]), start, end });
    start = end;
  }
  const names = columnNames(fields.map(({ label }) => label));
  return {
    count,
    async next() {
      const row = await cursor.take(rowBytes);
      if (row[0] === DELETED) return null;
      if (isOpen(row)) await settle(row);
      const properties: Record<string, unknown> = {};
      fields.forEach(({ type, start, end }, field) => {
        while (end > start && row[end - 1] === 32) end--;
        properties[names[field]] = valueOf(type, textIn(row.subarray(start, end)));
      });
      return properties;
    },
  };
}
