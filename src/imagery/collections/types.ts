import type { FileInput } from '../../core/byte-source.js';
import type { Polygonal } from '../../geo/bbox-polygons.js';
import type { EngineOptions } from '../../zonal/engine.js';

export type SampleFormat = 'UINT' | 'INT' | 'FLOAT';

/** Where each tile of a collection keeps a band. */
export interface CollectionBand {
  /** What replaces `(BAND)` in a tile's path. */
  source: string;
  /** From 1. Default 1. */
  bandIndex?: number;
  /** The first tile sets these if they are left out, and every tile must match them. */
  bitDepth?: number;
  sampleFormat?: SampleFormat;
  /** Replaces the collection's value; null means that the band has none. */
  noData?: number | null;
  /** Reflectance is the stored value × `scale` + `offset`. */
  scale?: number;
  offset?: number;
}

export interface CollectionTile {
  id?: string;
  /** A path or URL with `(BAND)` in it, a folder of GeoTIFFs, or one GeoTIFF. */
  path: string;
  /** A tile without one belongs to every period. */
  sensingTime?: string;
  /** A percentage. */
  cloudCoverage?: number;
  /** The part of the tile that holds data. Default: all of it. */
  coverGeometry?: Polygonal;
  /** The tile's outline. Ingestion sets it, and a tile that has it is not checked again. */
  tileGeometry?: Polygonal;
}

/** Your own imagery: dated tiles with the same bands. It is plain JSON. */
export interface TileCollection {
  name?: string;
  /** By the names that scripts use. Default: named after the first tile's files. */
  bands?: Record<string, CollectionBand>;
  /** Replaces the files' own nodata value. */
  noData?: number;
  tiles: CollectionTile[];
}

export interface CollectionMetadata {
  /** The box around all tiles, in WGS84. Null without tiles. */
  extent: Polygonal | null;
  hasSensingTimes: 'YES' | 'NO' | 'PARTIALLY';
  fromSensingTime: string | null;
  toSensingTime: string | null;
}

/** A STAC API or static catalogue. */
export interface StacCollection {
  /** An API, catalogue, collection, item or list of items: its location or file, or the parsed JSON. */
  stac: FileInput | { type: string };
  /** Which of its collections to use, if it has several. */
  collection?: string;
  /** Further band names, each with the key of its asset. */
  assets?: Record<string, string>;
}

/** `earth-search`, the location or file of a STAC document or of a collection's JSON, or either as an object. */
export type CollectionInput = FileInput | TileCollection | StacCollection | { type: string };

export interface ImageryOptions extends EngineOptions {
  /** The names of the files in a folder, from which bands are found. In Node, local folders are listed without it. */
  list?: (folder: string) => Promise<string[] | undefined>;
}

export interface SceneSummary {
  id: string;
  /** An ISO time, or null for a tile without one. */
  date: string | null;
  cloudCoverage: number | null;
}
