// A cursor over JSON text. The text is followed by a zero byte, which no token contains, so only strings check the end.

export let at: usize = 0;
let end: usize = 0;

const POWERS_OF_TEN = memory.data<f64>([1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17]);
const WHOLE_POWERS = memory.data<u32>([1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000]);

export const enum Char {
  Quote = 0x22,
  Comma = 0x2c,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  OpenList = 0x5b,
  Backslash = 0x5c,
  CloseList = 0x5d,
  OpenObject = 0x7b,
  CloseObject = 0x7d,
}

export function open(text: usize, length: usize): void {
  at = text;
  end = text + length;
  store<u8>(end, 0);
}

@inline export function moveTo(position: usize): void {
  at = position;
}

/** The next byte that is not white space. */
@inline export function peek(): u32 {
  let byte = <u32>load<u8>(at);
  while (byte <= 0x20 && (byte == 0x20 || byte == 0x0a || byte == 0x0d || byte == 0x09)) byte = load<u8>(++at);
  return byte;
}

@inline export function take(byte: u32): bool {
  const found = peek() == byte;
  at += <usize>found;
  return found;
}

/** Takes a string, quotes included, if it is next. `word` is one that `memory.data` holds after its length. */
@inline export function takeWord(word: usize): bool {
  const length = <usize>load<u8>(word);
  if (peek() != Char.Quote || load<u8>(at + length + 1) != Char.Quote) return false;
  const same = i8x16.bitmask(i8x16.eq(v128.load(at, 1), v128.load(word, 1)));
  if (<usize>ctz(~same) < length) return false;
  at += length + 2;
  return true;
}

/** Passes any value by its quotes and brackets alone; whoever parses it checks the rest. False if the text ends first. */
export function skipValue(): bool {
  let depth = 0;
  for (peek(); at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte == Char.Quote) {
      for (at++; at < end && load<u8>(at) != Char.Quote; ) at += 1 + <usize>(load<u8>(at) == Char.Backslash);
      if (at >= end) break;
    } else if ((byte | 0x20) == Char.OpenObject) {
      depth++;
      continue;
    } else if ((byte | 0x20) == Char.CloseObject) {
      if (depth-- == 0) return true;
    } else {
      if (byte == Char.Comma && depth == 0) return true;
      continue;
    }
    if (depth == 0) {
      at++;
      return true;
    }
  }
  at = end;
  return false;
}

/** How many of eight bytes, from the first, are digits. */
@inline function leadingDigits(bytes: u64): usize {
  const values = bytes ^ 0x3030303030303030;
  return <usize>ctz(((values + 0x7676767676767676) | values) & 0x8080808080808080) >> 3;
}

/** The number that the first `count` of eight bytes spell, 1 to 8: digits are joined in pairs, fours, then eights. */
@inline function valueOfDigits(bytes: u64, count: usize): u64 {
  let value = (bytes & 0x0f0f0f0f0f0f0f0f) << ((8 - <u64>count) << 3);
  value = (value * 10 + (value >> 8)) & 0x00ff00ff00ff00ff;
  value = (value * 100 + (value >> 16)) & 0x0000ffff0000ffff;
  return (value * 10000 + (value >> 32)) & 0xffffffff;
}

/** A number without an exponent and under a million; else NaN. Exact to 15 digits, and beyond that to the last bit or so. */
@inline export function takeNumber(): f64 {
  const isNegative = peek() == Char.Minus;
  const first = at + <usize>isNegative;
  let next = first;
  let digits: u64 = 0;
  let digit: u32;
  for (; (digit = <u32>load<u8>(next) - Char.Zero) < 10; next++) digits = digits * 10 + digit;
  const whole = next - first;
  let isSound = whole - 1 < 6 && (whole == 1 || load<u8>(first) != Char.Zero);
  let decimals: usize = 0;
  if (load<u8>(next) == Char.Point) {
    const bytes = load<u64>(++next);
    decimals = leadingDigits(bytes);
    isSound = isSound && decimals > 0;
    digits = digits * load<u32>(WHOLE_POWERS + (decimals << 2)) + valueOfDigits(bytes, decimals);
    for (next += decimals; (digit = <u32>load<u8>(next) - Char.Zero) < 10; next++) {
      if (whole + decimals >= 18) continue;
      digits = digits * 10 + digit;
      decimals++;
    }
  }
  at = next;
  const value = <f64>(<i64>digits) / load<f64>(POWERS_OF_TEN + (decimals << 3));
  return isSound ? (isNegative ? -value : value) : NaN;
}
