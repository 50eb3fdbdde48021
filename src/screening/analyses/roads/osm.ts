// Reads the roads and the water's edges from an OpenStreetMap .pbf, a block at a time.
import type { PbfReader } from 'pbf';
import type { ByteSource } from '../../../core/byte-source.js';
import { countAtMost } from '../../../core/collections.js';
import { messageOf, PlotproofError } from '../../../core/errors.js';
import { pace, type RunOptions } from '../../../core/run.js';
import { isBarrier, roadSpeeds, type Speeds, type Tags } from './classes.js';
import { checkHeader, eachField, listBlobs, readBlock, type BlobPlace, type Block } from './osm-blocks.js';
import { WayList, type Ways } from './ways.js';

/** A way with its nodes, or a relation with its members and their types. */
interface Element {
  id: number;
  tags: Tags;
  members: number[];
  types: number[];
}

/** The fields of a group. */
const Member = { Node: 1, DenseNodes: 2, Way: 3, Relation: 4 } as const;
const MEMBER_IS_WAY = 1;
const decoder = new TextDecoder();

function summed(reader: PbfReader): number[] {
  const values = reader.readPackedSVarint();
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}

function readElement(bytes: Uint8Array, text: (index: number) => string, isWay: boolean): Element {
  const element: Element = { id: 0, tags: new Map(), members: [], types: [] };
  const keys: number[] = [];
  const values: number[] = [];
  eachField(bytes, (field, reader) => {
    if (field === 1) element.id = reader.readVarint(true);
    else if (field === 2) reader.readPackedVarint(keys);
    else if (field === 3) reader.readPackedVarint(values);
    else if (field === (isWay ? 8 : 9)) element.members = summed(reader);
    else if (field === 10 && !isWay) reader.readPackedVarint(element.types);
  });
  keys.forEach((key, index) => element.tags.set(text(key), text(values[index])));
  return element;
}

function eachElement(block: Block, kind: number, visit: (element: Element) => void): void {
  const texts: string[] = [];
  const text = (index: number): string => (texts[index] ??= decoder.decode(block.strings[index]));
  for (const group of block.groups) {
    eachField(group, (field, reader) => {
      if (field === kind) visit(readElement(reader.readBytes(), text, kind === Member.Way));
    });
  }
}

function eachNode(block: Block, visit: (id: number, lon: number, lat: number) => void): void {
  const { granularity, originLon, originLat } = block;
  for (const group of block.groups) {
    eachField(group, (kind, groupReader) => {
      if (kind !== Member.Node && kind !== Member.DenseNodes) return;
      // A lone node has the same fields as a dense list, with one number in each.
      const fields: Record<number, number[]> = { 1: [], 8: [], 9: [] };
      eachField(groupReader.readBytes(), (field, reader) => {
        if (field in fields) fields[field] = summed(reader);
      });
      const { 1: ids, 8: lats, 9: lons } = fields;
      for (let i = 0; i < ids.length; i++) {
        visit(ids[i], (originLon + granularity * lons[i]) / 1e9, (originLat + granularity * lats[i]) / 1e9);
      }
    });
  }
}

function distinct(values: Float64Array): Float64Array {
  return values
    .slice()
    .sort()
    .filter((value, index, all) => index === 0 || value !== all[index - 1]);
}

/** Relations name ways and ways name nodes, so each kind is read before the next, whatever the file's order. */
async function readWays(source: ByteSource, speeds: Speeds, { signal, onProgress }: RunOptions): Promise<Ways> {
  const [header, ...rest] = await listBlobs(source, signal);
  await checkHeader(source, header, signal);
  const places = rest.filter(({ type }) => type === 'OSMData');
  let done = 0;
  const load = async (place: BlobPlace): Promise<Block> => {
    onProgress?.({ stage: 'reading', done: Math.min(done++, 2 * places.length), total: 2 * places.length });
    await pace(signal);
    return readBlock(source, place, signal);
  };

  const shores = new Set<number>();
  const withWays = new Set<BlobPlace>();
  const withNodes = new Set<BlobPlace>();
  for (const place of places) {
    const block = await load(place);
    // A group holds one kind only, which its first field tells.
    const kinds = block.groups.map((group) => group[0] >> 3);
    if (kinds.includes(Member.Way)) withWays.add(place);
    if (kinds.includes(Member.Node) || kinds.includes(Member.DenseNodes)) withNodes.add(place);
    if (!kinds.includes(Member.Relation)) continue;
    eachElement(block, Member.Relation, ({ tags, members, types }) => {
      if (tags.get('type') !== 'multipolygon' || !isBarrier(tags)) return;
      for (const [index, id] of members.entries()) if (types[index] === MEMBER_IS_WAY) shores.add(id);
    });
  }

  const list = new WayList(source.name);
  for (const place of withWays) {
    eachElement(await load(place), Member.Way, ({ id, tags, members }) => {
      const road = roadSpeeds(tags, speeds);
      if (road || shores.has(id) || isBarrier(tags)) list.add(members, road);
    });
  }

  const ids = distinct(list.nodes);
  const xy = new Float64Array(2 * ids.length).fill(NaN);
  for (const place of withNodes) {
    let at = 0;
    eachNode(await load(place), (id, lon, lat) => {
      // Nodes nearly always come in order, so the search is seldom needed.
      if (!(ids[at] <= id && id < ids[at + 1])) at = countAtMost(ids, id) - 1;
      if (ids[at] !== id) return;
      xy[2 * at] = lon;
      xy[2 * at + 1] = lat;
    });
  }
  return list.finish(xy, (id) => countAtMost(ids, id) - 1);
}

export async function readOsm(source: ByteSource, speeds: Speeds, options: RunOptions): Promise<Ways> {
  try {
    return await readWays(source, speeds, options);
  } catch (cause) {
    options.signal?.throwIfAborted();
    if (cause instanceof PlotproofError) throw cause;
    throw new PlotproofError('invalid_file', `${source.name}: not a sound .osm.pbf: ${messageOf(cause)}`, { cause });
  }
}
