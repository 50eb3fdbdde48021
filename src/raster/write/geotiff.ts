import { zlibSync } from 'fflate';
import { PlotproofError } from '../../core/errors.js';
import { CELL_ARRAYS, cellTypeOf, halve, type Cells, type CellType, type Image } from './cells.js';
import { geoFields, imageFields, type Encoding, type Georeference } from './geotiff-fields.js';
import { assembleTiff, type Directory } from './tiff-container.js';

interface Layout extends Georeference {
  width: number;
  height: number;
  nodata?: number;
  /** A tile's side, or its width and height: multiples of 16. Default 256. */
  tileSize?: number | [number, number];
  /** Writes strips of this many rows instead of tiles. */
  stripRows?: number;
  /** Default `deflate`. */
  compression?: 'deflate' | 'none';
  /** Leaves out blocks that hold only nodata, or only 0 where there is no nodata value. */
  sparse?: boolean;
  /** Marks the first three bands as red, green and blue. */
  rgb?: boolean;
}

/** Gives each band's cells for a whole block, padded where it overhangs the raster, or null for a sparse block. */
type BlockSource = (column: number, row: number) => Cells[] | null;

interface FromArrays extends Layout {
  bands: Cells[];
  /** Adds overviews down to a single tile, which makes the file a Cloud Optimized GeoTIFF. */
  overviews?: 'nearest' | 'average';
}

interface FromBlocks extends Layout {
  type: CellType;
  /** Default 1. */
  bandCount?: number;
  /** Called once for each block, row by row. */
  block: BlockSource;
}

export type GeoTiffOptions = FromArrays | FromBlocks;

function refuse(message: string): never {
  throw new PlotproofError('invalid_option', `cannot write a GeoTIFF: ${message}`);
}

function checkBands(bands: Cells[], { type, bandCount }: Encoding, cells: number): void {
  if (bands.length !== bandCount) refuse(`got ${bands.length} bands, expected ${bandCount}`);
  for (const band of bands) {
    if (cellTypeOf(band) !== type) refuse(`every band must be ${type}`);
    if (band.length !== cells) refuse(`a band has ${band.length} cells, expected ${cells}`);
  }
}

function encodingOf(options: GeoTiffOptions): Encoding {
  const { width, height, tileSize = 256, stripRows, nodata, rgb } = options;
  const type = 'bands' in options ? cellTypeOf(options.bands[0]) : options.type;
  if (!type) refuse('it needs at least one band, as a typed array');
  const tiled = stripRows === undefined;
  const tile = typeof tileSize === 'number' ? [tileSize, tileSize] : tileSize;
  const [blockWidth, blockHeight] = tiled ? tile : [width, Math.min(stripRows, height)];
  if (![width, height, blockWidth, blockHeight].every((size) => Number.isInteger(size) && size > 0)) {
    refuse(`${width} × ${height} cells in blocks of ${blockWidth} × ${blockHeight}: sizes must be positive integers`);
  }
  if (tiled && (blockWidth % 16 !== 0 || blockHeight % 16 !== 0)) refuse("a tile's sides must be multiples of 16");
  if (!(options.epsg > 0 && options.epsg < 32767)) refuse(`EPSG:${options.epsg} does not fit a GeoTIFF key`);
  const bandCount = 'bands' in options ? options.bands.length : (options.bandCount ?? 1);
  return { type, bandCount, tiled, blockWidth, blockHeight, deflate: options.compression !== 'none', nodata, rgb };
}

function blocksOf(image: Image, { type, blockWidth, blockHeight, nodata = 0 }: Encoding): BlockSource {
  return (column, row) => {
    const left = column * blockWidth;
    const top = row * blockHeight;
    const columns = Math.min(blockWidth, image.width - left);
    const rows = Math.min(blockHeight, image.height - top);
    return image.bands.map((band) => {
      const block = new CELL_ARRAYS[type](blockWidth * blockHeight).fill(nodata);
      for (let y = 0; y < rows; y++) {
        const start = (top + y) * image.width + left;
        block.set(band.subarray(start, start + columns), y * blockWidth);
      }
      return block;
    });
  };
}

function isEmpty(bands: Cells[], { type, nodata = 0 }: Encoding): boolean {
  const [empty] = CELL_ARRAYS[type].of(nodata);
  return bands.every((band) => band.every((value) => Object.is(value, empty)));
}

function encodeBlock(bands: Cells[], cells: number, { type, deflate }: Encoding): Uint8Array {
  const interleaved = new CELL_ARRAYS[type](cells * bands.length);
  if (bands.length === 1) {
    interleaved.set(bands[0].subarray(0, cells));
  } else {
    bands.forEach((band, index) => {
      for (let cell = 0; cell < cells; cell++) interleaved[cell * bands.length + index] = band[cell];
    });
  }
  const bytes = new Uint8Array(interleaved.buffer);
  return deflate ? zlibSync(bytes, { level: 4 }) : bytes;
}

/** A GeoTIFF, from whole bands or block by block. */
export function writeGeoTiff(options: GeoTiffOptions): Uint8Array<ArrayBuffer> {
  const encoding = encodingOf(options);
  const { tiled, blockWidth, blockHeight } = encoding;
  const directories: Directory[] = [];

  function addLevel({ width, height }: { width: number; height: number }, source: BlockSource): void {
    const across = Math.ceil(width / blockWidth);
    const down = Math.ceil(height / blockHeight);
    const blocks = new Map<number, Uint8Array>();
    for (let row = 0; row < down; row++) {
      // A tile is always whole, but the last strip ends with the raster.
      const rows = tiled ? blockHeight : Math.min(blockHeight, height - row * blockHeight);
      for (let column = 0; column < across; column++) {
        const bands = source(column, row);
        if (!bands) continue;
        checkBands(bands, encoding, blockWidth * blockHeight);
        if (options.sparse && isEmpty(bands, encoding)) continue;
        blocks.set(row * across + column, encodeBlock(bands, rows * blockWidth, encoding));
      }
    }
    const isOverview = directories.length > 0;
    const fields = imageFields(width, height, encoding, isOverview);
    if (!isOverview) Object.assign(fields, geoFields(options, encoding.bandCount));
    directories.push({ fields, tiled, blockCount: across * down, blocks });
  }

  if ('bands' in options) {
    if (options.overviews && !tiled) refuse('overviews need tiles, not strips');
    checkBands(options.bands, encoding, options.width * options.height);
    let image: Image = options;
    addLevel(image, blocksOf(image, encoding));
    while (options.overviews && (image.width > blockWidth || image.height > blockHeight)) {
      image = halve(image, encoding.type, options.overviews, options.nodata);
      addLevel(image, blocksOf(image, encoding));
    }
  } else {
    addLevel(options, options.block);
  }
  return assembleTiff(directories);
}
