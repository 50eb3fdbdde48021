// From a block's decompressed bytes to little-endian samples: byte order, predictors and packed bits.
import { Scratch } from '../memory';

const rowCopy = new Scratch();

export function swapBytes(start: usize, length: usize, size: i32): void {
  // Reversing the bytes of each sample is an exclusive-or of each byte's position with size - 1.
  const order = v128.xor(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>(size - 1)));
  for (let at = start; at < start + length; at += 16) v128.store(at, i8x16.swizzle(v128.load(at), order));
}

/** Turns differences between samples `stride` bytes apart into values. */
function accumulate<T>(start: usize, end: usize, stride: usize): void {
  let at = start + stride;
  if (sizeof<T>() < 4 && stride == sizeof<T>()) {
    // A prefix sum within each vector, by adding it to itself shifted by 1, 2, 4 and 8 bytes.
    const zero = i8x16.splat(0);
    let carry = v128.splat<T>(load<T>(start));
    for (; at + 16 <= end; at += 16) {
      let sum = v128.load(at);
      if (sizeof<T>() == 1) {
        sum = v128.add<T>(sum, i8x16.shuffle(zero, sum, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30));
      }
      sum = v128.add<T>(sum, i8x16.shuffle(zero, sum, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29));
      sum = v128.add<T>(sum, i8x16.shuffle(zero, sum, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27));
      sum = v128.add<T>(sum, i8x16.shuffle(zero, sum, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23));
      sum = v128.add<T>(sum, carry);
      v128.store(at, sum);
      carry = i8x16.swizzle(sum, sizeof<T>() == 1 ? i8x16.splat(15) : i16x8.splat(0x0f0e));
    }
  }
  for (; at < end; at += sizeof<T>()) store<T>(at, load<T>(at) + load<T>(at - stride));
}

/** Undoes predictor 2 on `length` bytes of rows. The last row may be partial. */
export function undoDifferences(start: usize, length: usize, rowBytes: usize, size: i32, samples: i32): void {
  for (let row = start; row < start + length; row += rowBytes) {
    const end = min(row + rowBytes, start + length);
    if (size == 1) accumulate<u8>(row, end, samples);
    else if (size == 2) accumulate<u16>(row, end, 2 * samples);
    else if (size == 4) accumulate<u32>(row, end, 4 * samples);
    else accumulate<u64>(row, end, 8 * samples);
  }
}

/** Undoes predictor 3: each row holds differenced planes of bytes, the most significant first. */
export function undoFloatDifferences(start: usize, length: usize, rowBytes: usize, size: usize, samples: i32): void {
  const planes = rowCopy.reserve(rowBytes);
  const count = rowBytes / size;
  for (let row = start; row < start + length; row += rowBytes) {
    memory.copy(planes, row, rowBytes);
    accumulate<u8>(planes, planes + rowBytes, samples);
    let i: usize = 0;
    for (; size == 4 && i + 4 <= count; i += 4) {
      let bytes = v128.load32_zero(planes + i);
      bytes = v128.load32_lane(planes + count + i, bytes, 1);
      bytes = v128.load32_lane(planes + 2 * count + i, bytes, 2);
      bytes = v128.load32_lane(planes + 3 * count + i, bytes, 3);
      v128.store(row + 4 * i, i8x16.shuffle(bytes, bytes, 12, 8, 4, 0, 13, 9, 5, 1, 14, 10, 6, 2, 15, 11, 7, 3));
    }
    for (; i < count; i++) {
      for (let byte: usize = 0; byte < size; byte++) {
        store<u8>(row + i * size + byte, load<u8>(planes + (size - 1 - byte) * count + i));
      }
    }
  }
}

/** Widens unsigned samples of 1 to 15 bits to bytes (under 8) or to 16 bits. Each row begins on a byte. */
export function unpackBits(input: usize, out: usize, rows: i32, perRow: i32, bits: i32): void {
  for (let row = 0; row < rows; row++, input += (perRow * bits + 7) >> 3) {
    for (let position = 0; position < perRow * bits; position += bits, out += bits < 8 ? 1 : 2) {
      store<u16>(out, (bswap<u32>(load<u32>(input + (position >> 3))) << (position & 7)) >> (32 - bits));
    }
  }
}

/** Widens half-precision floats to single precision. */
export function widenHalves(input: usize, out: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const half = <u32>load<u16>(input + 2 * i);
    const magnitude = (half & 0x7fff) << 13;
    // Times 2^112 moves the exponent from one bias to the other, subnormal numbers included.
    const finite = reinterpret<u32>(reinterpret<f32>(magnitude) * reinterpret<f32>(239 << 23));
    store<u32>(out + 4 * i, ((half & 0x8000) << 16) | ((half & 0x7c00) == 0x7c00 ? magnitude | 0x7f800000 : finite));
  }
}
