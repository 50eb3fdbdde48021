import type { Arena, Kernels } from '../../core/kernels.js';
import { SAMPLE_ARRAYS, sampleBytes } from '../../raster/sample-types.js';
import { samplesPerPixel, storedRowBytes, type Layout } from '../../raster/tiff/layout.js';
import { decodeLerc, decodeZstd } from './codecs.js';

/** Turns the stored blocks of one image into little-endian samples, in a buffer that each block overwrites. */
export class BlockDecoder {
  /** Where the samples are, and the bytes in each of their rows. */
  readonly samples: number;
  readonly rowBytes: number;
  readonly layout: Layout;
  private readonly kernels: Kernels;
  private readonly input: number;
  /** The decompressed bytes. The same place as `samples`, unless those have to be widened. */
  private readonly unpacked: number;
  private readonly capacity: number;

  constructor(arena: Arena, layout: Layout, largestStored: number) {
    const { blockWidth, blockHeight, bits, type } = layout;
    this.kernels = arena.kernels;
    this.layout = layout;
    this.rowBytes = blockWidth * samplesPerPixel(layout) * sampleBytes(type);
    this.capacity = storedRowBytes(layout) * blockHeight;
    // A LERC blob of noise is a little larger than its samples.
    if (layout.codec === 'lerc') this.capacity += this.capacity + 4096;
    this.input = arena.allocate(largestStored);
    this.unpacked = arena.allocate(this.capacity + this.kernels.call.LZW_OVERRUN.value);
    this.samples = bits === 8 * sampleBytes(type) ? this.unpacked : arena.allocate(this.rowBytes * blockHeight);
  }

  /** The first bytes of the samples. */
  view(length: number): Uint8Array {
    return this.kernels.bytes(this.samples, length);
  }

  /** Decodes at least `rows` rows, and of the last at least `columns` pixels. False if the block is damaged. */
  decode(stored: Uint8Array, rows: number, columns: number): boolean {
    const { layout, unpacked, samples } = this;
    const { call } = this.kernels;
    const { bits, predictor } = layout;
    const perPixel = samplesPerPixel(layout);
    if (stored.length === 0) return this.fill(rows);

    const rowBytes = storedRowBytes(layout);
    const canStopInRow = predictor !== 3 && samples === unpacked;
    const wanted = canStopInRow ? (rows - 1) * rowBytes + (columns * perPixel * bits) / 8 : rows * rowBytes;
    if (this.decompress(stored, wanted) < wanted) return false;
    const size = bits / 8;
    if (predictor === 3) call.undoFloatDifferences(unpacked, wanted, rowBytes, size, perPixel);
    else if (!layout.littleEndian && bits % 16 === 0 && layout.codec !== 'lerc') call.swapBytes(unpacked, wanted, size);
    if (predictor === 2) call.undoDifferences(unpacked, wanted, rowBytes, size, perPixel);
    if (samples === unpacked) return true;
    if (layout.type === 'float32') call.widenHalves(unpacked, samples, wanted / 2);
    else call.unpackBits(unpacked, samples, rows, layout.blockWidth * perPixel, bits);
    return true;
  }

  private fill(rows: number): true {
    const { type, fill } = this.layout;
    const Samples = SAMPLE_ARRAYS[type] as Float64ArrayConstructor;
    const samples = new Samples(
      this.kernels.call.memory.buffer,
      this.samples,
      (rows * this.rowBytes) / sampleBytes(type),
    );
    samples.fill((type.endsWith('int64') ? BigInt(Number.isInteger(fill) ? fill : 0) : fill) as number);
    return true;
  }

  /** The number of bytes that came out, or -1. */
  private decompress(stored: Uint8Array, wanted: number, codec = this.layout.codec): number {
    const { kernels, input, unpacked, capacity } = this;
    const take = (bytes: Uint8Array): number => {
      const length = Math.min(bytes.length, capacity);
      kernels.bytes(unpacked, length).set(bytes.subarray(0, length));
      return length;
    };
    if (codec === 'none') return take(stored);
    if (codec === 'zstd') return take(decodeZstd(stored, capacity));
    if (codec === 'lerc') {
      const length = this.decompress(stored, capacity, this.layout.lercWrapper);
      try {
        return take(decodeLerc(kernels.bytes(unpacked, length), this.layout));
      } catch {
        return -1;
      }
    }
    kernels.bytes(input, stored.length).set(stored);
    if (codec === 'deflate') return kernels.call.inflate(input, stored.length, unpacked, capacity);
    return kernels.call[codec === 'lzw' ? 'decodeLzw' : 'decodePackBits'](input, stored.length, unpacked, wanted);
  }
}
