import type { FileInput } from '../core/byte-source.js';

/** A publisher's set of tiles on a regular grid of degrees, or one file with mirrors. */
export interface TileSet {
  /** A path or URL with placeholders for a tile's corner, or several: mirrors, tried in order. */
  template: string | string[];
  /** The side of a tile in degrees. Default 10. */
  tileSize?: number;
  /** The corner that names a tile. Default `nw`. */
  corner?: 'nw' | 'sw';
  /**
   * A longitude and latitude whose tile is known to exist. A missing tile is no data only while this one answers;
   * otherwise the set has moved, and that is a failure.
   */
  probe?: [number, number];
}

/** One GeoTIFF, a list of tiles (the first with data wins where they overlap), or a tile-name template. */
export type RasterSource<File = FileInput> = File | File[] | TileSet;
