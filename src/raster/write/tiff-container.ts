import { PlotproofError } from '../../core/errors.js';

/** Fields by tag number. The kind of array gives the TIFF type: SHORT, LONG, DOUBLE, or ASCII for a string. */
export type Fields = Record<number, Uint16Array | Uint32Array | Float64Array | string>;

export interface Directory {
  fields: Fields;
  tiled: boolean;
  blockCount: number;
  /** Encoded blocks by their index, in rising order. Those left out are sparse. */
  blocks: Map<number, Uint8Array>;
}

interface Entry {
  tag: number;
  type: number;
  count: number;
  /** A view of the field's array, so that offsets can be filled in after the layout is known. */
  bytes: Uint8Array;
}

const STRIP_OFFSETS = 273;
const STRIP_BYTE_COUNTS = 279;
const TILE_OFFSETS = 324;
const TILE_BYTE_COUNTS = 325;
const HEADER_BYTES = 8;
const LARGEST_FILE = 2 ** 32 - 1;

function toEntry(tag: number, value: Fields[number]): Entry {
  if (typeof value === 'string') {
    const bytes = new TextEncoder().encode(`${value}\0`);
    return { tag, type: 2, count: bytes.length, bytes };
  }
  const type = value instanceof Uint16Array ? 3 : value instanceof Uint32Array ? 4 : 12;
  return { tag, type, count: value.length, bytes: new Uint8Array(value.buffer, value.byteOffset, value.byteLength) };
}

const tableSize = (entries: Entry[]): number => 2 + 12 * entries.length + 4;
/** Up to four bytes sit in the entry itself; longer values follow the table, each at an even offset. */
const spillSize = ({ bytes }: Entry): number => (bytes.length > 4 ? bytes.length + (bytes.length % 2) : 0);
const directorySize = (entries: Entry[]): number =>
  entries.reduce((sum, entry) => sum + spillSize(entry), tableSize(entries));

function writeDirectory(file: Uint8Array, start: number, entries: Entry[], isLast: boolean): number {
  const view = new DataView(file.buffer);
  let spill = start + tableSize(entries);
  view.setUint16(start, entries.length, true);
  entries.forEach((entry, index) => {
    const at = start + 2 + 12 * index;
    view.setUint16(at, entry.tag, true);
    view.setUint16(at + 2, entry.type, true);
    view.setUint32(at + 4, entry.count, true);
    if (spillSize(entry) > 0) view.setUint32(at + 8, spill, true);
    file.set(entry.bytes, spillSize(entry) > 0 ? spill : at + 8);
    spill += spillSize(entry);
  });
  view.setUint32(start + tableSize(entries) - 4, isLast ? 0 : spill, true);
  return spill;
}

/**
 * A little-endian TIFF in the cloud-optimized order: every directory first, then the blocks,
 * from the last directory (the smallest overview) to the first.
 */
export function assembleTiff(directories: Directory[]): Uint8Array<ArrayBuffer> {
  const levels = directories.map(({ fields, tiled, blockCount, blocks }) => {
    const offsets = new Uint32Array(blockCount);
    const lengths = new Uint32Array(blockCount);
    const all: Fields = {
      ...fields,
      [tiled ? TILE_OFFSETS : STRIP_OFFSETS]: offsets,
      [tiled ? TILE_BYTE_COUNTS : STRIP_BYTE_COUNTS]: lengths,
    };
    // Integer keys come out in rising order, which is the order that TIFF asks for.
    const entries = Object.entries(all).map(([tag, value]) => toEntry(Number(tag), value));
    return { entries, offsets, lengths, blocks };
  });

  let size = levels.reduce((sum, { entries }) => sum + directorySize(entries), HEADER_BYTES);
  for (const { offsets, lengths, blocks } of [...levels].reverse()) {
    for (const [index, block] of blocks) {
      offsets[index] = size;
      lengths[index] = block.length;
      size += block.length;
    }
  }
  if (size > LARGEST_FILE) {
    throw new PlotproofError('too_large', `the GeoTIFF would take ${size} bytes, over the limit of 4 GiB`);
  }

  const file = new Uint8Array(size);
  file.set([0x49, 0x49, 42, 0, HEADER_BYTES, 0, 0, 0]);
  let next = HEADER_BYTES;
  for (const level of levels) {
    next = writeDirectory(file, next, level.entries, level === levels.at(-1));
    for (const [index, block] of level.blocks) file.set(block, level.offsets[index]);
  }
  return file;
}
