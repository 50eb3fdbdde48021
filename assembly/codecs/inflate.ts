// Zlib streams (RFC 1950 and 1951). The loops read and write whole words, and rely on the slack behind each buffer.
import { Alphabet, buildTable, END_OF_BLOCK, INVALID, LITERAL, LONGEST_CODE, SUBTABLE } from './huffman';

const LITERAL_BITS = 11;
const DISTANCE_BITS = 9;
const LENGTH_BITS = 7;
const literalTable = memory.data(4 * ((1 << LITERAL_BITS) + (288 << (LONGEST_CODE - LITERAL_BITS))), 16);
const distanceTable = memory.data(4 * ((1 << DISTANCE_BITS) + (32 << (LONGEST_CODE - DISTANCE_BITS))), 16);
const lengthTable = memory.data(4 << LENGTH_BITS, 16);
const lengths = memory.data(288 + 32 + 138, 16);
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

/** For each distance under 16: the shuffle that repeats that many bytes, and the longest whole number of repeats. */
const repeats = memory.data(16 * 16, 16);
const repeatSteps = memory.data(16);
for (let distance = 1; distance < 16; distance++) {
  for (let lane = 0; lane < 16; lane++) store<u8>(repeats + distance * 16 + lane, lane % distance);
  store<u8>(repeatSteps + distance, 16 - (16 % distance));
}

// Between blocks, the position in the input is a byte and the number of its bits that are used.
let cursor: usize = 0;
let usedBits: u32 = 0;
let inputEnd: usize = 0;

@inline function peek(): u32 {
  return load<u32>(cursor) >> usedBits;
}

function take(count: u32): u32 {
  const value = peek() & ((1 << count) - 1);
  cursor += (usedBits + count) >> 3;
  usedBits = (usedBits + count) & 7;
  return value;
}

@inline function alignToByte(): void {
  take((8 - usedBits) & 7);
}

function buildTables(literals: u32, distances: u32): bool {
  return (
    buildTable(literalTable, LITERAL_BITS, Alphabet.Literals, lengths, literals) &&
    buildTable(distanceTable, DISTANCE_BITS, Alphabet.Distances, lengths + literals, distances)
  );
}

function useFixedCodes(): bool {
  memory.fill(lengths, 8, 288);
  memory.fill(lengths + 144, 9, 112);
  memory.fill(lengths + 256, 7, 24);
  memory.fill(lengths + 288, 5, 32);
  return buildTables(288, 32);
}

function readDynamicCodes(): bool {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const listed = take(4) + 4;
  memory.fill(lengths, 0, 19);
  for (let i: u32 = 0; i < listed; i++) store<u8>(lengths + load<u8>(LENGTH_ORDER + i), take(3));
  if (!buildTable(lengthTable, LENGTH_BITS, Alphabet.CodeLengths, lengths, 19)) return false;

  let count: u32 = 0;
  while (count < literals + distances) {
    const entry = load<u32>(lengthTable + ((peek() & ((1 << LENGTH_BITS) - 1)) << 2));
    if (entry & INVALID || cursor > inputEnd) return false;
    take(entry & 63);
    const symbol = entry >> 16;
    if (symbol < 16) {
      store<u8>(lengths + count++, symbol);
      continue;
    }
    if (symbol == 16 && count == 0) return false;
    const run = symbol == 16 ? 3 + take(2) : symbol == 17 ? 3 + take(3) : 11 + take(7);
    memory.fill(lengths + count, symbol == 16 ? load<u8>(lengths + count - 1) : 0, run);
    count += run;
  }
  return count == literals + distances && buildTables(literals, distances);
}

@inline function entryOf(table: usize, bits: u64, width: u32): u32 {
  return load<u32>(table + (((<u32>bits) & ((1 << width) - 1)) << 2));
}

/** An entry's base value plus its extra bits, which follow its code. */
@inline function valueOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + (((<u32>bits) & ((1 << entry) - 1)) >> ((entry >> 8) & 15));
}

@inline function copyMatch(to: usize, distance: u32, length: u32): void {
  const end = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(to - distance));
      to += 16;
    } while (to < end);
  } else {
    const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(repeats + (distance << 4)));
    const step = load<u8>(repeatSteps + distance);
    do {
      v128.store(to, pattern);
      to += step;
    } while (to < end);
  }
}

