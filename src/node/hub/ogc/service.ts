// What WMS and WFS share.
import { requireEpsg } from '../../../geo/bbox-polygons.js';
import type { Box } from '../../../geo/box.js';
import { quote } from '../../../plots/text/fold.js';
import { refuse } from '../errors.js';
import { callAs, openRoute, type Call, type OpenCall, type Route } from '../route.js';
import { openInstance, type Configuration } from './instances.js';

type Query = OpenCall['query'];

export function needed(query: Query, ...names: string[]): string {
  return names.map((name) => query[name]).find(Boolean) ?? refuse(`${names[0]} is missing`);
}

export function numberIn(query: Query, name: string): number | undefined {
  const text = query[name];
  if (!text) return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : refuse(`${name} is ${quote(text)}; expected a number`);
}

/** The box with x first. EPSG:4326 has latitude first, but not in the oldest versions of the standards. */
export function boxIn(query: Query, system: string): { bbox: Box; crs: number; isSwapped: boolean } {
  const crs = requireEpsg(system);
  const isSwapped = /\b4326$/.test(system) && !['1.1.1', '1.1.0', '1.0.0'].includes(query.VERSION ?? '');
  const sides = needed(query, 'BBOX').split(',').slice(0, 4).map(parseFloat);
  if (sides.length < 4 || !sides.every(Number.isFinite)) refuse('BBOX is not four numbers');
  const [x0, y0, x1, y1] = isSwapped ? [sides[1], sides[0], sides[3], sides[2]] : sides;
  return { bbox: [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)], crs, isSwapped };
}

/** A single time is the end of a period with no start. */
export function periodIn({ TIME }: Query): { from?: string; to: string } | undefined {
  if (!TIME) return undefined;
  const [from, to] = TIME.split('/');
  return to === undefined ? { to: from } : { from, to };
}

/** A service's one operation. Its handler gets the query with its names in upper case. */
export function ogcRoute(
  service: string,
  operation: string,
  handle: (call: Call, configuration: Configuration) => Promise<object>,
): Route {
  return openRoute('get', `/ogc/${service}/{instance}`, `${service.toUpperCase()} ${operation}`, (call) => {
    const { owner, configuration } = openInstance(call.hub, call.path.instance);
    const query = Object.fromEntries(Object.entries(call.query).map(([name, value]) => [name.toUpperCase(), value]));
    if (query.REQUEST?.toLowerCase() !== operation.toLowerCase()) {
      refuse(`REQUEST is ${quote(query.REQUEST)}; this service has only ${operation}`);
    }
    return callAs(owner, { ...call, query }, (admitted) => handle(admitted, configuration));
  });
}
