import { CELL_ARRAYS, type CellType } from './cells.js';
import type { Fields } from './tiff-container.js';

export interface Georeference {
  /** The outer corner of the top left cell. */
  origin: [number, number];
  /** One size, or width and height. Both are positive for a north-up raster. */
  cellSize: number | [number, number];
  epsg: number;
  /** Whether the system is in degrees. By default, true for the codes 4000 to 4999. */
  geographic?: boolean;
  /** A cell's meaning is its value × scale + offset. */
  scale?: number;
  offset?: number;
}

/** How cells are stored, the same at every level. */
export interface Encoding {
  type: CellType;
  bandCount: number;
  tiled: boolean;
  blockWidth: number;
  blockHeight: number;
  deflate: boolean;
  nodata?: number;
  /** The first three bands are red, green and blue. */
  rgb?: boolean;
}

const TAG = {
  newSubfileType: 254,
  imageWidth: 256,
  imageLength: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  planarConfiguration: 284,
  tileWidth: 322,
  tileLength: 323,
  extraSamples: 338,
  sampleFormat: 339,
  modelPixelScale: 33550,
  modelTiepoint: 33922,
  geoKeyDirectory: 34735,
  gdalMetadata: 42112,
  gdalNodata: 42113,
};
const GEO_KEY = { modelType: 1024, rasterType: 1025, geographicType: 2048, projectedType: 3072 };
const PIXEL_IS_AREA = 1;

/** A number as GDAL spells it. */
const spell = (value: number): string => String(value).replace('NaN', 'nan').replace('Infinity', 'inf');

export function imageFields(width: number, height: number, encoding: Encoding, isOverview: boolean): Fields {
  const { type, bandCount, nodata } = encoding;
  const perBand = (value: number): Uint16Array => new Uint16Array(bandCount).fill(value);
  const colourBands = encoding.rgb && bandCount >= 3 ? 3 : 1;
  const fields: Fields = {
    [TAG.imageWidth]: Uint32Array.of(width),
    [TAG.imageLength]: Uint32Array.of(height),
    [TAG.bitsPerSample]: perBand(8 * CELL_ARRAYS[type].BYTES_PER_ELEMENT),
    [TAG.compression]: Uint16Array.of(encoding.deflate ? 8 : 1),
    [TAG.photometric]: Uint16Array.of(colourBands === 3 ? 2 : 1),
    [TAG.samplesPerPixel]: Uint16Array.of(bandCount),
    [TAG.planarConfiguration]: Uint16Array.of(1),
    [TAG.sampleFormat]: perBand(type.startsWith('float') ? 3 : type.startsWith('int') ? 2 : 1),
  };
  if (encoding.tiled) {
    fields[TAG.tileWidth] = Uint32Array.of(encoding.blockWidth);
    fields[TAG.tileLength] = Uint32Array.of(encoding.blockHeight);
  } else {
    fields[TAG.rowsPerStrip] = Uint32Array.of(encoding.blockHeight);
  }
  if (isOverview) fields[TAG.newSubfileType] = Uint32Array.of(1);
  if (bandCount > colourBands) fields[TAG.extraSamples] = new Uint16Array(bandCount - colourBands);
  if (nodata !== undefined) fields[TAG.gdalNodata] = spell(nodata);
  return fields;
}

export function geoFields(reference: Georeference, bandCount: number): Fields {
  const { origin, cellSize, epsg, geographic = epsg >= 4000 && epsg < 5000, scale = 1, offset = 0 } = reference;
  const [cellWidth, cellHeight] = typeof cellSize === 'number' ? [cellSize, cellSize] : cellSize;
  const keys = [
    [GEO_KEY.modelType, 0, 1, geographic ? 2 : 1],
    [GEO_KEY.rasterType, 0, 1, PIXEL_IS_AREA],
    [geographic ? GEO_KEY.geographicType : GEO_KEY.projectedType, 0, 1, epsg],
  ];
  const fields: Fields = {
    [TAG.modelPixelScale]: Float64Array.of(cellWidth, cellHeight, 0),
    [TAG.modelTiepoint]: Float64Array.of(0, 0, 0, origin[0], origin[1], 0),
    [TAG.geoKeyDirectory]: Uint16Array.of(1, 1, 0, keys.length, ...keys.flat()),
  };
  if (scale !== 1 || offset !== 0) {
    const items = Array.from({ length: bandCount }, (_, band) => [
      `<Item name="OFFSET" sample="${band}" role="offset">${offset}</Item>`,
      `<Item name="SCALE" sample="${band}" role="scale">${scale}</Item>`,
    ]);
    fields[TAG.gdalMetadata] = `<GDALMetadata>${items.flat().join('')}</GDALMetadata>`;
  }
  return fields;
}
