// A Zarr (version 2) group of tiles on one grid. Each tile makes whole chunks, so tiles can be written in any order.
import { zlibSync } from 'fflate';
import { PlotproofError } from '../../core/errors.js';
import { emptyBox, extendBox } from '../../geo/box.js';
import { CELL_ARRAYS, cellTypeOf, type Cells } from '../../raster/write/cells.js';
import { writeJson } from '../process/encode.js';
import type { SampleType, ScriptOutput } from '../script/types.js';
import type { GridTile } from './tiling-grids.js';

export interface ZarrFile {
  /** Inside the group's folder, with `/` between its parts. */
  path: string;
  bytes: Uint8Array;
}

/** Plain JSON. Each output is an array of time, y and x, with one time. */
export interface ZarrLayout {
  crs: number;
  left: number;
  top: number;
  resx: number;
  resy: number;
  width: number;
  height: number;
  chunkWidth: number;
  chunkHeight: number;
  /** An ISO time. */
  time: string;
  arrays: { id: string; dtype: string; fillValue: number }[];
}

export interface ZarrOptions {
  time: string;
  /** As `[1, height, width]`. They must divide a tile. Default: a tile. */
  chunks?: number[];
  /** For pixels of no tile. Default: the output's nodata value, else 0. */
  fillValue?: number;
}

const DTYPES: Record<SampleType, string> = {
  AUTO: '|u1',
  UINT8: '|u1',
  INT8: '|i1',
  UINT16: '<u2',
  INT16: '<i2',
  FLOAT32: '<f4',
};
const COORDINATES = ['time', 'y', 'x'];
const LEVEL = 4;

function refuse(cause: string): never {
  throw new PlotproofError('invalid_option', `cannot write Zarr: ${cause}`);
}

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-6;

/** Lays a group out around tiles, which must be of one size and abut on one grid. */
export function zarrLayout(
  tiles: Omit<GridTile, 'name'>[],
  outputs: ScriptOutput[],
  { time, chunks, fillValue }: ZarrOptions,
): ZarrLayout {
  if (tiles.length === 0) refuse('there are no tiles');
  const [{ crs, bbox, width, height }] = tiles;
  const [resx, resy] = [(bbox[2] - bbox[0]) / width, (bbox[3] - bbox[1]) / height];
  const extent = emptyBox();
  for (const tile of tiles) {
    if (tile.crs !== crs) refuse(`the tiles are in several reference systems (EPSG:${crs} and EPSG:${tile.crs})`);
    const isOnGrid = tile.bbox.every((side, i) => isWhole((side - bbox[i]) / (i % 2 ? height * resy : width * resx)));
    if (!isOnGrid || tile.width !== width || tile.height !== height) {
      refuse(
        'the tiles overlap or differ in size; use the 10 km UTM grid, the WGS84 grid or an LAEA grid, without a buffer',
      );
    }
    extendBox(extent, ...tile.bbox);
  }
  const [chunkTimes, chunkHeight, chunkWidth] = chunks ?? [1, height, width];
  if (
    chunkTimes !== 1 ||
    ![height / chunkHeight, width / chunkWidth, chunkHeight, chunkWidth].every((n) => Number.isInteger(n) && n > 0)
  ) {
    refuse(
      `the chunks are [${String(chunks)}]; expected [1, height, width] that divide a tile of ${height} × ${width}`,
    );
  }
  const arrays = outputs.map(({ id, bands, sampleType, nodataValue }) => {
    if (bands !== 1) refuse(`output ${id} has ${bands} bands, and each must have one`);
    if (!/^[\p{L}\p{N}_-]+$/u.test(id) || COORDINATES.includes(id)) refuse(`"${id}" cannot name an array`);
    return { id, dtype: DTYPES[sampleType], fillValue: fillValue ?? nodataValue ?? 0 };
  });
  const size = {
    width: Math.round((extent[2] - extent[0]) / resx),
    height: Math.round((extent[3] - extent[1]) / resy),
  };
  return { crs, left: extent[0], top: extent[3], resx, resy, ...size, chunkWidth, chunkHeight, time, arrays };
}

