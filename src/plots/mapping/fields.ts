/** The fields that say where a plot is. `longitude` and `latitude` also take eastings and northings. */
export const LOCATION_FIELDS = ['geometry', 'latitude', 'longitude', 'utm_zone', 'vertex'] as const;

/** All that a column can be mapped to. */
export const FIELDS = [
  'plotid',
  'area',
  'supplier_name',
  'address',
  'town',
  'region',
  'country',
  'commodity',
  'quantity',
  'quantity_unit',
  'hs_code',
  'production_date',
  'production_start',
  'production_end',
  'dds_reference',
  'dds_verification',
  ...LOCATION_FIELDS,
] as const;

export type Field = (typeof FIELDS)[number];

/** The column for each field. Null says that no column holds it. */
export type ColumnMapping = Partial<Record<Field, string | null>>;

export interface ColumnChoice {
  column: string;
  /** From 0 to 1. Under 0.7 deserves a look. */
  confidence: number;
  /** What decided it. */
  source: 'header' | 'values' | 'model' | 'user';
  /** The unit that values are taken to have, for an area or a quantity. */
  unit?: string;
}

export type ColumnChoices = Partial<Record<Field, ColumnChoice>>;

/** A column, with its value in each of the first rows. */
export interface Column {
  name: string;
  values: unknown[];
}
