import { PlotproofError } from '../../core/errors.js';

export type ExportFormat = 'ndjson' | 'geojson' | 'csv' | 'xlsx' | 'fgb' | 'gpkg';

/** The first extension of each format is the one to give a new file. */
export const FORMATS: Record<ExportFormat, { extensions: string[]; mediaType: string }> = {
  ndjson: { extensions: ['ndjson', 'jsonl', 'geojsonl'], mediaType: 'application/x-ndjson' },
  geojson: { extensions: ['geojson', 'json'], mediaType: 'application/geo+json' },
  csv: { extensions: ['csv'], mediaType: 'text/csv' },
  xlsx: { extensions: ['xlsx'], mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' },
  fgb: { extensions: ['fgb'], mediaType: 'application/flatgeobuf' },
  gpkg: { extensions: ['gpkg'], mediaType: 'application/geopackage+sqlite3' },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as ExportFormat[];

/** The format that a file name's extension stands for. */
export function formatOfPath(path: string): ExportFormat {
  const extension = /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? '';
  const format = FORMAT_NAMES.find((name) => FORMATS[name].extensions.includes(extension));
  if (format) return format;
  const known = FORMAT_NAMES.map((name) => `.${name}`).join(', ');
  throw new PlotproofError('invalid_option', `${path}: the extension names no output format; use one of ${known}`);
}
