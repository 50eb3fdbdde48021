import { GeoTIFF, type ImageFileDirectory } from 'geotiff';
import { messageOf, PlotproofError } from '../../core/errors.js';
import type { RangeReader } from '../sources/range-reader.js';

/** No raster has more overviews and masks than this; a damaged file may chain its directories in a loop. */
const MOST_DIRECTORIES = 64;
/** More than any list of strips; a damaged count must not become an allocation. */
const LONGEST_LIST = 256 * 1024 * 1024;

const OTHER_FORMATS: [RegExp, string][] = [
  [/^\x89PNG/, 'a PNG picture'],
  [/^\xff\xd8\xff/, 'a JPEG picture'],
  [/^.{4}jP {2}/s, 'a JPEG 2000 file'],
  [/^PK/, 'a ZIP archive'],
  [/^(CDF|\x89HDF)/, 'a NetCDF or HDF file'],
  [/^\s*<VRTDataset/, 'a GDAL VRT; list its tiles instead'],
  [/^\s*</, 'an HTML or XML page'],
  [/^\s*[{[]/, 'JSON'],
];

/** A list of numbers in the file that is read only where it is needed. */
export interface NumberList {
  length: number;
  at(indices: readonly number[]): Promise<number[]>;
}

/** The tags of one image in a TIFF. The geotiff package finds them; long lists are read here. */
export class Directory {
  readonly reader: RangeReader;
  readonly littleEndian: boolean;
  private readonly tags: ImageFileDirectory;

  constructor(reader: RangeReader, tags: ImageFileDirectory, littleEndian: boolean) {
    this.reader = reader;
    this.tags = tags;
    this.littleEndian = littleEndian;
  }

  list(tag: number): NumberList | undefined {
    const deferred = this.tags.deferredArrays.get(tag);
    if (!deferred) {
      const value: unknown = this.tags.actualizedFields.get(tag);
      if (value === undefined) return undefined;
      const values = (typeof value === 'number' ? [value] : value) as ArrayLike<number>;
      return { length: values.length, at: (indices) => Promise.resolve(indices.map((index) => values[index])) };
    }
    // geotiff would read these lists as little-endian whatever the file is, and an entry a request.
    const { arrayOffset, itemSize, length, fieldType } = deferred;
    const PER_PAGE = 512;
    return {
      length,
      at: async (indices) => {
        const pages = [...new Set(indices.map((index) => Math.floor(index / PER_PAGE)))];
        const ranges = pages.map((page) => ({
          offset: arrayOffset + page * PER_PAGE * itemSize,
          length: Math.min(PER_PAGE, length - page * PER_PAGE) * itemSize,
        }));
        const chunks = await this.reader.readPaged(ranges);
        if (chunks.some((chunk, i) => chunk.length < ranges[i].length)) throw cutShort(this.reader.source.name);
        const views = new Map(
          chunks.map((chunk, i) => [pages[i], new DataView(chunk.buffer, chunk.byteOffset, chunk.length)]),
        );
        return indices.map((index) => {
          const view = views.get(Math.floor(index / PER_PAGE)) as DataView;
          return readNumber(view, (index % PER_PAGE) * itemSize, itemSize, fieldType, this.littleEndian);
        });
      },
    };
  }

  async numbers(tag: number): Promise<number[] | undefined> {
    if (this.tags.deferredFields.has(tag)) await this.tags.loadValue(tag);
    const list = this.list(tag);
    return list?.at(Array.from({ length: list.length }, (_, index) => index));
  }

  async number(tag: number): Promise<number | undefined> {
    return (await this.numbers(tag))?.[0];
  }

  async text(tag: number): Promise<string | undefined> {
    const value: unknown = await this.tags.loadValue(tag);
    return typeof value === 'string' ? value.replace(/\0+$/, '') : undefined;
  }
}

function readNumber(view: DataView, at: number, size: number, fieldType: number, littleEndian: boolean): number {
  const DOUBLE = 12;
  if (fieldType === DOUBLE) return view.getFloat64(at, littleEndian);
  if (size === 8) return Number(view.getBigUint64(at, littleEndian));
  return size === 4
    ? view.getUint32(at, littleEndian)
    : size === 2
      ? view.getUint16(at, littleEndian)
      : view.getUint8(at);
}

export function cutShort(name: string): PlotproofError {
  return new PlotproofError('invalid_file', `${name}: the file is cut short; copy or download it again`);
}

async function requireTiff(reader: RangeReader): Promise<void> {
  const [head] = await reader.readPaged([{ offset: 0, length: 32 }]);
  const text = String.fromCharCode(...head);
  if (/^(II[*+]\0|MM\0[*+])/.test(text)) return;
  const kind = text === '' ? 'empty' : OTHER_FORMATS.find(([pattern]) => pattern.test(text))?.[1];
  throw new PlotproofError(
    'invalid_file',
    `${reader.source.name}: not a GeoTIFF raster${kind ? ` (it is ${kind})` : ''}`,
  );
}

/** Reads every image directory of a TIFF and passes them to `use`. A damaged header becomes an error that says so. */
export async function withDirectories<Result>(
  reader: RangeReader,
  use: (directories: Directory[]) => Promise<Result>,
): Promise<Result> {
  const { name, size } = reader.source;
  await requireTiff(reader);
  let passedEnd = false;
  const source = {
    async fetch(slices: { offset: number; length: number }[]): Promise<ArrayBufferLike[]> {
      if (slices.some(({ length }) => length > LONGEST_LIST)) throw new Error('a tag is impossibly long');
      passedEnd ||= slices.some(({ offset, length }) => offset + length > size);
      return (await reader.readPaged(slices)).map((bytes) => new Uint8Array(bytes).buffer);
    },
  };
  try {
    const tiff = await GeoTIFF.fromSource(source as Parameters<typeof GeoTIFF.fromSource>[0]);
    const directories: Directory[] = [];
    for (let more = true; more && directories.length < MOST_DIRECTORIES;) {
      const tags = await tiff.requestIFD(directories.length);
      directories.push(new Directory(reader, tags, tiff.littleEndian));
      more = tags.nextIFDByteOffset !== 0;
    }
    return await use(directories);
  } catch (cause) {
    if (cause instanceof PlotproofError || (cause instanceof Error && cause.name === 'AbortError')) throw cause;
    if (passedEnd && cause instanceof RangeError) throw cutShort(name);
    throw new PlotproofError('invalid_file', `${name}: the TIFF header is damaged (${messageOf(cause)})`, { cause });
  }
}
