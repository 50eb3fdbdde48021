import type { Geometry } from 'geojson';
import { messageOf } from '../../core/errors.js';
import { wkbRecord } from '../formats/cursor.js';
import { recordsOf } from '../formats/geojson-records.js';
import { checkStructure, NO_GEOMETRY } from '../geometry.js';
import { unreadable } from '../layer.js';
import type { PlotError } from '../plot.js';
import { parseCoordinateList } from '../text/coordinate-lists.js';
import { isObject, isPlaceholder, quote, textOf } from '../text/fold.js';
import { tryJson } from '../text/json.js';
import { plainSigns } from '../text/numbers.js';
import { parseWkt, WKT_START } from '../text/wkt.js';

/** The geometry in one cell. */
export interface CellGeometry {
  geometry: Geometry;
  /** `named`: the text names its axes. `standard`: its format puts x first. `open`: nothing tells. */
  order: 'named' | 'standard' | 'open';
  crs?: string;
  zone?: string;
}

const HEX_WKB = /^(?:\\x|0x)?(0[01][\da-f]{16,})$/i;
const MAP_LINK = /^(?:geo:|https?:\S*?[?&](?:q|ll|query)=|https?:\S*?@)(-?\d+\.\d+)(?:,|%2C)[+ ]?(-?\d+\.\d+)/i;
/** The most characters that a spreadsheet keeps in a cell. */
const CELL_LIMIT = 32_767;

function checked(given: unknown, order: CellGeometry['order'], crs?: string, zone?: string): CellGeometry | PlotError {
  const geometry = checkStructure(given);
  return 'type' in geometry ? { geometry, order, crs, zone } : geometry;
}

function fromGeoJson(value: unknown): CellGeometry | PlotError {
  try {
    const records = [...recordsOf(value)];
    const geometries = records.map((record) => record.geometry);
    const geometry = records.length === 1 ? geometries[0] : { type: 'GeometryCollection', geometries };
    return checked(geometry, 'standard', records[0]?.crs);
  } catch (error) {
    return unreadable(`${messageOf(error)}.`);
  }
}

function fromHex(hex: string): Uint8Array {
  const digit = (at: number): number => (hex.charCodeAt(at) & 15) + 9 * (hex.charCodeAt(at) >> 6);
  return new Uint8Array(hex.length >> 1).map((_, at) => 16 * digit(2 * at) + digit(2 * at + 1));
}

function fromText(text: string): CellGeometry | PlotError | undefined {
  const wkt = WKT_START.exec(text);
  if (wkt) {
    const body = text.slice(wkt[0].length);
    const geometry = parseWkt(body) ?? parseWkt(plainSigns(body).replaceAll('\xa0', ' '));
    return geometry && checked(geometry, 'standard', wkt[1]);
  }
  const hex = HEX_WKB.exec(text);
  const binary = hex && wkbRecord(fromHex(hex[1]));
  if (binary) return binary.error ?? checked(binary.geometry, 'standard', binary.crs);
  if (/^[[\s]*\{/.test(text) && /["'](coordinates|rings|geometries)["']/.test(text)) {
    // Python prints a dictionary with single quotes and tuples.
    const value = tryJson(text) ?? tryJson(text.replaceAll("'", '"').replaceAll('(', '[').replaceAll(')', ']'));
    return value === undefined ? undefined : fromGeoJson(isObject(value) && value.rings ? { geometry: value } : value);
  }
  const link = MAP_LINK.exec(text);
  if (link) return checked({ type: 'Point', coordinates: [Number(link[2]), Number(link[1])] }, 'named');
  // A list has no closing mark to show that it is whole.
  const listed = text.length === CELL_LIMIT ? undefined : parseCoordinateList(text);
  return listed && checked(listed.geometry, listed.ordered ? 'named' : 'open', undefined, listed.zone);
}

/** Reads WKT, hex WKB, GeoJSON, a map link, a pair of coordinates or a list of pairs. */
export function cellGeometry(cell: unknown): CellGeometry | PlotError {
  const text = typeof cell === 'object' && cell !== null ? JSON.stringify(cell) : textOf(cell);
  if (isPlaceholder(text)) return NO_GEOMETRY;
  const cut = text.length === CELL_LIMIT ? ` A spreadsheet seems to have cut it at ${CELL_LIMIT} characters.` : '';
  return fromText(text) ?? unreadable(`${quote(text)} cannot be read as coordinates or a geometry.${cut}`);
}
