import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';

/** Decodes the next bytes of a text. `more` tells that others follow. */
export type Decode = (bytes: Uint8Array, more?: boolean) => string;

const CHUNK_BYTES = 2 ** 18;

/** The Unicode encoding that a byte-order mark, or the zero bytes between plain letters, shows. */
export function markedEncoding(head: Uint8Array): string | undefined {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  const start = head.subarray(0, 256);
  const zeros = [0, 0];
  start.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (zeros[1] > start.length / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  return zeros[0] > start.length / 4 && zeros[1] < zeros[0] / 8 ? 'utf-16be' : undefined;
}

export async function decoderFor(encoding: string): Promise<Decode> {
  if (!/^utf-?(8|16le|16be)$/i.test(encoding)) return (await import('./code-pages.js')).codePageDecoder(encoding);
  const decoder = new TextDecoder(encoding.replace(/^utf-?/i, 'utf-'));
  return (bytes, more = false) => decoder.decode(bytes, { stream: more });
}

/** The encoding of bytes that are not all ASCII. Anything but UTF-8 is a guess, which is said. */
export async function guessEncoding(bytes: Uint8Array, name: string, options: ReadOptions): Promise<string> {
  const text = new TextDecoder().decode(bytes, { stream: true });
  const broken = text.split('\ufffd').length - 1;
  if (broken === 0 || text.replace(/[\0-\x7f\ufffd]+/g, '').length > 2 * broken) return 'utf-8';
  const encoding = await (await import('./code-pages.js')).guessCodePage(bytes);
  options.onWarning?.(
    `${name}: is not UTF-8 and was read as ${encoding}; if names look wrong, give the encoding with --encoding`,
  );
  return encoding;
}

/** The length of `bytes` without a UTF-8 sequence that its end may cut. */
function wholeCharacters(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back < bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return bytes.length - back;
  }
  return bytes.length;
}

/** The text of a file, a piece at a time. `declared` is an encoding that the file names for itself. */
export async function* textChunks(source: ByteSource, options: ReadOptions, declared?: string): AsyncGenerator<string> {
  refuseAbove(LIMITS.streamedBytes, source.size, source.name, 'bytes');
  const utf8 = new TextDecoder();
  let decode: Decode | undefined;
  let warned = false;
  for (let offset = 0; offset < source.size;) {
    await pace(options.signal);
    let bytes = await source.read(offset, source.remote ? 16 * CHUNK_BYTES : CHUNK_BYTES, options.signal);
    if (bytes.length === 0) throw new PlotproofError('changed', `${source.name}: ends before its stated size`);
    const named = offset === 0 ? (markedEncoding(bytes) ?? options.encoding ?? declared) : undefined;
    if (named) decode = await decoderFor(named);
    const more = offset + bytes.length < source.size;
    if (!decode && more) bytes = bytes.subarray(0, wholeCharacters(bytes));
    let text = decode ? decode(bytes, more) : utf8.decode(bytes);
    // The encoding stays open for as long as the text is ASCII.
    if (!decode && (text.length !== bytes.length || text.includes('\ufffd'))) {
      const encoding = await guessEncoding(bytes, source.name, options);
      decode = await decoderFor(encoding);
      if (encoding !== 'utf-8') text = decode(bytes, more);
    }
    if (!warned && text.includes('\ufffd')) {
      options.onWarning?.(`${source.name}: some characters could not be decoded; give the right --encoding`);
      warned = true;
    }
    yield offset === 0 ? text.replace(/^\ufeff+/, '') : text;
    offset += bytes.length;
    options.onProgress?.({ stage: 'reading', done: offset, total: source.size });
  }
}

/** The text of a file in pieces that end where a line does, with every line ending as `\n`. */
export async function* lineChunks(source: ByteSource, options: ReadOptions): AsyncGenerator<string> {
  const unix = (text: string): string => (text.includes('\r') ? text.replace(/\r\r?\n|\r/g, '\n') : text);
  let rest = '';
  for await (const chunk of textChunks(source, options)) {
    // A carriage return at the very end may be half of a line ending.
    const end = (chunk.includes('\n') ? chunk.lastIndexOf('\n') : chunk.slice(0, -2).lastIndexOf('\r')) + 1;
    if (end > 0) yield unix(rest + chunk.slice(0, end));
    rest = end > 0 ? chunk.slice(end) : rest + chunk;
    refuseAbove(LIMITS.recordLength, rest.length, source.name, 'characters in a line');
  }
  // Old DOS programs end a file with Ctrl-Z.
  rest = unix(rest).replace('\x1a', '');
  if (rest !== '') yield rest.endsWith('\n') ? rest : `${rest}\n`;
}
