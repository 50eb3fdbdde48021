// TIFF's LZW (TIFF 6.0, section 13). Every string in the table already stands somewhere in the output,
// so an entry is only an address and a length, and decoding a code is one copy.

const CLEAR: u32 = 256;
const END: u32 = 257;
const TABLE_SIZE: u32 = 4096;

/** The longest string. The output needs this much room past `wanted`. */
export const LZW_OVERRUN = 4096;

const singleBytes = memory.data(256 + 16, 16);
const table = memory.data(8 * (4096 + 1), 8);
for (let byte: u32 = 0; byte < 256; byte++) {
  store<u8>(singleBytes + byte, byte);
  store<u32>(table + byte * 8, singleBytes + byte);
  store<u32>(table + byte * 8, 1, 4);
}

/** Decodes until `wanted` bytes are out or the stream ends. Gives their number, or -1 on bad data. */
export function decodeLzw(input: usize, length: usize, start: usize, wanted: usize): i32 {
  const end = start + wanted;
  const totalBits = (<u64>length) << 3;
  let position: u64 = 0;
  let out = start;
  let width: u32 = 9;
  // The entry that the next code completes. Right after a clear code there is none, and END's unused one stands in.
  let pending = END;
  while (out < end && position + width <= totalBits) {
    const window = bswap<u32>(load<u32>(input + <usize>(position >> 3))) << ((<u32>position) & 7);
    const code = window >> (32 - width);
    position += width;
    if (code - CLEAR < 2) {
      if (code == END) break;
      width = 9;
      pending = END;
      continue;
    }
    if (code > pending) return -1;

    const from = <usize>load<u32>(table + (code << 3));
    const count = load<u32>(table + (code << 3), 4);
    v128.store(out, v128.load(from));
    for (let at: u32 = 16; at < count; at += 16) v128.store(out + at, v128.load(from + at));
    // The pending string ends with the byte that this copy has only now written.
    if (code == pending) store<u8>(out + count - 1, load<u8>(from));

    pending = min(pending + 1, TABLE_SIZE);
    store<u32>(table + (pending << 3), out);
    store<u32>(table + (pending << 3), count + 1, 4);
    out += count;
    // TIFF widens its codes one entry early.
    if (pending + 1 == (<u32>1) << width && width < 12) width++;
  }
  return <i32>(out - start);
}
