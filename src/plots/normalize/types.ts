import type { Feature, Geometry } from 'geojson';
import type { SkippedRow } from '../layer.js';
import type { ColumnChoices } from '../mapping/fields.js';
import type { ReadOptions } from '../options.js';
import type { PlotError } from '../plot.js';

export type Commodity = 'cattle' | 'cocoa' | 'coffee' | 'palm' | 'rubber' | 'soy' | 'timber';
export type LocationType = 'plot' | 'facility';
export type CountryRisk = 'low' | 'standard' | 'high';
export const PRECISIONS = ['building', 'street', 'town', 'region', 'country'] as const;
export type GeocodingPrecision = (typeof PRECISIONS)[number];

/** A Nominatim-compatible service. It is sent the addresses of rows that have no coordinates. */
export interface GeocodingService {
  /** Its base URL, without `/search`. */
  url: string;
  /** Default 1, the limit of the public service. */
  requestsPerSecond?: number;
  /** A contact address, which the public service asks of heavy users. */
  email?: string;
}

export interface NormalizeOptions extends ReadOptions {
  /** Default: told from the geometry and the columns. */
  locationType?: LocationType;
  /** The commodity of the file, by any usual name. It replaces what the file says. */
  commodityType?: string;
  /** The country of rows that name none, as a name or an ISO code. */
  country?: string;
  /** How to place rows that have only an address. Default: the offline gazetteer of towns. False for not at all. */
  geocoder?: GeocodingService | false;
  /** Settles dates such as 01/02/2025. */
  dateOrder?: 'dmy' | 'mdy';
}

/** What a due diligence statement needs. A value that the file lacks is null. */
export interface EudrPayload {
  hs_code: string | null;
  product_trade_name: string | null;
  product_quantity: number | null;
  /** `kg` for any unit of mass, which is converted; another unit as it was written; null if the file names none. */
  product_quantity_unit: string | null;
  product_type: Commodity | null;
  production_country: string | null;
  production_year: number | null;
  production_start: string | null;
  production_end: string | null;
  supplier_name: string | null;
  supplier_address: string | null;
  referenced_dds: { referenceNumber: string; verificationNumber: string | null }[];
}

export interface NormalizedProperties {
  plotid: string;
  supplier_name: string | null;
  supplier_address: string | null;
  commodity_type: Commodity | null;
  location_type: LocationType;
  /** The English name of the country that the file states, else of the one that the geometry is surely in. */
  country: string | null;
  /** Its ISO 3166-1 alpha-2 code. */
  country_code: string | null;
  country_source: 'declared' | 'geometry' | null;
  /** The highest class among the countries that the plot is said to be in, or may be in. */
  country_risk: CountryRisk | null;
  /** Near a border, where the outlines cannot be trusted: the codes of the countries that the plot may be in. */
  near_border: string[] | null;
  /** Hectares: measured for a polygon, else declared, else the 4 that the EU assumes for a plot's point. */
  area: number | null;
  area_source: 'measured' | 'declared' | 'assumed' | null;
  declared_area: number | null;
  /** Set if the point was looked up from an address: how precise it is. Such a point is no geolocation. */
  geocoded: GeocodingPrecision | null;
  eudr_payload: EudrPayload;
  /** Values that could not be read, and other things that deserve a look. */
  notes: string[];
  error: PlotError | null;
  /** Every input property but the identifier and the location. */
  metadata: Record<string, unknown>;
}

export type NormalizedFeature = Feature<Geometry | null, NormalizedProperties>;

/** How one file, sheet or table was read. */
export interface SourceReport {
  name: string;
  format: string;
  feature_count: number;
  /** Every column, with up to five of its values. */
  columns: { name: string; samples: string[] }[];
  mapping: ColumnChoices;
  /** Rows in the source: `rows_used`, plus those in `skipped_rows`. */
  rows_in: number;
  rows_used: number;
  skipped_rows: SkippedRow[];
}

/** A feature with an `error`. It is among the features all the same. */
export interface ReportedRow extends PlotError {
  /** Its place among the features, from 0. */
  index: number;
  plotid: string;
  source: string;
  /** Its row in a table, or its line, from 1. */
  row: number | null;
}

export interface NormalizeSummary {
  detected_type: LocationType;
  feature_count: number;
  geocoding_status: string;
  /** The most frequent commodity. */
  commodity_type_detected: Commodity | null;
}

export interface NormalizeMetadata extends NormalizeSummary {
  original_filename: string | null;
  sources: SourceReport[];
  reported_rows: ReportedRow[];
  warnings: string[];
}

export interface NormalizeResult {
  /** One feature for every input feature or plot row, in input order. */
  normalized_geojson: { type: 'FeatureCollection'; features: NormalizedFeature[]; properties: NormalizeSummary };
  metadata: NormalizeMetadata;
}
