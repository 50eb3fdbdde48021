import { isObject } from '../../plots/text/fold.js';
import { asTileSet } from '../../raster/mosaic.js';
import type { RasterSource } from '../../raster/mosaic-source.js';
import { isFileInput } from '../../raster/sources/open.js';
import { tileName } from '../../raster/tile-names.js';
import {
  date,
  expecting,
  flag,
  isDate,
  isNumber,
  number,
  object,
  oneOf,
  positive,
  range,
  refuse,
  text,
  whole,
  type Check,
} from './schema.js';
import { ROLES, VECTORS, type Layer, type LayerStack, type Role } from './types.js';

const isList = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.length > 0 && value.every(isItem);

const tileSet = object(
  {
    template: expecting('a tile-name template, or a list of them', (value) =>
      isList([value].flat(), (item) => typeof item === 'string'),
    ),
    tileSize: expecting(
      'whole degrees that divide 180',
      (value) => isNumber(value) && Number.isInteger(value) && value > 0 && 180 % value === 0,
    ),
    corner: oneOf('nw', 'sw'),
    probe: expecting(
      'a longitude and a latitude',
      (value) => isList(value, isNumber) && (value as unknown[]).length === 2,
    ),
  },
  'template',
);

export const source: Check = (value, place) => {
  if (isObject(value) && !isFileInput(value)) tileSet(value, place);
  else
    expecting('a path, a URL, a list of tiles or a tile set', () =>
      isList([value].flat(), (item) => item !== '' && isFileInput(item)),
    )(value, place);
  for (const template of [asTileSet(value as RasterSource)?.template ?? []].flat())
    tileName(template, [0, 0, 1, 1], 'nw');
};

const conditions = object({
  gt: number,
  between: range('the lowest and the highest value', isNumber),
  in: expecting('a list of numbers', (value) => isList(value, isNumber)),
});

export const where: Check = (value, place) => {
  conditions(value, place);
  if (Object.keys(value as object).length === 0) refuse(place, 'is empty; expected gt, between or in');
};

const ENCODINGS: Record<string, Check> = {
  year: object({ encoding: text, offset: whole }),
  days: object({ encoding: text, epoch: date }, 'epoch'),
  dayOfYear: object(
    {
      encoding: text,
      year: expecting('a year from 1971', (value) => isDate(`${value as number}-01-01`) && (value as number) > 1970),
    },
    'year',
  ),
  yyddd: object({ encoding: text }),
  confidenceDays: object({ encoding: text, epoch: date, minConfidence: whole }),
};

const dates: Check = (value, place) => {
  const encoding = isObject(value) ? value.encoding : value;
  oneOf(...Object.keys(ENCODINGS))(encoding, `${place}: "encoding"`);
  ENCODINGS[encoding as string](value, place);
};

export const BAND_KEYS: Record<string, Check> = {
  source,
  band: expecting('a band number, from 1', (value) => Number.isInteger(value) && (value as number) >= 1),
  nodata: expecting('a number or null', (value) => value === null || isNumber(value)),
  scale: number,
  offset: number,
  crs: expecting('an EPSG code, a proj string or WKT', (value) => typeof value === 'string' || isNumber(value)),
};

const share = expecting('a number from 0 to 1', (value) => isNumber(value) && value >= 0 && value <= 1);

const MASKS: Role[] = ['forest', 'loss', 'water', 'commodity', 'persistent_forest'];

/** The keys that only some roles use. On another role they would be ignored, and the figures not be what was meant. */
const ROLES_OF_KEY: Partial<Record<keyof Layer, Role[]>> = {
  where: MASKS,
  unless: MASKS,
  minPatchHa: MASKS,
  dates: ['loss'],
  rootShoot: ['biomass'],
  carbonFraction: ['biomass'],
  error: ['biomass'],
  lossFraction: ['soil_carbon'],
  commodity: ['commodity'],
  range: ['commodity'],
  threshold: ['commodity'],
};

function checkRole(given: Layer, place: string): void {
  for (const [key, roles] of Object.entries(ROLES_OF_KEY)) {
    const isStray = given[key as keyof Layer] !== undefined && !roles.includes(given.role);
    if (isStray) refuse(place, `is a ${given.role} layer, which has no "${key}"`);
  }
  if (given.role !== 'commodity') return;
  if (!given.commodity) refuse(place, 'is a commodity layer, which needs "commodity"');
  const stray = (given.where ? (['range', 'threshold'] as const) : (['unless', 'minPatchHa'] as const)).find(
    (key) => given[key] !== undefined,
  );
  if (stray)
    refuse(place, `is a ${given.where ? 'mask' : 'probability, since it has no "where"'}, and so has no "${stray}"`);
  if (given.range && given.range[0] === given.range[1]) refuse(place, 'has a "range" without width');
}

const vector = object(
  { source: expecting('a path or a URL', (value) => value !== '' && isFileInput(value)), credit: text, version: text },
  'source',
);

const layer = object(
  {
    id: expecting(
      'a name',
      (value) => typeof value === 'string' && value.trim() !== '' && !(value in Object.prototype),
    ),
    role: oneOf(...ROLES),
    ...BAND_KEYS,
    where,
    unless: object({ ...BAND_KEYS, where }, 'source'),
    minPatchHa: positive,
    dates,
    covers: range('the first and the last day, as YYYY-MM-DD', isDate),
    fallback: flag,
    rootShoot: positive,
    carbonFraction: share,
    error: object(BAND_KEYS, 'source'),
    year: expecting('a year from 1970', (value) => Number.isInteger(value) && (value as number) >= 1970),
    lossFraction: share,
    commodity: oneOf('cattle', 'cocoa', 'coffee', 'palm', 'rubber', 'soy', 'timber'),
    range: range('the values that stand for the probabilities 0 and 1', isNumber),
    threshold: share,
    credit: text,
    version: text,
  },
  'id',
  'role',
  'source',
);

const stack = object(
  {
    format: expecting('1; a later format needs a later Plotproof', (value) => value === 1),
    name: text,
    synthetic: flag,
    layers: expecting('a list of at least one layer', (value) => isList(value, () => true)),
    vectors: object(Object.fromEntries(VECTORS.map((name) => [name, vector]))),
  },
  'layers',
);

/** Refuses anything that is not a layer stack. `name` is what messages call it. */
export function checkStack(value: unknown, name: string): asserts value is LayerStack {
  stack(value, name);
  const ids = new Set<unknown>();
  (value as { layers: unknown[] }).layers.forEach((each, index) => {
    const id = isObject(each) ? each.id : undefined;
    const place = `${name}: layer ${typeof id === 'string' ? `"${id}"` : index + 1}`;
    layer(each, place);
    if (ids.has(id)) refuse(place, 'appears twice; each layer needs its own id');
    ids.add(id);
    checkRole(each as Layer, place);
  });
}
