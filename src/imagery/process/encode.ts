import { PlotproofError } from '../../core/errors.js';
import { requireEpsg } from '../../geo/bbox-polygons.js';
import { loadCrs } from '../../geo/epsg.js';
import type { Cells, Image } from '../../raster/write/cells.js';
import { writeGeoTiff } from '../../raster/write/geotiff.js';
import { COG, type ResponseFormat } from '../requests/types.js';
import type { ResultGrid } from '../sampling/area.js';
import type { SampleType } from '../script/types.js';
import { writePng } from './png.js';

/** One output of a script. */
export interface ProcessOutput {
  /** Each band's pixels, row by row from the top. */
  bands: Cells[];
  sampleType: SampleType;
  nodataValue?: number;
}

export interface Encoding {
  type: ResponseFormat;
  /** Of a JPEG, 0 to 100. Default 90. */
  quality?: number;
  /** The side of a COG's tiles. Default 512. */
  tileSize?: number;
  /** How a COG's overviews are made. Default `average`. */
  overviews?: 'nearest' | 'average';
}

export const EXTENSIONS: Record<ResponseFormat, string> = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/tiff': 'tif',
  [COG]: 'tif',
  'application/json': 'json',
};

/** Why a format cannot hold an output, if it cannot. */
export function misfit(type: ResponseFormat, sampleType: SampleType, bands: number): string | undefined {
  const isByte = sampleType === 'AUTO' || sampleType === 'UINT8';
  if (type === 'image/png' && (!(isByte || sampleType === 'UINT16') || bands > 4))
    return 'PNG holds 1 to 4 bands of AUTO, UINT8 or UINT16';
  if (type === 'image/jpeg' && (!isByte || (bands !== 1 && bands !== 3)))
    return 'JPEG holds 1 or 3 bands of AUTO or UINT8';
  return undefined;
}

export function assertFits(type: ResponseFormat, sampleType: SampleType, bands: number): void {
  const cause = misfit(type, sampleType, bands);
  if (cause) throw new PlotproofError('invalid_option', `${cause}, not ${bands} of ${sampleType}; ask for image/tiff`);
}

async function writeJpeg({ width, height, bands }: Image, quality: number): Promise<Uint8Array> {
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let channel = 0; channel < 3; channel++) {
    const band = bands[channel % bands.length];
    for (let i = 0; i < band.length; i++) data[4 * i + channel] = band[i];
  }
  if (typeof OffscreenCanvas === 'undefined') {
    const { default: jpeg } = await import('jpeg-js');
    return new Uint8Array(jpeg.encode({ width, height, data }, Math.max(1, quality)).data);
  }
  // jpeg-js needs Node's Buffer, and a browser has its own encoder.
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')!.putImageData(new ImageData(data, width, height), 0, 0);
  return new Uint8Array(
    await (await canvas.convertToBlob({ type: 'image/jpeg', quality: quality / 100 })).arrayBuffer(),
  );
}

export function writeJson(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}

/** An output as a file. */
export async function encodeOutput(output: ProcessOutput, grid: ResultGrid, encoding: Encoding): Promise<Uint8Array> {
  const { type, quality = 90, tileSize = 512, overviews = 'average' } = encoding;
  const { bands, sampleType, nodataValue } = output;
  const image = { width: grid.width, height: grid.height, bands };
  assertFits(type, sampleType, bands.length);
  if (type === 'image/png') return writePng(image);
  if (type === 'image/jpeg') return writeJpeg(image, quality);
  if (type === 'application/json') return writeJson({ ...grid, bands: bands.map((band) => Array.from(band)) });
  const epsg = requireEpsg(grid.crs);
  return writeGeoTiff({
    ...image,
    ...(type === COG ? { tileSize, overviews } : { stripRows: Math.ceil(65_536 / grid.width) }),
    origin: [grid.bbox[0], grid.bbox[3]],
    cellSize: [grid.resx, grid.resy],
    epsg,
    geographic: (await loadCrs(epsg)).geographic,
    nodata: nodataValue,
    rgb: bands[0] instanceof Uint8Array && (bands.length === 3 || bands.length === 4),
  });
}