/** Decodes one block's symbols to `out`. Gives where they end, or 0 on bad data. */
function decodeSymbols(start: usize, out: usize, end: usize): usize {
  const limit = inputEnd + 8;
  let input = cursor + 7;
  let held: u32 = 56 - usedBits;
  let bits = load<u64>(cursor) >> usedBits;
  let entry = entryOf(literalTable, bits, LITERAL_BITS);
  while (out <= end && input <= limit) {
    // One refill gives 56 bits: enough for three literals, or for a length and a distance, and the next look-up.
    bits |= load<u64>(input) << held;
    input += (63 - held) >> 3;
    held |= 56;
    if (entry & LITERAL) {
      for (let i = 0; i < 3 && (entry & LITERAL) != 0; i++) {
        store<u8>(out++, entry >> 16);
        bits >>= entry;
        held -= entry & 63;
        entry = entryOf(literalTable, bits, LITERAL_BITS);
      }
      continue;
    }
    if (entry & (SUBTABLE | END_OF_BLOCK | INVALID)) {
      if (entry & SUBTABLE) {
        bits >>= LITERAL_BITS;
        held -= LITERAL_BITS;
        entry = entryOf(literalTable + ((entry >> 16) << 2), bits, LONGEST_CODE - LITERAL_BITS);
        continue;
      }
      if (entry & INVALID) return 0;
      held -= entry & 63;
      cursor = input - ((held + 7) >> 3);
      usedBits = (8 - held) & 7;
      return out;
    }
    const length = valueOf(entry, bits);
    bits >>= entry;
    held -= entry & 63;

    entry = entryOf(distanceTable, bits, DISTANCE_BITS);
    if (entry & (SUBTABLE | INVALID)) {
      if (entry & INVALID) return 0;
      bits >>= DISTANCE_BITS;
      held -= DISTANCE_BITS;
      entry = entryOf(distanceTable + ((entry >> 16) << 2), bits, LONGEST_CODE - DISTANCE_BITS);
      if (entry & INVALID) return 0;
    }
    const distance = valueOf(entry, bits);
    bits >>= entry;
    held -= entry & 63;
    if (distance > out - start) return 0;

    entry = entryOf(literalTable, bits, LITERAL_BITS);
    copyMatch(out, distance, length);
    out += length;
  }
  return 0;
}

function copyStored(out: usize, end: usize): usize {
  alignToByte();
  const length = take(16);
  if ((take(16) ^ length) != 0xffff || cursor + length > inputEnd || out + length > end) return 0;
  memory.copy(out, cursor, length);
  cursor += length;
  return out + length;
}

@inline function laneSum(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

function adler32(at: usize, end: usize): u32 {
  const MODULUS = 65521;
  let low: u64 = 1;
  let high: u64 = 0;
  while (at + 16 <= end) {
    // 128 bytes in a 16-bit lane stay under 2^15, which the signed dot product needs.
    const length = min<usize>(128 * 16, (end - at) & ~15);
    let front = i16x8.splat(0);
    let back = i16x8.splat(0);
    let sum = i32x4.splat(0);
    let sumOfSums = i32x4.splat(0);
    for (const stop = at + length; at < stop; at += 16) {
      const first = v128.load8x8_u(at);
      const second = v128.load8x8_u(at, 8);
      sumOfSums = i32x4.add(sumOfSums, sum);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(i16x8.add(first, second), i16x8.splat(1)));
      front = i16x8.add(front, first);
      back = i16x8.add(back, second);
    }
    const weighted = i32x4.add(
      i32x4.dot_i16x8_s(front, i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
      i32x4.dot_i16x8_s(back, i16x8(8, 7, 6, 5, 4, 3, 2, 1)),
    );
    high = (high + low * length + 16 * laneSum(sumOfSums) + laneSum(weighted)) % MODULUS;
    low = (low + laneSum(sum)) % MODULUS;
  }
  for (; at < end; at++) {
    low += load<u8>(at);
    high += low;
  }
  return <u32>((high % MODULUS << 16) | low % MODULUS);
}

/** Gives the number of bytes written, or -1 if the stream is damaged or longer than `capacity`. */
export function inflate(input: usize, length: usize, start: usize, capacity: usize): i32 {
  const header = bswap<u16>(load<u16>(input));
  if (length < 6 || (header & 0x0f20) != 0x0800 || header % 31 != 0) return -1;
  cursor = input + 2;
  usedBits = 0;
  inputEnd = input + length - 4;
  let out = start;
  for (let last = false; !last; ) {
    last = take(1) == 1;
    const kind = take(2);
    if (kind == 0) out = copyStored(out, start + capacity);
    else if (kind == 1 ? useFixedCodes() : kind == 2 && readDynamicCodes()) out = decodeSymbols(start, out, start + capacity);
    else return -1;
    if (out == 0 || cursor > inputEnd) return -1;
  }
  alignToByte();
  return adler32(start, out) == bswap<u32>(load<u32>(cursor)) ? <i32>(out - start) : -1;
}
