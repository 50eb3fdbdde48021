import { gzipSync, zlibSync } from 'fflate';
import { concatBytes } from '../../raster/sources/request.js';
import type { Image } from '../../raster/write/cells.js';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** By the number of bands: grey, grey with alpha, RGB, RGBA. */
const COLOUR_TYPES = [0, 4, 2, 6];
const FILTER_UP = 2;

function bigEndian(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const body = concatBytes([new TextEncoder().encode(type), ...parts]);
  // A gzip trailer has the same CRC-32, little-endian, and fflate offers no other way to it.
  const crc = gzipSync(body, { level: 0 }).slice(-8, -4).reverse();
  return concatBytes([bigEndian(body.length - 4), body, crc]);
}

/** A PNG of one to four bands of uint8 or uint16. */
export function writePng({ width, height, bands }: Image): Uint8Array {
  const bytes = bands[0].BYTES_PER_ELEMENT;
  const pixel = bytes * bands.length;
  const stride = 1 + width * pixel;
  const rows = new Uint8Array(stride * height);
  for (let y = 0; y < height; y++) {
    rows[y * stride] = FILTER_UP;
    bands.forEach((band, index) => {
      for (let i = y * width, at = y * stride + 1 + index * bytes; i < (y + 1) * width; i++, at += pixel) {
        const above = y > 0 ? band[i - width] : 0;
        if (bytes === 2) rows[at] = (band[i] >> 8) - (above >> 8);
        rows[at + bytes - 1] = band[i] - above;
      }
    });
  }
  const format = Uint8Array.of(8 * bytes, COLOUR_TYPES[bands.length - 1], 0, 0, 0);
  const header = chunk('IHDR', bigEndian(width), bigEndian(height), format);
  return concatBytes([SIGNATURE, header, chunk('IDAT', zlibSync(rows, { level: 4 })), chunk('IEND')]);
}
