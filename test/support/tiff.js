// A TIFF writer for tests, which shares no code with the product and can write what the product never would.
import { deflateSync } from 'node:zlib';

const SIZES = { 2: 1, 3: 2, 4: 4, 12: 8, 16: 8 };

function packBits(bytes) {
  const out = [];
  for (let at = 0; at < bytes.length;) {
    let run = 1;
    while (run < 128 && bytes[at + run] === bytes[at]) run++;
    const literal = Math.min(3, bytes.length - at);
    if (run > 2) out.push(257 - run, bytes[at]);
    else out.push(literal - 1, ...bytes.subarray(at, at + literal));
    at += run > 2 ? run : literal;
  }
  return Buffer.from(out);
}

function lzw(bytes) {
  let [bits, width, table, prefix] = ['100000000', 9, new Map(), bytes[0]];
  const emit = (code) => (bits += code.toString(2).padStart(width, '0'));
  for (const byte of bytes.subarray(1)) {
    const known = table.get(prefix * 256 + byte);
    if (known === undefined) {
      emit(prefix);
      table.set(prefix * 256 + byte, 258 + table.size);
      if (258 + table.size === 4094) [, width, table] = [emit(256), 9, new Map()];
      else if (258 + table.size === 2 ** width) width++;
    }
    prefix = known ?? byte;
  }
  emit(prefix);
  return Buffer.from(
    bits
      .padEnd(Math.ceil(bits.length / 8) * 8, '0')
      .match(/.{8}/g)
      .map((byte) => parseInt(byte, 2)),
  );
}

const CODECS = { none: [1, (bytes) => bytes], lzw: [5, lzw], deflate: [8, deflateSync], packbits: [32773, packBits] };

function encodeRow(row, { predictor, bigEndian }) {
  const size = row.BYTES_PER_ELEMENT;
  if (predictor === 3) {
    const bytes = new Uint8Array(row.buffer);
    const planes = bytes.map((_, i) => bytes[(i % row.length) * size + size - 1 - Math.floor(i / row.length)]);
    return Buffer.from(planes.map((byte, i) => byte - (planes[i - 1] ?? 0)));
  }
  let words = new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array }[size](row.buffer);
  if (predictor === 2) words = words.map((word, i, all) => (i > 0 ? word - all[i - 1] : word));
  const bytes = Buffer.from(words.buffer);
  return bigEndian && size > 1 ? bytes[`swap${8 * size}`]() : bytes;
}

function blocksOf(values, options) {
  const { width, height, tile, stripRows = height, codec = 'none', skip } = options;
  const [across, down] = tile ? [tile, tile] : [width, stripRows];
  const blocks = [];
  for (let top = 0; top < height; top += down) {
    for (let left = 0; left < width; left += across) {
      const rows = Array.from({ length: tile ?? Math.min(down, height - top) }, (_, y) => {
        const row = new values.constructor(across);
        const start = (top + y) * width;
        if (top + y < height) row.set(values.subarray(start + left, start + Math.min(width, left + across)));
        return encodeRow(row, options);
      });
      blocks.push(skip?.(blocks.length) ? Buffer.alloc(0) : CODECS[codec][1](Buffer.concat(rows)));
    }
  }
  return blocks;
}

function geoTags({ origin = [10, 5], cell = 0.001, epsg = 4326, pixelIsPoint, matrix, nodata, scale, offset = 0 }) {
  const [dx, dy = dx] = [cell].flat();
  const system =
    epsg === 4326
      ? [1024, 0, 1, 2, 1025, 0, 1, pixelIsPoint ? 2 : 1, 2048]
      : [1024, 0, 1, 1, 1025, 0, 1, pixelIsPoint ? 2 : 1, 3072];
  const items = `<Item name="SCALE" sample="0" role="scale">${scale}</Item><Item name="OFFSET" sample="0" role="offset">${offset}</Item>`;
  return {
    33550: !matrix && [12, dx, dy, 0],
    33922: !matrix && [12, 0, 0, 0, ...origin, 0],
    34264: matrix && [
      12,
      matrix[1],
      matrix[2],
      0,
      matrix[0],
      matrix[4],
      matrix[5],
      0,
      matrix[3],
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      1,
    ],
    34735: [3, 1, 1, 0, 3, ...system, 0, 1, epsg],
    42112: scale !== undefined && [2, ...Buffer.from(`<GDALMetadata>${items}</GDALMetadata>\0`)],
    42113: nodata !== undefined && [2, ...Buffer.from(`${nodata}\0`)],
  };
}

