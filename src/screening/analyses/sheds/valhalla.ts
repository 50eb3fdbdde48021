// Travel-time sheds from the isochrone service of Valhalla.
import type { Geometry, Position } from 'geojson';
import { PlotproofError } from '../../../core/errors.js';
import { pointsOf, polygonal, polygonsOf } from '../../../geo/walk.js';
import { checkStructure, rangeError } from '../../../plots/geometry.js';
import { untie } from '../../../plots/repair/untie.js';
import { isObject, textOf } from '../../../plots/text/fold.js';
import { displayUrl, request } from '../../../raster/sources/request.js';
import type { VectorOptions } from '../vectors/read.js';
import { metresBetween } from '../vectors/segments.js';
import { farFromRoad } from './failure.js';
import type { RoutingService } from './types.js';

const CONTOURS_AT_ONCE = 4;
const LARGEST_REPLY = 64 * 1024 * 1024;
const NO_EDGES_NEARBY = 171;

interface Contour {
  properties: Record<string, unknown>;
  geometry: Geometry;
}

function parseReply(bytes: Uint8Array): Record<string, unknown> {
  try {
    const reply: unknown = JSON.parse(new TextDecoder().decode(bytes));
    return isObject(reply) ? reply : {};
  } catch {
    return {};
  }
}

async function ask(url: string, query: object, reach: number, options: VectorOptions): Promise<Contour[]> {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(query) };
  const { status, body } = await request(url, init, { ...options, maxBytes: LARGEST_REPLY });
  const reply = parseReply(body);
  if (reply.error_code === NO_EDGES_NEARBY) throw farFromRoad(Infinity, reach);
  if (status !== 200 || !Array.isArray(reply.features)) {
    const cause = textOf(reply.error) || (status === 200 ? 'the reply is not GeoJSON' : `HTTP ${status}`);
    throw new PlotproofError('unreachable', `${displayUrl(url)}: ${cause}`);
  }
  return reply.features.filter(isObject).flatMap(({ properties, geometry: given }) => {
    const geometry = checkStructure(given);
    return isObject(properties) && 'type' in geometry && !rangeError(geometry) ? [{ properties, geometry }] : [];
  });
}

/** The land from which a position is reached within each of the ascending `minutes`. */
export async function serviceSheds(
  { url: base, costing = 'truck' }: RoutingService,
  [lon, lat]: Position,
  minutes: readonly number[],
  reach: number,
  options: VectorOptions,
): Promise<Geometry[]> {
  const url = base.replace(/(\/isochrone)?\/*(\?.*)?$/, '/isochrone$2');
  const settings = {
    locations: [{ lon, lat }],
    costing,
    polygons: true,
    reverse: true,
    denoise: 0,
    show_locations: true,
  };
  const sheds: Geometry[] = [];
  for (let first = 0; first < minutes.length; first += CONTOURS_AT_ONCE) {
    const times = minutes.slice(first, first + CONTOURS_AT_ONCE);
    const features = await ask(url, { ...settings, contours: times.map((time) => ({ time })) }, reach, options);
    // The service starts from the nearest road, however far away that is.
    const gaps = features
      .flatMap(({ properties, geometry }) => (properties.type === 'snapped' ? pointsOf(geometry) : []))
      .map(([x, y]) => metresBetween(lon, lat, x, y));
    if (gaps.length > 0 && Math.min(...gaps) > reach) throw farFromRoad(Math.min(...gaps), reach);
    for (const time of times) {
      const polygons = features
        .filter(({ properties }) => Math.abs(Number(properties.contour) - time) < 0.01)
        .flatMap(({ geometry }) => polygonsOf(geometry));
      // Its outlines are simplified, so they may cross themselves and each other.
      const sound = polygons.flatMap((polygon) => untie(polygonal([polygon])) ?? []);
      const shed =
        sound.length > 0 && untie({ type: 'GeometryCollection', geometries: [...sound, ...sheds.slice(-1)] });
      if (!shed)
        throw new PlotproofError('unreachable', `${displayUrl(url)}: the reply has no area for ${time} minutes`);
      sheds.push(shed);
    }
  }
  return sheds;
}
