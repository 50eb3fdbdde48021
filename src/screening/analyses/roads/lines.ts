// Reads roads from a file of lines. They join where they share a vertex, or where one ends on another.
import type { Position } from 'geojson';
import { memo } from '../../../core/collections.js';
import { pace } from '../../../core/run.js';
import type { PlotInput } from '../../../plots/options.js';
import { isPlaceholder, quote, textOf } from '../../../plots/text/fold.js';
import { linesOf, readVectors, type VectorOptions } from '../vectors/read.js';
import { Segments } from '../vectors/segments.js';
import { className, classOf, isBarrier, roadSpeeds, type Speeds, type Tags } from './classes.js';
import { WayList, type Ways } from './ways.js';

const CLASS_COLUMNS = ['highway', 'fclass', 'road_class', 'class', 'road_type', 'type'];
/** What else GDAL and HOT put among OpenStreetMap's lines. */
const OTHER_LINES = ['waterway', 'natural', 'railway', 'barrier', 'aerialway', 'man_made', 'power', 'boundary'];
/** Geofabrik's and Esri's spellings: from the line's start, to it, or both ways. */
const ONEWAY: Record<string, string> = { f: 'yes', ft: 'yes', y: 'yes', t: '-1', tf: '-1' };
/** A loose end this many metres from a road is meant to be on it. */
const SNAP_METRES = 1;
const GRID = 1e7;

function tagsOf(properties: Record<string, unknown>): Tags {
  const tags: Tags = new Map();
  const packed = [...textOf(properties.other_tags).matchAll(/"([^"]+)"=>"([^"]*)"/g)].map((match) => match.slice(1));
  for (const [key, value] of [...packed, ...Object.entries(properties)]) {
    const text = textOf(value).toLowerCase();
    if (!isPlaceholder(text)) tags.set(key.trim().toLowerCase().replace('one_way', 'oneway'), text);
  }
  const oneway = tags.get('oneway') ?? '';
  if (Object.hasOwn(ONEWAY, oneway)) tags.set('oneway', ONEWAY[oneway]);
  return tags;
}

/** Gives a line the `highway` or `waterway` tag that its columns imply. A class that is not known goes in `unknown`. */
function classify(tags: Tags, speeds: Speeds, unknown: Set<string>): void {
  if (!tags.has('highway') && (tags.has('route') || OTHER_LINES.some((key) => tags.has(key)))) return;
  const given = CLASS_COLUMNS.map((column) => className(tags.get(column) ?? '')).find(Boolean) ?? 'road';
  if (/^(river|canal|stream|drain|ditch)$/.test(given)) return void tags.set('waterway', given);
  const isKnown = speeds.has(classOf(given, speeds));
  if (!isKnown) unknown.add(given);
  tags.set('highway', isKnown ? given : 'road');
}

/** Cuts each segment on which another road ends, at that road's last node. */
async function joinLooseEnds(ways: Ways, signal?: AbortSignal): Promise<Ways> {
  const { xy, roads, speeds } = ways;
  const degrees = new Uint32Array(xy.length / 2);
  for (const node of roads) degrees[node]++;
  const segments = new Segments(xy, roads);
  const cuts = new Map<number, { node: number; share: number }[]>();
  for (let at = 0; at < roads.length; at++) {
    if (at % 4096 === 0) await pace(signal);
    const node = roads[at];
    if (degrees[node] !== 1) continue;
    // Its own last two segments would lead it back to itself.
    const own = [node, roads[at ^ 1]];
    const target = segments
      .near([xy[2 * node], xy[2 * node + 1]], SNAP_METRES)
      .find(({ segment }) => !own.includes(roads[2 * segment]) && !own.includes(roads[2 * segment + 1]));
    if (target) memo(cuts, target.segment, () => []).push({ node, share: target.share });
  }
  if (cuts.size === 0) return ways;

  const length = [...cuts.values()].reduce((sum, list) => sum + 2 * list.length, roads.length);
  const joined = { ...ways, roads: new Uint32Array(length), speeds: new Float32Array(length) };
  joined.roads.set(roads);
  joined.speeds.set(speeds);
  let added = roads.length;
  for (const [segment, list] of cuts) {
    let last = 2 * segment;
    for (const { node } of list.sort((a, b) => a.share - b.share)) {
      joined.roads.set([node, joined.roads[last + 1]], added);
      joined.speeds.copyWithin(added, last, last + 2);
      joined.roads[last + 1] = node;
      last = added;
      added += 2;
    }
  }
  return joined;
}

export async function readLines(input: PlotInput, speeds: Speeds, options: VectorOptions): Promise<Ways> {
  const xy: number[] = [];
  // Two levels, because one Map holds only 2^24 keys.
  const nodes = new Map<number, Map<number, number>>();
  const nodeAt = ([lon, lat]: Position): number => {
    const [x, y] = [Math.round((lon === -180 ? 180 : lon) * GRID), Math.round(lat * GRID)];
    const column = memo(nodes, x >> 16, () => new Map<number, number>());
    return memo(column, y * 0x10000 + (x & 0xffff), () => xy.push(lon, lat) / 2 - 1);
  };
  const list = new WayList('the roads');
  const unknown = new Set<string>();
  for await (const features of readVectors(input, 'roads', options)) {
    for (const { geometry, properties } of features) {
      const tags = tagsOf(properties);
      if (!geometry.type.endsWith('Polygon')) classify(tags, speeds, unknown);
      const road = geometry.type.endsWith('Polygon') ? undefined : roadSpeeds(tags, speeds);
      if (road || isBarrier(tags)) for (const line of linesOf(geometry)) list.add(line.map(nodeAt), road);
    }
  }
  if (unknown.size > 0) {
    const names = [...unknown].slice(0, 10).map(quote).join(', ');
    options.onWarning?.(`the road classes ${names} have no speed, and are taken as "road"; give theirs with --speed`);
  }
  return joinLooseEnds(
    list.finish(Float64Array.from(xy), (node) => node),
    options.signal,
  );
}
