import type { ByteSource } from '../../core/byte-source.js';
import { hasCode, messageOf, PlotproofError } from '../../core/errors.js';
import { fromWkb } from '../../geo/wkb.js';
import type { PlotRecord } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';

const WINDOW_BYTES = 2 ** 21;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads a binary file from front to back, through a window of bounded size. */
export class Cursor {
  offset = 0;
  private window: Uint8Array = new Uint8Array();
  private windowStart = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly options: Pick<ReadOptions, 'signal' | 'onProgress'>,
  ) {
    refuseAbove(LIMITS.streamedBytes, source.size, source.name, 'bytes');
  }

  async take(length: number): Promise<Uint8Array> {
    const { name, size } = this.source;
    if (length < 0 || this.offset + length > size)
      throw new PlotproofError('invalid_file', `${name}: is cut short or damaged`);
    refuseAbove(LIMITS.recordLength, length, name, 'bytes in one feature');
    if (this.offset + length > this.windowStart + this.window.length) {
      this.window = await this.source.read(this.offset, Math.max(length, WINDOW_BYTES), this.options.signal);
      this.windowStart = this.offset;
      this.options.onProgress?.({ stage: 'reading', done: this.offset + this.window.length, total: size });
    }
    const start = this.offset - this.windowStart;
    this.offset += length;
    return this.window.subarray(start, start + length);
  }
}

/** The bytes of a file that cannot be read as a stream. */
export function wholeFile(source: ByteSource, options: ReadOptions, limit = LIMITS.wholeBytes): Promise<Uint8Array> {
  refuseAbove(limit, source.size, source.name, 'bytes for this format');
  return source.read(0, source.size, options.signal);
}

/** The text of a file such as a .prj. */
export async function smallText(source: ByteSource, options: ReadOptions): Promise<string> {
  return new TextDecoder()
    .decode(await wholeFile(source, options, 2 ** 20))
    .replaceAll('\0', '')
    .trim();
}

export function wkbRecord(bytes: Uint8Array): PlotRecord {
  try {
    const { geometry, srid } = fromWkb(bytes);
    return { geometry, crs: srid?.toString() };
  } catch (error) {
    const code = hasCode(error, 'unsupported') ? 'unsupported_geometry' : 'unreadable';
    return { error: { code, message: messageOf(error) } };
  }
}

/** A value from a binary format, as JSON can hold it. */
export function plainValue(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Date) return value.toJSON()?.replace('T00:00:00.000Z', '') ?? null;
  if (value instanceof Uint8Array) return Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return Array.isArray(value) ? value.map(plainValue) : plainProperties(value);
}

export function plainProperties(properties: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, plainValue(value)]));
}
