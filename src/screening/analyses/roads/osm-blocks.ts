// The blocks of an OpenStreetMap .pbf, as fileformat.proto and osmformat.proto define them.
import { unzlibSync } from 'fflate';
import { PbfReader } from 'pbf';
import type { ByteSource } from '../../../core/byte-source.js';
import { PlotproofError } from '../../../core/errors.js';

export interface BlobPlace {
  type: string;
  offset: number;
  length: number;
}

/** A block of nodes, ways or relations. Its groups are still encoded. */
export interface Block {
  strings: Uint8Array[];
  groups: Uint8Array[];
  /** A coordinate is (origin + granularity × value) nanodegrees. */
  granularity: number;
  originLon: number;
  originLat: number;
}

const LONGEST_HEADER = 64 * 1024;
const LARGEST_BLOB = 32 * 1024 * 1024;
const CODECS: Record<number, string> = { 4: 'LZMA', 5: 'bzip2', 6: 'LZ4', 7: 'Zstandard' };
const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes'];

export async function isOsmPbf(source: ByteSource): Promise<boolean> {
  return new TextDecoder().decode((await source.read(0, 15)).subarray(4)) === '\n\tOSMHeader';
}

/** Calls `visit` with each field of a message. A field that it does not read is skipped. */
export function eachField(bytes: Uint8Array, visit: (field: number, reader: PbfReader) => void): void {
  const reader = new PbfReader(bytes);
  reader.readFields((field) => visit(field, reader), null);
}

export async function listBlobs(source: ByteSource, signal?: AbortSignal): Promise<BlobPlace[]> {
  const places: BlobPlace[] = [];
  for (let at = 0; at < source.size;) {
    if (at + 4 > source.size) throw new Error('it is cut short');
    const size = await source.read(at, 4, signal);
    const headerLength = new DataView(size.buffer, size.byteOffset, 4).getUint32(0);
    if (headerLength > LONGEST_HEADER) throw new Error(`there is no block at byte ${at}`);
    const place = { type: '', offset: at + 4 + headerLength, length: 0 };
    if (place.offset > source.size) throw new Error('it is cut short');
    eachField(await source.read(at + 4, headerLength, signal), (field, reader) => {
      if (field === 1) place.type = reader.readString();
      else if (field === 3) place.length = reader.readVarint();
    });
    if (!place.type || place.length > LARGEST_BLOB) throw new Error(`there is no block at byte ${at}`);
    at = place.offset + place.length;
    if (at > source.size) throw new Error('it is cut short');
    places.push(place);
  }
  return places;
}

async function readBlob(source: ByteSource, { offset, length }: BlobPlace, signal?: AbortSignal): Promise<Uint8Array> {
  const blob: { raw?: Uint8Array; zlib?: Uint8Array; size: number } = { size: 0 };
  eachField(await source.read(offset, length, signal), (field, reader) => {
    if (field === 1) blob.raw = reader.readBytes();
    else if (field === 2) blob.size = reader.readVarint();
    else if (field === 3) blob.zlib = reader.readBytes();
    else if (field in CODECS) {
      throw new PlotproofError('unsupported', `${source.name}: its blocks are in ${CODECS[field]}; only zlib is read`);
    }
  });
  if (blob.raw) return blob.raw;
  const bytes = blob.zlib && blob.size <= LARGEST_BLOB && unzlibSync(blob.zlib, { out: new Uint8Array(blob.size) });
  if (!bytes || bytes.length !== blob.size) throw new Error(`the block at byte ${offset} cannot be unpacked`);
  return bytes;
}

export async function checkHeader(source: ByteSource, place: BlobPlace, signal?: AbortSignal): Promise<void> {
  eachField(await readBlob(source, place, signal), (field, reader) => {
    const required = field === 4 ? reader.readString() : undefined;
    if (required !== undefined && !KNOWN_FEATURES.includes(required)) {
      throw new PlotproofError('unsupported', `${source.name}: it needs the feature ${required}, which is not read`);
    }
  });
}

export async function readBlock(source: ByteSource, place: BlobPlace, signal?: AbortSignal): Promise<Block> {
  const block: Block = { strings: [], groups: [], granularity: 100, originLon: 0, originLat: 0 };
  eachField(await readBlob(source, place, signal), (field, reader) => {
    if (field === 1) eachField(reader.readBytes(), (_, table) => block.strings.push(table.readBytes()));
    else if (field === 2) block.groups.push(reader.readBytes());
    else if (field === 17) block.granularity = reader.readVarint();
    else if (field === 19) block.originLat = reader.readVarint(true);
    else if (field === 20) block.originLon = reader.readVarint(true);
  });
  return block;
}
