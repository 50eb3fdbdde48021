import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import type { Layer, Layers } from '../layer.js';
import type { ReadOptions } from '../options.js';
import { decoderFor, markedEncoding } from '../text/decode.js';
import type { Unpacking } from './archive.js';

const HEAD_BYTES = 65_536;

/** Formats by their first bytes, written as Latin-1. */
const SIGNATURES = [
  ['flatgeobuf', 'fgb\x03'],
  ['zip', 'PK\x03\x04'],
  ['zip', 'PK\x05\x06'],
  ['gzip', '\x1f\x8b'],
  ['shapefile', '\0\0\x27\x0a'],
  ['geopackage', 'SQLite format 3'],
  ['geoparquet', 'PAR1'],
  ['workbook', '\xd0\xcf\x11\xe0'],
] as const;

/** Files that are sent in place of plots, and what to do about them. */
const OTHER_FILES: [signatures: string[], advice: string][] = [
  [['II*\0', 'MM\0*', 'II+\0', 'MM\0+'], 'is a TIFF raster, not a file of plots'],
  [['\x89PNG', '\xff\xd8\xff', 'GIF8'], 'is a picture; ask for the coordinates as a table or a map file'],
  [['\x03', 'PROJCS[', 'GEOGCS['], 'is part of a shapefile; give it together with its .shp file'],
  [['Rar!', '7z\xbc\xaf'], 'is a RAR or 7z archive; unpack it, or pack it as a zip'],
];

export interface Detected {
  format: (typeof SIGNATURES)[number][0] | 'pdf' | 'json' | 'kml' | 'text' | 'other';
  /** The start of a text file; for `other`, what the file is. */
  head: string;
}

function textFormat(head: string): Detected {
  // eslint-disable-next-line no-control-regex
  const start = head.replace(/^(?:[\s\x1e]|(?:\/\/|```)[^\n]*\n)+/, '');
  if (start === '') return { format: 'other', head: 'is empty, so it holds no locations' };
  if (/^(\{\s*(["'}/]|$)|\[\s*([[{\]]|$))/.test(start)) return { format: 'json', head };
  if (start.startsWith('<')) {
    if (/<(\w+:)?(kml|Placemark)\b/.test(start)) return { format: 'kml', head };
    if (/<(\w+:)?Workbook\b|<table\b/i.test(start)) return { format: 'workbook', head };
    const root = /<([\w:]+)/.exec(start)?.[1] ?? '';
    return { format: 'other', head: `is XML or HTML (<${root}>) but not KML; save it as KML, GeoJSON or CSV` };
  }
  // eslint-disable-next-line no-control-regex
  const controls = start.slice(0, 2000).match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  return controls > 4 ? { format: 'other', head: 'is not in a supported format' } : { format: 'text', head };
}

/** Tells a file's format from its content. Its name plays no part. */
export async function detectFormat(source: ByteSource, options: ReadOptions): Promise<Detected> {
  const bytes = await source.read(0, HEAD_BYTES, options.signal);
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  const format = SIGNATURES.find(([, signature]) => start.startsWith(signature))?.[0];
  if (format) return { format, head: '' };
  if (start.includes('%PDF-')) return { format: 'pdf', head: '' };
  const other = OTHER_FILES.find(([signatures]) => signatures.some((signature) => start.startsWith(signature)));
  if (other) return { format: 'other', head: other[1] };
  const decode = await decoderFor(markedEncoding(bytes) ?? 'utf-8');
  return textFormat(decode(bytes).replace(/^\ufeff+/, ''));
}

async function layersOf(
  source: ByteSource,
  { format, head }: Detected,
  options: ReadOptions,
  unpacking?: Unpacking,
): Promise<Layers> {
  switch (format) {
    case 'json':
      return (await import('./geojson.js')).readGeoJson(source, options, head);
    case 'flatgeobuf':
      return (await import('./flatgeobuf.js')).readFlatGeobuf(source, options);
    case 'text':
      return [await (await import('./text.js')).readText(source, options)];
    case 'pdf':
      return [await (await import('./pdf.js')).readPdf(source, options)];
    case 'kml':
      return (await import('./kml.js')).readKml(source, options, head, unpacking !== undefined);
    case 'workbook':
      return (await import('./workbook.js')).readWorkbook(source, options, head);
    case 'geopackage':
      return (await import('./geopackage.js')).readGeoPackage(source, options);
    case 'geoparquet':
      return [await (await import('./geoparquet.js')).readGeoParquet(source, options)];
    case 'shapefile':
      return [await (await import('./shapefile.js')).readShapefile({ shp: source }, options)];
    case 'zip':
    case 'gzip':
      return (await import('./archive.js')).readArchive(source, format, options, unpacking);
    case 'other':
      throw new PlotproofError('unsupported', `${source.name}: ${head}`);
  }
}

/** Libraries throw what they like at a damaged file; users get one kind of error that names the file. */
async function* guarded<T>(
  items: AsyncIterable<T> | Iterable<T>,
  what: string,
  options: ReadOptions,
): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (cause) {
    options.signal?.throwIfAborted();
    if (cause instanceof PlotproofError) throw cause;
    throw new PlotproofError('invalid_file', `${what} (${messageOf(cause).slice(0, 160)})`, { cause });
  }
}

export async function* guardedLayers(
  layers: Layers,
  name: string,
  format: string,
  options: ReadOptions,
): AsyncGenerator<Layer> {
  const what = `${name}: the ${format} file is damaged or cut short`;
  for await (const layer of guarded(layers, what, options)) {
    yield { ...layer, records: guarded(layer.records, what, options) };
  }
}

/** Loads the reader for a file and runs it. `unpacking` is given for a file in an archive. */
export async function* readFile(
  source: ByteSource,
  detected: Detected,
  options: ReadOptions,
  unpacking?: Unpacking,
): AsyncGenerator<Layer> {
  async function* layers(): AsyncGenerator<Layer> {
    yield* await layersOf(source, detected, options, unpacking);
  }
  yield* guardedLayers(layers(), source.name, detected.format, options);
}
