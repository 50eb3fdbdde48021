// Joins a script's inputs to the data of a request: their units, and their scenes as the script sees them.
import { PlotproofError } from '../../core/errors.js';
import { boxPolygon } from '../../geo/bbox-polygons.js';
import { dateOf } from '../../geo/days.js';
import { isoTime, timeSpan, type TimeSpan } from '../../geo/time.js';
import { scenesByDay, type Catalog, type Scene, type Unit } from '../collections/catalog.js';
import { DATA_MASK, type Recipe } from '../sampling/mosaic.js';
import type { RunInput, ScriptInput, TileScene } from '../script/types.js';
import type { RequestData } from './types.js';

export interface BoundInput {
  script: ScriptInput;
  data: RequestData;
  catalog: Catalog;
  recipe: Recipe;
  span: TimeSpan;
}

function unitOf(band: string, asked: string | null, catalog: Catalog): Unit {
  const units: Unit[] = band === DATA_MASK ? ['DN'] : catalog.bands.get(band)!;
  // One unit is often given for a whole list of bands that ends with the mask.
  const unit = asked === null || band === DATA_MASK ? units[0] : units.find((each) => each === asked);
  if (unit) return unit;
  throw new PlotproofError(
    'invalid_option',
    `band ${band} of ${catalog.name} comes in ${units.join(' or ')}, not ${asked}`,
  );
}

export function bindInput(script: ScriptInput, data: RequestData, catalog: Catalog, overviews: boolean): BoundInput {
  const { upsampling = 'NEAREST', downsampling = 'NEAREST', harmonizeValues = true } = data.processing ?? {};
  const { from, to } = data.dataFilter?.timeRange ?? {};
  const units = script.bands.map((band, i) => unitOf(band, script.units[i], catalog));
  const recipe = { bands: script.bands, units, upsampling, downsampling, overviews, harmonize: harmonizeValues };
  return { script, data, catalog, recipe, span: timeSpan(from, to) };
}

function tileOf(scene: Scene, wantsBounds: boolean): TileScene {
  return {
    date: isoTime(scene.time ?? 0),
    shId: scene.id,
    cloudCoverage: scene.cloudCoverage ?? undefined,
    dataPath: scene.dataPath,
    ...(wantsBounds && { dataGeometry: scene.cover ?? scene.footprint, dataEnvelope: boxPolygon(scene.bounds) }),
  };
}

/** The scenes that make up each of a pixel's samples, and how the script is told of them. */
export function samplesOf(
  { script }: BoundInput,
  scenes: Scene[],
  span: TimeSpan,
): { groups: Scene[][]; told: RunInput } {
  const [from, to] = [span.from, span.to].map((time) => (Number.isFinite(time) ? isoTime(time) : undefined));
  const tiles = (group: Scene[]): TileScene[] => group.map((scene) => tileOf(scene, script.wantsBounds));
  if (script.mosaicking !== 'ORBIT') {
    const groups = script.mosaicking === 'TILE' ? scenes.map((scene) => [scene]) : [scenes];
    return { groups, told: { scenes: tiles(scenes), from, to } };
  }
  const days = [...scenesByDay(scenes)];
  const orbits = days.map(([day, group]) => ({
    dateFrom: `${dateOf(day)}T00:00:00Z`,
    dateTo: `${dateOf(day)}T23:59:59Z`,
    tiles: tiles(group),
  }));
  return { groups: days.map(([, group]) => group), told: { scenes: orbits, from, to } };
}
