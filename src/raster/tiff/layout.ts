import type { SampleType } from '../sample-types.js';

export type Codec = 'none' | 'lzw' | 'deflate' | 'packbits' | 'zstd' | 'lerc';

/** How an image's samples are stored: all that a worker needs to decode its blocks. A block is a tile or a strip. */
export interface Layout {
  /** Names the image to the thread that holds its file. */
  id: number;
  name: string;
  width: number;
  height: number;
  blockWidth: number;
  blockHeight: number;
  tiled: boolean;
  bands: number;
  /** Whether each band has blocks of its own. */
  planar: boolean;
  /** Bits of a stored sample, and the type that it is decoded to. */
  bits: number;
  type: SampleType;
  littleEndian: boolean;
  codec: Codec;
  /** What a LERC block is compressed with in turn. */
  lercWrapper: Codec;
  predictor: number;
  /** The raw value of a block that was never written. */
  fill: number;
}

export function blocksAcross(layout: Layout): number {
  return Math.ceil(layout.width / layout.blockWidth);
}

export function blocksPerBand(layout: Layout): number {
  return blocksAcross(layout) * Math.ceil(layout.height / layout.blockHeight);
}

export function samplesPerPixel(layout: Layout): number {
  return layout.planar ? 1 : layout.bands;
}

export function storedRowBytes(layout: Layout): number {
  return Math.ceil((layout.blockWidth * samplesPerPixel(layout) * layout.bits) / 8);
}

/** The image's column of a block's first cell. */
export function blockColumn(layout: Layout, block: number): number {
  return (block % blocksAcross(layout)) * layout.blockWidth;
}

export function blockRow(layout: Layout, block: number): number {
  return Math.floor((block % blocksPerBand(layout)) / blocksAcross(layout)) * layout.blockHeight;
}
