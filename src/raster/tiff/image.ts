import { PlotproofError } from '../../core/errors.js';
import type { SampleType } from '../sample-types.js';
import type { ByteRange } from '../sources/merge-ranges.js';
import type { RangeReader } from '../sources/range-reader.js';
import { cutShort, type Directory, type NumberList } from './directory.js';
import { blocksPerBand, storedRowBytes, type Codec, type Layout } from './layout.js';
import { Tag } from './tags.js';

/** A block is decoded whole, in a worker's memory. */
const LARGEST_BLOCK = 512 * 1024 * 1024;
/** An uncompressed strip larger than this is read row by row. */
const LARGEST_PLAIN_STRIP = 1024 * 1024;

const CODECS: Record<number, Codec> = {
  1: 'none',
  5: 'lzw',
  8: 'deflate',
  32946: 'deflate',
  32773: 'packbits',
  34887: 'lerc',
  50000: 'zstd',
};
const OTHER_CODECS: Record<number, string> = {
  2: 'CCITT',
  3: 'CCITT',
  4: 'CCITT',
  6: 'JPEG',
  7: 'JPEG',
  34712: 'JPEG 2000',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};

let lastId = 0;

/** One image of a TIFF (the raster, an overview or a mask), and its stored blocks. */
export interface Image {
  readonly layout: Layout;
  readonly reader: RangeReader;
  /** Where the blocks are. One that was never written has no length. */
  locate(blocks: readonly number[]): Promise<ByteRange[]>;
}

function sampleType(format: number, bits: number): SampleType | undefined {
  if (format === 3) return bits === 64 ? 'float64' : bits === 32 || bits === 16 ? 'float32' : undefined;
  if (![1, 2, 4].includes(format)) return undefined;
  if ([8, 16, 32, 64].includes(bits)) return `${format === 2 ? '' : 'u'}int${bits}` as SampleType;
  return format === 2 || bits > 16 || bits < 1 ? undefined : bits < 8 ? 'uint8' : 'uint16';
}

async function readLayout(directory: Directory, fill: number): Promise<Layout> {
  const { name } = directory.reader.source;
  const unsupported = (what: string): PlotproofError =>
    new PlotproofError(
      'unsupported',
      `${name}: ${what} is not supported; save it again with DEFLATE, LZW or ZSTD, for example with gdal_translate`,
    );

  const compression = (await directory.number(Tag.Compression)) ?? 1;
  const codec = CODECS[compression];
  if (!codec) throw unsupported(`${OTHER_CODECS[compression] ?? 'an unknown'} compression (code ${compression})`);
  const depths = (await directory.numbers(Tag.BitsPerSample)) ?? [1];
  const format = (await directory.number(Tag.SampleFormat)) ?? 1;
  const type = depths.every((bits) => bits === depths[0]) ? sampleType(format, depths[0]) : undefined;
  if (!type) throw unsupported(`the sample format (code ${format}, ${depths.join(', ')} bits)`);
  // Only these codecs apply a predictor; with the others the tag means nothing.
  const predictor = ['lzw', 'deflate', 'zstd'].includes(codec) ? ((await directory.number(Tag.Predictor)) ?? 1) : 1;
  if (predictor !== 1 && (predictor > 3 || depths[0] % 8 !== 0))
    throw unsupported(`predictor ${predictor} on ${depths[0]}-bit samples`);
  if ((await directory.number(Tag.FillOrder)) === 2) throw unsupported('reversed bit order');
  if ((await directory.number(Tag.Photometric)) === 6) throw unsupported('YCbCr colour');

  const width = (await directory.number(Tag.Width)) ?? 0;
  const height = (await directory.number(Tag.Height)) ?? 0;
  const tileWidth = await directory.number(Tag.TileWidth);
  const stripRows = Math.min((await directory.number(Tag.RowsPerStrip)) || height, height);
  return {
    id: ++lastId,
    name,
    width,
    height,
    blockWidth: tileWidth ?? width,
    blockHeight: tileWidth === undefined ? stripRows : ((await directory.number(Tag.TileHeight)) ?? 0),
    tiled: tileWidth !== undefined,
    bands: (await directory.number(Tag.SamplesPerPixel)) ?? 1,
    planar: (await directory.number(Tag.PlanarConfiguration)) === 2,
    bits: depths[0],
    type,
    littleEndian: directory.littleEndian,
    codec,
    lercWrapper:
      (['none', 'deflate', 'zstd'] as const)[(await directory.numbers(Tag.LercParameters))?.[1] ?? 0] ?? 'none',
    predictor,
    fill,
  };
}

/** The same image with each row as a block of its own. */
function rowByRow(image: Image): Image {
  const { height, blockHeight } = image.layout;
  const rowBytes = storedRowBytes(image.layout);
  const stripOf = (row: number): number =>
    Math.floor(row / height) * blocksPerBand(image.layout) + Math.floor((row % height) / blockHeight);
  return {
    layout: { ...image.layout, blockHeight: 1 },
    reader: image.reader,
    async locate(rows) {
      return (await image.locate(rows.map(stripOf))).map(({ offset, length }, i) => {
        const start = ((rows[i] % height) % blockHeight) * rowBytes;
        if (length > 0 && start + rowBytes > length) throw cutShort(image.layout.name);
        return { offset: offset + start, length: length && rowBytes };
      });
    },
  };
}

/** `fill` is the value of cells in blocks that were never written. */
export async function readImage(directory: Directory, fill: number): Promise<Image> {
  const { reader } = directory;
  const { name, size } = reader.source;
  const layout = await readLayout(directory, fill);
  const offsets: NumberList | undefined = directory.list(Tag.TileOffsets) ?? directory.list(Tag.StripOffsets);
  const lengths = directory.list(Tag.TileByteCounts) ?? directory.list(Tag.StripByteCounts);
  const blockCount = blocksPerBand(layout) * (layout.planar ? layout.bands : 1);
  if (
    !offsets ||
    !lengths ||
    !(blockCount > 0 && layout.bands > 0 && Math.min(offsets.length, lengths.length) >= blockCount)
  ) {
    throw new PlotproofError(
      'invalid_file',
      `${name}: the TIFF header is damaged (its size and its list of blocks disagree)`,
    );
  }
  const image: Image = {
    layout,
    reader,
    async locate(blocks) {
      const [starts, sizes] = await Promise.all([offsets.at(blocks), lengths.at(blocks)]);
      return starts.map((offset, i) => {
        if (offset + sizes[i] > size) throw cutShort(name);
        return { offset, length: offset === 0 ? 0 : sizes[i] };
      });
    },
  };
  // A download that stopped early lacks the last block. A remote file's header is not read further than needed.
  if (!reader.source.remote) await image.locate([blockCount - 1]);

  const blockBytes = storedRowBytes(layout) * layout.blockHeight;
  if (layout.codec === 'none' && !layout.tiled && blockBytes > LARGEST_PLAIN_STRIP) return rowByRow(image);
  if (blockBytes * Math.max(1, 8 / layout.bits) > LARGEST_BLOCK) {
    throw new PlotproofError('too_large', `${name}: one block unpacks to over 512 MiB; save it again in tiles`);
  }
  return image;
}
