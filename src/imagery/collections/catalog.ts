import Flatbush from 'flatbush';
import { PlotproofError } from '../../core/errors.js';
import { boxPolygon, polygonsMeet, type Polygonal } from '../../geo/bbox-polygons.js';
import { boxesMeetOnGlobe, type Box } from '../../geo/box.js';
import { DAY_MS, isoTime, type TimeSpan } from '../../geo/time.js';
import type { SceneSummary } from './types.js';

export type Unit = 'DN' | 'REFLECTANCE';
export const MOSAICKING_ORDERS = ['mostRecent', 'leastRecent', 'leastCC'] as const;
export type MosaickingOrder = (typeof MOSAICKING_ORDERS)[number];

/** Where a scene keeps a band. What is left out is taken from the file. */
export interface BandFile {
  file: string;
  /** From 1. */
  band: number;
  nodata?: number | null;
  scale?: number;
  offset?: number;
  /** Set for Sentinel-2's optical bands, whose digital numbers shifted in 2022. */
  isSentinel2?: boolean;
  /** A band whose cells tell whether `offset`, which the catalogue is not trusted on, has been applied already. */
  offsetWitness?: BandFile;
}

/** A tile or a STAC item. */
export interface Scene {
  id: string;
  time: number | null;
  cloudCoverage: number | null;
  dataPath?: string;
  /** Longitudes and latitudes. The east may pass 180. */
  bounds: Box;
  /** In WGS84. */
  footprint: Polygonal;
  /** A tile's cover geometry, in the system that it names. */
  cover?: Polygonal;
  /** Whether it hides the scenes behind it even where it has no data, as Sentinel Hub's own tiles do. */
  opaque: boolean;
  files: Map<string, BandFile>;
}

export interface SceneQuery extends TimeSpan {
  bounds: Box;
  /** A percentage. Scenes that do not state theirs pass. */
  maxCloudCoverage?: number;
}

/** An open collection of either kind. */
export interface Catalog {
  name: string;
  /** Each band's units, the default first. */
  bands: Map<string, Unit[]>;
  /** What turns a digital number into reflectance. */
  normalizationFactor: number;
  /** In the order in which the collection lists them. */
  search(query: SceneQuery): Promise<Scene[]>;
}

export function inSpan(time: number | null, { from, to }: TimeSpan): boolean {
  return time === null || (time >= from && time <= to);
}

/** Whether a scene's footprint overlaps a shape in WGS84, whose bounds are given. */
export function sceneMeets(scene: Scene, bounds: Box, shape: Polygonal = boxPolygon(bounds)): boolean {
  if (!boxesMeetOnGlobe(bounds, scene.bounds)) return false;
  // Catalogues draw footprints across 180° in several ways, so there the boxes decide.
  const wraps = [bounds, scene.bounds].some(([west, , east]) => west < -180 || east > 180);
  return wraps || polygonsMeet(scene.footprint, shape);
}

/** Makes a list of scenes searchable. */
export function indexScenes(scenes: Scene[]): (query: SceneQuery) => Scene[] {
  if (scenes.length === 0) return () => [];
  const index = new Flatbush(scenes.length);
  for (const { bounds } of scenes) index.add(...bounds);
  index.finish();
  return (query) => {
    const { bounds, maxCloudCoverage = 100 } = query;
    const hits = [-360, 0, 360].flatMap((turn) =>
      index.search(bounds[0] + turn, bounds[1], bounds[2] + turn, bounds[3]),
    );
    return [...new Set(hits)]
      .sort((a, b) => a - b)
      .map((hit) => scenes[hit])
      .filter(
        (scene) =>
          inSpan(scene.time, query) && (scene.cloudCoverage ?? 0) <= maxCloudCoverage && sceneMeets(scene, bounds),
      );
  };
}

/** Scenes in order of precedence. Of two with the same time, the one that is listed later is the more recent. */
export function inMosaickingOrder(scenes: Scene[], order: MosaickingOrder): Scene[] {
  const sorted = [...scenes].sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  if (order !== 'leastRecent') sorted.reverse();
  return order === 'leastCC' ? sorted.sort((a, b) => (a.cloudCoverage ?? 100) - (b.cloudCoverage ?? 100)) : sorted;
}

/** Scenes by their day in UTC, counted from 1970, keeping their order. */
export function scenesByDay(scenes: Scene[]): Map<number, Scene[]> {
  const days = new Map<number, Scene[]>();
  for (const scene of scenes) {
    const day = Math.floor((scene.time ?? 0) / DAY_MS);
    days.set(day, [...(days.get(day) ?? []), scene]);
  }
  return days;
}

export function fileOf(scene: Scene, band: string): BandFile {
  const file = scene.files.get(band);
  if (file) return file;
  const known = [...scene.files.keys()].join(', ') || 'none';
  throw new PlotproofError('not_found', `scene ${scene.id} has no band ${band}; its bands are: ${known}`);
}

export function summarize({ id, time, cloudCoverage }: Scene): SceneSummary {
  return { id, date: time === null ? null : isoTime(time), cloudCoverage };
}

/** A place has no scene, as against a scene whose file is missing. */
export class NoScene extends PlotproofError {
  constructor(message: string) {
    super('not_found', message);
  }
}

/** The sentence for a search that found nothing. */
export function noSceneMessage(catalog: Catalog, query: Omit<SceneQuery, 'bounds'>, place: string): string {
  const { from, to, maxCloudCoverage = 100 } = query;
  const start = Number.isFinite(from) ? ` from ${isoTime(from)}` : '';
  const end = Number.isFinite(to) ? ` up to ${isoTime(to)}` : '';
  const clouds = maxCloudCoverage < 100 ? ` with at most ${maxCloudCoverage}% cloud` : '';
  return `${catalog.name} has no scene of ${place}${start}${end}${clouds}`;
}
