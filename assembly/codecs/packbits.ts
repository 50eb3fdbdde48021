/** PackBits (TIFF 6.0, section 9). Decodes until `wanted` bytes are out or the input ends, and gives their number. */
export function decodePackBits(input: usize, length: usize, start: usize, wanted: usize): i32 {
  const inputEnd = input + length;
  let out = start;
  while (out < start + wanted && input + 1 < inputEnd) {
    const header = <i32>load<i8>(input++);
    if (header >= 0) {
      const count = min<usize>(header + 1, inputEnd - input);
      memory.copy(out, input, count);
      input += count;
      out += count;
    } else if (header != -128) {
      memory.fill(out, load<u8>(input++), 1 - header);
      out += 1 - header;
    }
  }
  return <i32>(out - start);
}