function compress(values: ArrayBufferView): Uint8Array {
  return zlibSync(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), { level: LEVEL });
}

/** Every file but the outputs' chunks: the coordinates, and the metadata, consolidated too. */
export function zarrMetadata(layout: ZarrLayout): ZarrFile[] {
  const { crs, left, top, resx, resy, width, height } = layout;
  const metadata: Record<string, object> = { '.zgroup': { zarr_format: 2 }, '.zattrs': { crs: `EPSG:${crs}` } };
  const describe = (id: string, array: object, attributes: object): void => {
    metadata[`${id}/.zarray`] = {
      zarr_format: 2,
      order: 'C',
      compressor: { id: 'zlib', level: LEVEL },
      filters: null,
      ...array,
    };
    metadata[`${id}/.zattrs`] = attributes;
  };
  for (const { id, dtype, fillValue } of layout.arrays) {
    const shape = { shape: [1, height, width], chunks: [1, layout.chunkHeight, layout.chunkWidth] };
    const array = { ...shape, dtype, fill_value: Number.isFinite(fillValue) ? fillValue : String(fillValue) };
    // xarray reads the first attribute, and GDAL both.
    describe(id, array, {
      _ARRAY_DIMENSIONS: COORDINATES,
      _CRS: { url: `http://www.opengis.net/def/crs/EPSG/0/${crs}` },
    });
  }
  const axes = [
    Float64Array.of(Date.parse(layout.time) / 1000),
    new Float64Array(height).map((_, row) => top - (row + 0.5) * resy),
    new Float64Array(width).map((_, column) => left + (column + 0.5) * resx),
  ];
  const files = COORDINATES.map((id, i) => {
    const array = { shape: [axes[i].length], chunks: [axes[i].length], dtype: '<f8', fill_value: 'NaN' };
    describe(id, array, { _ARRAY_DIMENSIONS: [id], ...(id === 'time' && { units: 'seconds since 1970-01-01' }) });
    return { path: `${id}/0`, bytes: compress(axes[i]) };
  });
  const documents = { ...metadata, '.zmetadata': { zarr_consolidated_format: 1, metadata } };
  return [...files, ...Object.entries(documents).map(([path, value]) => ({ path, bytes: writeJson(value) }))];
}

/** The chunks of one tile, from its outputs' pixels. */
export function zarrChunks(
  layout: ZarrLayout,
  tile: Omit<GridTile, 'name'>,
  outputs: Record<string, { bands: Cells[] }>,
): ZarrFile[] {
  const { chunkWidth, chunkHeight } = layout;
  const firstColumn = Math.round((tile.bbox[0] - layout.left) / layout.resx / chunkWidth);
  const firstRow = Math.round((layout.top - tile.bbox[3]) / layout.resy / chunkHeight);
  const files: ZarrFile[] = [];
  for (const { id } of layout.arrays) {
    const { bands } = outputs[id];
    if (bands.length !== 1) refuse(`output ${id} has ${bands.length} bands, and each must have one`);
    const chunk = new CELL_ARRAYS[cellTypeOf(bands[0])!](chunkWidth * chunkHeight);
    for (let row = 0; row < tile.height / chunkHeight; row++) {
      for (let column = 0; column < tile.width / chunkWidth; column++) {
        for (let y = 0; y < chunkHeight; y++) {
          const start = (row * chunkHeight + y) * tile.width + column * chunkWidth;
          chunk.set(bands[0].subarray(start, start + chunkWidth), y * chunkWidth);
        }
        files.push({ path: `${id}/0.${firstRow + row}.${firstColumn + column}`, bytes: compress(chunk) });
      }
    }
  }
  return files;
}
