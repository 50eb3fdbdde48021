// Look-up tables for Deflate's Huffman codes (RFC 1951, 3.2.2).
// An entry: bits 0-5, all the bits that the symbol takes; 8-11, those of its code; 12-15, flags; 16-31, its base value.

export const LITERAL: u32 = 1 << 15;
export const SUBTABLE: u32 = 1 << 14;
export const END_OF_BLOCK: u32 = 1 << 13;
export const INVALID: u32 = 1 << 12;

export const LONGEST_CODE = 15;

export const enum Alphabet {
  CodeLengths,
  Literals,
  Distances,
}

const counts = memory.data(4 * 16, 4);
const nextCode = memory.data(4 * 16, 4);

/** A symbol's entry without its code: flags, base value and extra bits. */
function meaning(alphabet: Alphabet, symbol: u32): u32 {
  if (alphabet == Alphabet.CodeLengths) return symbol << 16;
  if (alphabet == Alphabet.Distances) {
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return symbol < 30 ? ((1 + ((2 + (symbol & 1)) << extra)) << 16) | extra : INVALID;
  }
  if (symbol < 256) return (symbol << 16) | LITERAL;
  if (symbol == 256) return END_OF_BLOCK;
  if (symbol < 265) return (symbol - 254) << 16;
  if (symbol >= 285) return symbol == 285 ? 258 << 16 : INVALID;
  const extra = (symbol - 261) >> 2;
  return ((3 + ((4 + ((symbol - 261) & 3)) << extra)) << 16) | extra;
}

@inline function reversed(code: u32, length: u32): u32 {
  let bits = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333);
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f);
  return (((bits & 0xff) << 8) | (bits >> 8)) >> (16 - length);
}

@inline function spread(table: usize, first: u32, step: u32, size: u32, entry: u32): void {
  for (let index = first; index < size; index += step) store<u32>(table + (index << 2), entry);
}

/**
 * Fills `table` for the code with these `lengths`. Codes longer than `bits` go to subtables after it, at most one
 * for each symbol. False if the lengths oversubscribe the code.
 */
export function buildTable(table: usize, bits: u32, alphabet: Alphabet, lengths: usize, symbols: u32): bool {
  memory.fill(counts, 0, 4 * 16);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = counts + ((<usize>load<u8>(lengths + symbol)) << 2);
    store<u32>(count, load<u32>(count) + 1);
  }
  let first: u32 = 0;
  for (let length: u32 = 1; length <= <u32>LONGEST_CODE; length++) {
    store<u32>(nextCode + (length << 2), first);
    first += load<u32>(counts + (length << 2));
    if (first > (<u32>1) << length) return false;
    first <<= 1;
  }

  const size: u32 = 1 << bits;
  const subtableSize: u32 = 1 << (LONGEST_CODE - bits);
  let free = size;
  spread(table, 0, 1, size, INVALID);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length: u32 = load<u8>(lengths + symbol);
    if (length == 0) continue;
    const code = load<u32>(nextCode + (length << 2));
    store<u32>(nextCode + (length << 2), code + 1);
    const index = reversed(code, length);
    if (length <= bits) {
      spread(table, index, 1 << length, size, meaning(alphabet, symbol) + length * 0x101);
      continue;
    }
    const link = table + ((index & (size - 1)) << 2);
    if (!(load<u32>(link) & SUBTABLE)) {
      store<u32>(link, (free << 16) | SUBTABLE);
      spread(table + (free << 2), 0, 1, subtableSize, INVALID);
      free += subtableSize;
    }
    const rest = length - bits;
    const subtable = table + ((load<u32>(link) >> 16) << 2);
    spread(subtable, index >> bits, 1 << rest, subtableSize, meaning(alphabet, symbol) + rest * 0x101);
  }
  return true;
}
