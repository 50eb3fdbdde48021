import { Gunzip, Inflate } from 'fflate';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { memorySource } from '../../raster/sources/local.js';
import { concatBytes } from '../../raster/sources/request.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { decoderFor } from '../text/decode.js';
import { Cursor, viewOf } from './cursor.js';

/** A file in an archive or among several that were given together. It is unpacked when it is opened. */
export interface Member {
  path: string;
  size: number;
  open(): Promise<ByteSource>;
}

const [END, END_64, ENTRY] = [0x06054b50, 0x06064b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
/** Deflate expands at most a thousandfold, so a slice this long never takes long. */
const SLICE = 2 ** 14;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Uint8Array, before: number): number {
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc;
}

const damaged = (name: string): PlotproofError =>
  new PlotproofError('invalid_file', `${name}: the zip file is damaged or cut short`);

interface Sink {
  push(bytes: Uint8Array, last: boolean): void;
}

async function feed(
  sink: Sink,
  source: ByteSource,
  start: number,
  length: number,
  options: ReadOptions,
): Promise<void> {
  const cursor = new Cursor(source, { signal: options.signal });
  for (cursor.offset = start; cursor.offset < start + length; await pace(options.signal)) {
    const left = start + length - cursor.offset;
    sink.push(await cursor.take(Math.min(SLICE, left)), left <= SLICE);
  }
}

export async function gunzipped(source: ByteSource, options: ReadOptions): Promise<ByteSource> {
  const parts: Uint8Array[] = [];
  let size = 0;
  const gunzip = new Gunzip((part) => {
    refuseAbove(LIMITS.wholeBytes, (size += part.length), source.name, 'unpacked bytes');
    parts.push(part);
  });
  await feed(gunzip, source, 0, source.size, options);
  return memorySource(concatBytes(parts), source.name);
}

async function directoryOf(source: ByteSource, options: ReadOptions): Promise<{ view: DataView; count: number }> {
  const tail = viewOf(await source.read(Math.max(0, source.size - 66_000), 66_000, options.signal));
  let end = tail.byteLength - 22;
  while (end >= 0 && tail.getUint32(end, true) !== END) end--;
  if (end < 0) throw damaged(source.name);
  const wide = end >= 76 && tail.getUint32(end - 76, true) === END_64;
  const [count, size, offset] = wide
    ? [32, 40, 48].map((at) => Number(tail.getBigUint64(end - 76 + at, true)))
    : [tail.getUint16(end + 10, true), tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  refuseAbove(LIMITS.archiveEntries, count, source.name, 'files in an archive');
  if (offset + size > source.size) throw damaged(source.name);
  return { view: viewOf(await source.read(offset, size, options.signal)), count };
}

/** The unpacked size, packed size and offset of an entry, from its Zip64 field where they do not fit 32 bits. */
function extentOf(view: DataView, entry: number): number[] {
  let at = entry + 46 + view.getUint16(entry + 28, true);
  const end = at + view.getUint16(entry + 30, true);
  while (at + 4 <= end && view.getUint16(at, true) !== 1) at += 4 + view.getUint16(at + 2, true);
  return [24, 20, 42].map((field) => {
    const value = view.getUint32(entry + field, true);
    return value === 0xffffffff ? Number(view.getBigUint64((at += 8) - 4, true)) : value;
  });
}

/** The files in a zip. Each is checked against its stated size and checksum as it is unpacked. */
export async function zipMembers(source: ByteSource, options: ReadOptions): Promise<Member[]> {
  const { view, count } = await directoryOf(source, options);
  const members: Member[] = [];
  for (let index = 0, at = 0; index < count; index++) {
    if (view.getUint32(at, true) !== ENTRY) throw damaged(source.name);
    const [flags, method, nameLength, extra, comment] = [8, 10, 28, 30, 32].map((field) =>
      view.getUint16(at + field, true),
    );
    const checksum = view.getInt32(at + 16, true);
    const [size, packed, offset] = extentOf(view, at);
    const spelt = new Uint8Array(view.buffer, view.byteOffset + at + 46, nameLength);
    const utf8 = new TextDecoder().decode(spelt);
    const path = (utf8.includes('\ufffd') ? (await decoderFor('cp850'))(spelt) : utf8).replaceAll('\\', '/');
    const name = `${source.name}/${path}`;
    at += 46 + nameLength + extra + comment;

    const open = async (): Promise<ByteSource> => {
      if (flags & 1) throw new PlotproofError('unsupported', `${name}: needs a password; unpack it first`);
      if (method !== STORED && method !== DEFLATED) {
        throw new PlotproofError('unsupported', `${name}: is packed with zip method ${method}; unpack it first`);
      }
      if (size > 1040 * packed + 64) throw damaged(name);
      const local = viewOf(await source.read(offset, 30, options.signal));
      const bytes = new Uint8Array(size);
      let [filled, crc] = [0, 0];
      const keep = (part: Uint8Array): void => {
        if (filled + part.length > size) throw damaged(name);
        bytes.set(part, filled);
        [filled, crc] = [filled + part.length, crc32(part, crc)];
      };
      const start = offset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
      await feed(method === STORED ? { push: keep } : new Inflate(keep), source, start, packed, options);
      if (filled !== size || crc !== checksum) throw damaged(name);
      return memorySource(bytes, name);
    };
    if (!path.endsWith('/')) members.push({ path, size, open });
  }
  return members;
}
