import type { Position } from 'geojson';
import { PlotproofError } from '../../core/errors.js';
import { firstPosition } from '../../geo/walk.js';
import { countryCode } from '../countries/names.js';
import { isProjected } from '../geometry.js';
import { rankColumns } from '../mapping/choose.js';
import type { Column } from '../mapping/fields.js';
import { overridesFor } from '../mapping/overrides.js';
import type { ReadOptions } from '../options.js';
import { fold, textOf } from '../text/fold.js';
import { isRead, type Source } from './sources.js';

type Properties = Record<string, unknown>;

/** Nothing under the regulation grows beyond these latitudes. */
const [SOUTHMOST, NORTHMOST] = [-56, 72];
const TRIED_ROWS = 200;

function latitudeFirstInHeader(name: string): boolean | undefined {
  const words = fold(name).replace(/\b(xy|yx)\b/, (pair) => [...pair].join(' '));
  const up = words.search(/(\b|(?<=lon|long|lng))lat|\b(y|lintang|vi do|northing)\b/);
  const across = words.search(/(\b|(?<=lat))(lon|lng)|\b(x|bujur|kinh do|easting)\b/);
  if (up >= 0 && across >= 0) return up < across;
  return /geo(shape|trace|point)/i.test(name) ? true : undefined;
}

/** The order that a test accepts for most pairs, if it accepts the other for few. */
function verdict<T>(pairs: T[], fits: (pair: T, latitudeFirst: boolean) => boolean): boolean | undefined {
  const [turned, asWritten] = [true, false].map((order) => pairs.filter((pair) => fits(pair, order)).length);
  if (Math.max(turned, asWritten) <= pairs.length / 2 || Math.min(turned, asWritten) > pairs.length / 4)
    return undefined;
  return turned > asWritten;
}

/**
 * Whether the latitude comes first in pairs that do not name their axes. Undefined if the sample has no such pairs
 * and nothing else tells.
 */
export async function settleAxisOrder(
  table: string,
  source: Source,
  columns: Column[],
  sample: Properties[],
  options: ReadOptions & { country?: string },
): Promise<boolean | undefined> {
  if (options.axisOrder) return options.axisOrder === 'lat-lon';
  const stated = source.choices.geometry && latitudeFirstInHeader(source.names[0]);
  if (stated !== undefined) return stated;
  const pairs: { written: Position; row: Properties }[] = [];
  for (const row of sample) {
    const found = source.read(row);
    if (isRead(found) && found.order === 'open') pairs.push({ written: firstPosition(found.geometry), row });
    // Reading every outline of a long sample twice would be slow, and its first rows show its notation.
    else if (isRead(found) && found.order === 'standard' && pairs.length === 0) break;
    if (pairs.length === TRIED_ROWS) break;
  }
  if (pairs.length === 0) return undefined;
  if (pairs.every(({ written }) => isProjected(written))) return false;
  const isGrown = (latitude: number): boolean => latitude > SOUTHMOST && latitude < NORTHMOST;
  const byRange = verdict(pairs, ({ written }, turned) => isGrown(written[turned ? 0 : 1]));
  if (byRange !== undefined) return byRange;

  const [{ mayLieIn }, { isNearLand }] = await Promise.all([import('../countries/locate.js'), import('./land.js')]);
  const liesIn = ([a, b]: Position, turned: boolean, country?: string): boolean => {
    const [x, y] = turned ? [b, a] : [a, b];
    return isGrown(y) && (country ? mayLieIn({ type: 'Point', coordinates: [x, y] }, country) : isNearLand(x, y));
  };
  const names = columns.map((column) => column.name);
  const countries = overridesFor(names, options.mapping).country ?? rankColumns(columns, 'country')[0];
  const byCountry = verdict(pairs, ({ written, row }, turned) => {
    const country = countryCode((countries && textOf(row[countries.column])) || textOf(options.country));
    return !!country && liesIn(written, turned, country);
  });
  const order = byCountry ?? verdict(pairs, ({ written }, turned) => liesIn(written, turned));
  const where = `${table}: in ${source.names.slice(0, 2).join(' and ')}`;
  if (order === undefined) {
    const message = `${where}, either number of ${pairs[0].written.join(', ')} may be the latitude`;
    throw new PlotproofError('ambiguous', `${message}; give --axis-order lat-lon or --axis-order lon-lat`);
  }
  const other = byCountry === undefined ? 'in the sea' : 'outside their country';
  options.onWarning?.(
    `${where}, the ${order ? 'latitude' : 'longitude'} was taken to come first, ` +
      `since the plots would otherwise lie ${other}; --axis-order settles it`,
  );
  return order;
}
