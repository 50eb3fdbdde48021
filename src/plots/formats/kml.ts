// Written here because the usual library needs the whole document in memory, and drops the vertices and rings that it
// cannot read without a word.
import type { Position } from 'geojson';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { inBatches, peek, unreadable, type Layer, type PlotRecord } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { textChunks } from '../text/decode.js';
import { quote } from '../text/fold.js';
import { attribute, unescaped, XmlScanner, type XmlListener } from '../text/markup.js';
import { plainSigns } from '../text/numbers.js';
import { encloses } from './rings.js';

interface Shape {
  type: string;
  coordinates: unknown;
}

const TEXT_ELEMENTS = new Set(['name', 'description', 'address']);
const TABLE_ROW = /<t[dh]\b[^<>]*>((?:[^<]|<\/?(?:b|i|strong)>){1,200})<\/t[dh]>\s*<td\b[^<>]*>([^<]{0,2000})<\/td>/gi;

/** Tuples of `longitude,latitude[,altitude]`. Undefined if one of them is anything else. */
function positionsIn(text: string): Position[] | undefined {
  const spaced = (/[^\s\d.,-]/.test(text) ? plainSigns(text) : text).trim().replace(/\s{2,}|[^\S ]/g, ' ');
  const tuples = spaced
    .replace(/ , ?|, /g, ',')
    .split(' ')
    .filter(Boolean);
  const positions = tuples.map((tuple) =>
    tuple
      .replace(/,$/, '')
      .split(',')
      .map((number) => (number ? Number(number) : NaN)),
  );
  return positions.every((position) => position.length > 1 && position.length < 4 && position.every(Number.isFinite))
    ? positions
    : undefined;
}

/** ArcGIS and others put a plot's attributes only in its balloon, as a table or as lines of "label: value". */
function describedProperties(description: string): string[][] {
  const plain = (html: string): string => unescaped(html.replace(/<[^<>]*>/g, '')).trim();
  const rows = Array.from(description.matchAll(TABLE_ROW), ([, label, value]) => [plain(label), plain(value)]);
  if (rows.length > 0) return rows;
  const lines = description.split(/<br ?\/?>|\n/i).map((line) => /^([^:=]{1,40})[:=] (.+)$/.exec(plain(line)));
  return lines.flatMap((line) => (line ? [[line[1].trim(), line[2]]] : []));
}

/** Only a point can carry a name on the map, so exporters put one inside each polygon. It is no part of the plot. */
function labelOf(shapes: Shape[]): Shape | undefined {
  const [point, ...others] = shapes.filter(({ type }) => type === 'Point');
  const holds = ({ type, coordinates }: Shape): boolean =>
    type === 'Polygon' && encloses((coordinates as Position[][])[0], point.coordinates as Position);
  return point && others.length === 0 && shapes.some(holds) ? point : undefined;
}

function combined(shapes: Shape[]): unknown {
  if (shapes.length < 2) return shapes[0];
  const { type } = shapes[0];
  if (shapes.some((shape) => shape.type !== type)) return { type: 'GeometryCollection', geometries: shapes };
  return { type: `Multi${type}`, coordinates: shapes.map((shape) => shape.coordinates) };
}

class Placemarks implements XmlListener {
  readonly records: PlotRecord[] = [];
  readonly path: string[] = [];
  readonly links: string[] = [];
  private readonly folders: string[] = [];
  private placemark: PlotRecord | undefined;
  private properties = new Map<string, string>();
  private shapes: Shape[] = [];
  private outer: Position[][] = [];
  private inner: Position[][] = [];
  private field = '';

  constructor(private readonly name: string) {}

  open(name: string, tag: string): void {
    // A description may hold HTML whose tags are never closed.
    if (this.path.at(-1) === 'description') return;
    refuseAbove(4 * LIMITS.nesting, this.path.push(name), this.name, 'levels of nesting in the XML');
    if (name === 'Placemark') {
      if (this.placemark) throw new PlotproofError('invalid_file', `${this.name}: a Placemark is not closed`);
      [this.placemark, this.properties, this.shapes] = [{}, new Map<string, string>(), []];
      const id = attribute(tag, 'id');
      if (id) this.properties.set('kml_placemark', id);
    } else if (name === 'Data' || name === 'SimpleData') this.field = attribute(tag, 'name') ?? 'data';
    else if (name === 'Polygon' || name === 'Track') [this.outer, this.inner] = [[], []];
    else if (name === 'Folder') this.folders.push('');
  }

