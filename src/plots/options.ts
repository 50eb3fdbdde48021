import type { Feature, FeatureCollection, Geometry } from 'geojson';
import type { FileInput } from '../core/byte-source.js';
import { PlotproofError } from '../core/errors.js';
import type { RunOptions } from '../core/run.js';
import type { SourceOptions } from '../raster/sources/open.js';
import { FIELDS, type ColumnMapping } from './mapping/fields.js';
import { AREA_UNITS, type AreaUnit } from './mapping/units.js';

type AnyFeature = Feature<Geometry | null, object | null>;

/** A file in any format, several files (the parts of a shapefile too), or GeoJSON that is already in memory. */
export type PlotInput =
  | FileInput
  | readonly FileInput[]
  | FeatureCollection<Geometry | null, object | null>
  | AnyFeature
  | readonly AnyFeature[]
  | Geometry;

export type AxisOrder = 'lon-lat' | 'lat-lon';
export type NumberedColumns = 'corners' | 'plots';

/** A language model that helps to map columns and to read free text. It is sent samples of the file. */
export interface LanguageModel {
  provider: 'gemini' | 'openai';
  /** The provider's name for the model. */
  model: string;
  /** The API's base URL. Default: the provider's own. */
  url?: string;
  apiKey?: string;
}

/** How to read a file of plots. Each option settles something that a file may leave open. */
export interface ReadOptions extends RunOptions, SourceOptions {
  /** The column for a field, or null for none. Fields that are left out are detected. */
  mapping?: ColumnMapping;
  /** The reference system of the coordinates, as an EPSG code, proj string or WKT. It replaces what the file says. */
  crs?: string | number;
  /** The order of coordinate pairs. Columns and values that name their axis are not affected. */
  axisOrder?: AxisOrder;
  /** Whether columns such as Lat1, Lon1, Lat2, Lon2 hold the corners of one plot, or a plot each. */
  numberedColumns?: NumberedColumns;
  /** The text encoding, such as `windows-1252`. */
  encoding?: string;
  /** The column separator of a text table. */
  separator?: string;
  /** The decimal mark, which settles numbers such as 1,250. */
  decimal?: '.' | ',';
  /** The one sheet, GeoPackage table or archive member to read. Default: all that hold locations. */
  sheet?: string;
  /** The unit of declared areas that do not state their own. Default: the header's, else hectares. */
  areaUnit?: AreaUnit;
  /** Off by default. */
  languageModel?: LanguageModel;
}

export function expectOneOf(name: string, value: unknown, allowed: readonly unknown[]): void {
  if (value === undefined || allowed.includes(value)) return;
  const expected = allowed.map((choice) => JSON.stringify(choice)).join(', ');
  throw new PlotproofError('invalid_option', `${name} is ${JSON.stringify(value)}; expected one of ${expected}`);
}

export function checkReadOptions(options: ReadOptions): void {
  expectOneOf('the axis order', options.axisOrder, ['lon-lat', 'lat-lon']);
  expectOneOf('the meaning of numbered columns', options.numberedColumns, ['corners', 'plots']);
  expectOneOf('the decimal mark', options.decimal, ['.', ',']);
  expectOneOf('the area unit', options.areaUnit, Object.keys(AREA_UNITS));
  expectOneOf('the provider of the language model', options.languageModel?.provider, ['gemini', 'openai']);
  for (const field of Object.keys(options.mapping ?? {})) expectOneOf('a field of the mapping', field, FIELDS);
  if (options.separator !== undefined && !/^[^"\r\n]$/.test(options.separator)) {
    throw new PlotproofError('invalid_option', `the separator is "${options.separator}"; expected one character`);
  }
}
