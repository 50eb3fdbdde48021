import type { Geometry, Position } from 'geojson';
import { samePosition } from '../../geo/walk.js';
import { HEMISPHERE, parseCoordinate, plainAngles, type Coordinate } from './angles.js';
import { tryJson } from './json.js';

/** Coordinates read from text. */
export interface Listed {
  geometry: Geometry;
  /** False if nothing in the text tells which number is the latitude. They are then as written. */
  ordered: boolean;
  zone?: string;
}

const NUMBER = /[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[-+]?\d+)?/g;
const ONLY_NUMBERS = /^[-+\d.,;|/\s()[\]{}]*$/;
const DECIMAL = String.raw`\d{1,9}(?:\.\d{1,20})?`;
const ANGLE = String.raw`[-+]?${DECIMAL}(?: ?°(?: ?${DECIMAL} ?'(?: ?${DECIMAL}(?: ?"|(?= ?[NSEWO])))?)?)?`;
const SPACED = String.raw`\d{1,3}[ :]\d{1,2}(?:[ :]\d{1,2})?(?:\.\d{1,20})?(?![\d°])`;
/** Ways to write a coordinate with its axis. One of them must account for the whole text. */
const NOTATIONS = [
  new RegExp(String.raw`(?:${SPACED}|${ANGLE}) ?(?:M ?)?(?:${HEMISPHERE})(?![A-Z])`, 'g'),
  new RegExp(String.raw`(?:${HEMISPHERE})[ :]{0,2}(?:${SPACED}|${ANGLE})`, 'g'),
  new RegExp(ANGLE, 'g'),
];
const LABEL = /["']?\b(?:(LAT[A-Z]*|Y)|LON[A-Z]*|LNG|X)\b["']?[ .]?[:=]? ?["']?/g;
const ZONE = /(?:\b(?:UTM|ZON[AE]) ?)*(?<![\d.])(\d{1,2} ?[C-X])\b/g;
const VERTEX_LABEL = /(?<![A-Z\d.])(?:(?:P|V|PT|POINT) ?\d{1,3} ?[:=)]|\d{1,3}[.)] (?=[-\d]+\.\d))/g;
/** What may stand between one vertex and the next, the surest first. */
const BETWEEN_VERTICES = [/[)\]}][\s,;]*[([{]/, /[;|\n]/, /\//, /,\s+/, /,/, /(?<![,\s])\s+(?![,\s])/];

/** A list of vertices is an outline, whether or not it repeats its first. */
export function outlineOf(vertices: Position[]): Geometry {
  if (vertices.length === 1) return { type: 'Point', coordinates: vertices[0] };
  if (vertices.length === 2) return { type: 'LineString', coordinates: vertices };
  const closed = samePosition(vertices[0], vertices[vertices.length - 1]);
  return { type: 'Polygon', coordinates: [closed ? vertices : [...vertices, vertices[0]]] };
}

function numbersIn(text: string): number[] {
  return text.match(NUMBER)?.map(Number) ?? [];
}

function isNear(a: Position, b: Position, degrees: number): boolean {
  const reach = Math.abs(a[0]) > 360 ? degrees * 1e5 : degrees;
  return Math.abs(a[0] - b[0]) < reach && Math.abs(a[1] - b[1]) < reach;
}

function inPairs<T>(items: T[]): T[][] {
  return Array.from({ length: items.length / 2 }, (_, pair) => items.slice(2 * pair, 2 * pair + 2));
}

/** Vertices of two to four numbers each. */
function tuplesIn(text: string): number[][] | undefined {
  for (const between of BETWEEN_VERTICES) {
    const parts = text.split(between).filter((part) => /\d/.test(part));
    if (parts.length < 2) continue;
    const tuples = parts.map(numbersIn);
    if (tuples.every(({ length }) => length >= 2 && length <= 4 && length === tuples[0].length)) return tuples;
    // Groups of several vertices are several rings, and a vertex that lacks a number must not shift the others.
    const isGrouping = BETWEEN_VERTICES.indexOf(between) < 2 && tuples.some(({ length }) => length > 1);
    if (isGrouping && (between === BETWEEN_VERTICES[0] || !text.includes('\n'))) return undefined;
  }
  const numbers = numbersIn(text);
  if (numbers.length < 2) return undefined;
  if (numbers.length < 4 || (numbers.length === 4 && !isNear(numbers, numbers.slice(2), 0.1))) return [numbers];
  const pairs = inPairs(numbers);
  return numbers.length % 2 === 0 && pairs.every((pair) => isNear(pair, pairs[0], 1)) ? pairs : undefined;
}

/** The `coordinates` of a GeoJSON polygon or multipolygon, without the rest. */
function nestedRings(text: string): Listed | undefined {
  const depth = /^[[(\s]*/.exec(text)?.[0].replace(/\s/g, '').length ?? 0;
  const coordinates = depth === 3 || depth === 4 ? tryJson(text.replaceAll('(', '[').replaceAll(')', ']')) : undefined;
  if (!coordinates) return undefined;
  return { geometry: { type: depth === 3 ? 'Polygon' : 'MultiPolygon', coordinates } as Geometry, ordered: false };
}

function plainList(text: string): Listed | undefined {
  if (text.split(/[([{]/).length !== text.split(/[)\]}]/).length || /\.\d*\.|-(?![\d.])|\d-\d+(?![\d.])/.test(text))
    return undefined;
  const rings = nestedRings(text);
  const tuples = rings ? undefined : tuplesIn(text);
  if (!tuples) return rings;
  // ODK and Kobo write latitude, longitude, altitude and accuracy.
  const isOdk = tuples[0].length === 4 && !text.includes(',');
  return { geometry: outlineOf(tuples.map(([a, b]) => (isOdk ? [b, a] : [a, b]))), ordered: isOdk };
}

function letteredList(text: string): Listed | undefined {
  // A label becomes the positive hemisphere of its axis, unless the number has a hemisphere of its own.
  const hasLetters = text.replace(LABEL, '').search(NOTATIONS[0]) >= 0;
  const lettered = text.replace(LABEL, (_, latitude) => (hasLetters ? ' ' : latitude ? ' N' : ' E'));
  const notation = NOTATIONS.find((pattern) => /^[-\s,;|/()[\]{}"'.]*$/.test(lettered.replace(pattern, '')));
  const coordinates = notation && lettered.match(notation)?.map((part) => parseCoordinate(part));
  if (!coordinates || coordinates.length % 2 === 1 || coordinates.includes(undefined)) return undefined;
  const pairs = inPairs(coordinates as Coordinate[]);
  if (pairs.some(([a, b]) => a.axis && a.axis === b.axis)) return undefined;
  // Without hemispheres, a dash that stands alone may be a separator or a sign.
  if (!hasLetters && /-(?!\d)/.test(text)) return undefined;
  const vertices = pairs.map(([a, b]) => (a.axis === 'y' ? [b.value, a.value] : [a.value, b.value]));
  return { geometry: outlineOf(vertices), ordered: pairs[0][0].axis !== undefined };
}

/** Reads a pair of coordinates or a list of pairs, as people and survey tools write them. */
export function parseCoordinateList(given: string): Listed | undefined {
  let text = ONLY_NUMBERS.test(given) ? given : plainAngles(given).replace(VERTEX_LABEL, ' ');
  // Between whole metres a comma is a separator: 712345,677123.
  if (!/\d\.\d/.test(text)) text = text.replace(/(?<!\d)(\d{1,3}),(\d+)|(?<!\d)(\d+),(\d{1,3})(?!\d)/g, '$1$3.$2$4');
  const zones = new Set<string>();
  if (/(?<![\d.])\d{6}/.test(text)) {
    text = text.replace(ZONE, (_, zone: string) => (zones.add(zone.replace(' ', '')), ' '));
  }
  if (zones.size > 1) return undefined;
  const listed = ONLY_NUMBERS.test(text.replace(/\dE[-+]?\d+(?![\d.])/g, '')) ? plainList(text) : letteredList(text);
  return listed && zones.size > 0 ? { ...listed, zone: [...zones][0] } : listed;
}