/**
 * A GeoTIFF of one band. `matrix` is an affine transform in GDAL's order; `skip(block)` leaves a block unwritten;
 * `mask` adds an internal mask; `tags` adds or (with false) removes tags; `gap` adds to each block's stated offset.
 */
export function tiff(values, options) {
  const {
    width,
    height,
    tile,
    stripRows = height,
    codec = 'none',
    predictor = 1,
    bigEndian,
    big,
    mask,
    gap = 0,
  } = options;
  const number = (type, value) => {
    const bytes = Buffer.alloc(SIZES[type]);
    if (type === 12) bytes.writeDoubleLE(value);
    else if (type === 16) bytes.writeBigUInt64LE(BigInt(value));
    else bytes.writeUIntLE(value, 0, bytes.length);
    return bigEndian ? bytes.reverse() : bytes;
  };
  const long = big ? 16 : 4;
  const head = [Buffer.from(bigEndian ? 'MM' : 'II'), ...(big ? [43, 8, 0] : [42]).map((word) => number(3, word))];
  const parts = [...head, Buffer.alloc(SIZES[long])];
  let size = Buffer.concat(parts).length;
  const append = (bytes) => (parts.push(bytes), (size += bytes.length) - bytes.length);

  const directory = (cells, extra, next) => {
    const blocks = blocksOf(cells, cells === values ? options : { ...options, skip: undefined });
    const offsets = [long, ...blocks.map((block) => (block.length > 0 ? append(block) + gap : 0))];
    const lengths = [4, ...blocks.map((block) => block.length)];
    const name = cells.constructor.name;
    const tags = {
      256: [4, width],
      257: [4, height],
      258: [3, 8 * cells.BYTES_PER_ELEMENT],
      259: [3, CODECS[codec][0]],
      262: [3, 1],
      277: [3, 1],
      317: [3, predictor],
      339: [3, name.startsWith('Float') ? 3 : name.includes('Uint') ? 1 : 2],
      ...(tile
        ? { 322: [4, tile], 323: [4, tile], 324: offsets, 325: lengths }
        : { 273: offsets, 278: [4, stripRows], 279: lengths }),
      ...extra,
    };
    const entries = Object.entries(tags)
      .filter(([, tag]) => tag)
      .map(([id, [type, ...items]]) => {
        const bytes = Buffer.concat(items.map((item) => number(type, item)));
        const value = bytes.length > SIZES[long] ? number(long, append(bytes)) : Buffer.concat([bytes], SIZES[long]);
        return Buffer.concat([number(3, Number(id)), number(3, type), number(long, items.length), value]);
      });
    return append(Buffer.concat([number(big ? 16 : 3, entries.length), ...entries, number(long, next)]));
  };
  const next = mask ? directory(mask, { 254: [4, 4], 262: [3, 4] }, 0) : 0;
  parts[head.length] = number(long, directory(values, { ...geoTags(options), ...options.tags }, next));
  return new Uint8Array(Buffer.concat(parts));
}

/** A GeoTIFF whose cells are `valueAt(column, row)`. */
export function raster(Cells, width, height, valueAt, options = {}) {
  const values = new Cells(width * height).map((_, i) => valueAt(i % width, Math.floor(i / width)));
  return tiff(values, { width, height, ...options });
}