  close(name: string, text: string): void {
    const depth = this.path.lastIndexOf(name);
    if (depth < 0) return;
    this.path.length = depth;
    const parent = this.path[depth - 1];
    if (name === 'Folder') this.folders.pop();
    else if (name === 'name' && parent === 'Folder') this.folders[this.folders.length - 1] = text.trim();
    else if (name === 'href' && this.path.includes('NetworkLink')) this.links.push(text.trim());
    if (!this.placemark) return;
    if (name === 'Placemark') this.finish(this.placemark);
    else if (name === 'coordinates') this.addCoordinates(this.placemark, parent, text);
    else if (name === 'coord') this.outer.push([text.trim().split(/\s+/).map(Number)]);
    else if (name === 'Track') this.shapes.push({ type: 'LineString', coordinates: this.outer.flat() });
    else if (name === 'Polygon') {
      for (const shell of this.outer)
        this.shapes.push({ type: 'Polygon', coordinates: [shell, ...this.inner.splice(0)] });
    } else if (name === 'SimpleData' || (name === 'value' && parent === 'Data')) this.set(this.field, text);
    else if (parent === 'Placemark' ? TEXT_ELEMENTS.has(name) : parent === 'ExtendedData' && !name.endsWith('Data')) {
      this.set(name, text);
    }
  }

  private set(name: string, text: string): void {
    const value = text.trim();
    const isTaken = this.properties.has(name) && this.properties.get(name) !== value;
    if (value !== '') this.properties.set(isTaken ? `${name}_2` : name, value);
  }

  private addCoordinates(placemark: PlotRecord, parent: string, text: string): void {
    const positions = positionsIn(text);
    if (!positions) placemark.error = unreadable(`${quote(text)} is not a list of longitude,latitude pairs.`);
    else if (this.path.includes('innerBoundaryIs')) this.inner.push(positions);
    else if (this.path.includes('Polygon')) this.outer.push(positions);
    else if (parent === 'LinearRing') this.shapes.push({ type: 'Polygon', coordinates: [positions] });
    else if (parent === 'LineString') this.shapes.push({ type: parent, coordinates: positions });
    else for (const position of positions) this.shapes.push({ type: 'Point', coordinates: position });
  }

  private finish(placemark: PlotRecord): void {
    for (const [label, value] of describedProperties(this.properties.get('description') ?? '')) {
      if (label && !this.properties.has(label) && !/^<?null>?$/i.test(value)) this.set(label, value);
    }
    this.set('folder', this.folders.filter(Boolean).join('/'));
    const label = labelOf(this.shapes);
    if (label) this.set('label_point', String(label.coordinates));
    const geometry = placemark.error ? undefined : combined(this.shapes.filter((shape) => shape !== label));
    this.records.push({ ...placemark, geometry, properties: Object.fromEntries(this.properties) });
    this.placemark = undefined;
  }
}

/** Reads every Placemark as a plot. Links to other files are never followed. */
export async function readKml(
  source: ByteSource,
  options: ReadOptions,
  head: string,
  inArchive: boolean,
): Promise<Layer[]> {
  const { name } = source;
  // Editors save a file anew and leave its declaration, so one that says Unicode is not relied on.
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(head)?.[1];
  const isUtf8 = !head.includes('\ufffd') && /[^\0-\x7f]/.test(head);

  async function* records(): AsyncGenerator<PlotRecord[]> {
    const placemarks = new Placemarks(name);
    const scanner = new XmlScanner(name, placemarks);
    let count = 0;
    for await (const chunk of textChunks(source, options, isUtf8 ? undefined : declared)) {
      scanner.push(chunk);
      count += placemarks.records.length;
      yield* inBatches(placemarks.records.splice(0));
    }
    if (placemarks.path.length > 0) {
      throw new PlotproofError('invalid_file', `${name}: the KML is cut short inside <${placemarks.path.at(-1)}>`);
    }
    // The other files of a KMZ are read in their own right.
    const leadsOut = placemarks.links.some((link) => !inArchive || /^[a-z]+:|^\.\./i.test(link));
    const links = `${name}: links to other files, which are not fetched; save the places themselves as KML`;
    if (leadsOut && count > 0) options.onWarning?.(links);
    if (count > 0 || (!leadsOut && placemarks.links.length > 0)) return;
    throw new PlotproofError('no_location', leadsOut ? links : `${name}: has no Placemark, so it holds no locations`);
  }
  // One without placemarks is refused now, so that an archive can go on to its other files.
  const { head: first, all } = await peek(records(), 1);
  return first.length > 0 ? [{ name, format: 'kml', records: all }] : [];
}
