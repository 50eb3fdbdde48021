import { PlotproofError } from '../../core/errors.js';
import { boundsOf, boxPolygon, isPolygonal } from '../../geo/bbox-polygons.js';
import type { Box } from '../../geo/box.js';
import { isValidTime, parseTime } from '../../geo/time.js';
import { isUrl } from '../../raster/sources/open.js';
import { displayUrl } from '../../raster/sources/request.js';
import type { BandFile, Catalog, Scene, Unit } from '../collections/catalog.js';
import { locate, type JsonDocument } from '../documents.js';
import { calibrateSentinel2, isSentinel2, sentinel2Name } from './sentinel-2.js';
import type { Asset, BandFacts, StacObject } from './types.js';

/** Further band names, each with the key of its asset. */
export type AssetNames = Record<string, string>;

/** Hand-made catalogues quote their numbers. */
function numberIn(value: unknown): number | undefined {
  const number = typeof value === 'string' ? parseFloat(value) : value;
  return Number.isFinite(number) ? (number as number) : undefined;
}

function isRaster(asset: Asset): boolean {
  if (typeof asset?.href !== 'string') return false;
  return asset.type ? /tiff/i.test(asset.type) : /\.tiff?($|\?)/i.test(asset.href);
}

function bandsIn(asset: Asset, base: string | undefined): { file: BandFile; names: string[] }[] {
  const mirror = Object.values(asset.alternate ?? {}).find(({ href = '' }) => isUrl(href))?.href;
  const location = locate(/^(s3|gs):/.test(asset.href) ? (mirror ?? asset.href) : asset.href, base);
  const lists = [asset.bands, asset['eo:bands'], asset['raster:bands']].filter((list) => Array.isArray(list));
  return Array.from({ length: Math.max(1, ...lists.map(({ length }) => length)) }, (_, index) => {
    const facts = Object.assign({}, asset, ...lists.map((list) => list[index])) as BandFacts;
    const file = {
      file: location,
      band: index + 1,
      nodata: facts.nodata == null ? undefined : Number(String(facts.nodata).replace(/inf$/, 'Infinity')),
      scale: numberIn(facts['raster:scale'] ?? facts.scale),
      offset: numberIn(facts['raster:offset'] ?? facts.offset),
    };
    const names = [facts.name, facts['eo:common_name'] ?? facts.common_name];
    return { file, names: names.filter((name) => typeof name === 'string') };
  });
}

/** An item's bands under every name that they have. An asset's key wins over a name inside another asset. */
function filesOf(item: StacObject, base: string | undefined, chosen: AssetNames): Map<string, BandFile> {
  const files = new Map<string, BandFile>();
  const assets = Object.entries(item.assets ?? {})
    .filter(([key, asset]) => isRaster(asset) || (Object.values(chosen).includes(key) && asset?.href))
    .map(([key, asset]) => ({
      key,
      bands: bandsIn(asset, base),
      // A true-colour picture lists the bands that it was made from, but holds no measurements.
      isPicture: key === 'visual' || /visual|overview|thumbnail/.test(String(asset.roles)),
    }))
    // Of B04_10m and B04_20m, the finer is B04.
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const add = (name: string | undefined, file: BandFile | undefined): void => {
    if (name && file && !files.has(name)) files.set(name, file);
  };
  for (const [name, key] of Object.entries(chosen)) add(name, assets.find((asset) => asset.key === key)?.bands[0].file);
  for (const { key, bands } of assets) {
    for (const { file } of bands) add(bands.length > 1 ? `${key}_${file.band}` : key, file);
  }
  for (const { names, file } of assets.flatMap(({ bands, isPicture }) => (isPicture ? [] : bands))) {
    for (const name of names) add(name, file);
  }
  if (isSentinel2(item)) {
    for (const [name, file] of [...files]) add(sentinel2Name(name), file);
    calibrateSentinel2(files, item);
  }
  return files;
}

function boxOf({ bbox, geometry }: StacObject): Box | undefined {
  if (!Array.isArray(bbox) || ![4, 6].includes(bbox.length) || !bbox.every(Number.isFinite)) {
    return isPolygonal(geometry) ? boundsOf(geometry) : undefined;
  }
  const [west, south] = bbox;
  const [east, north] = bbox.slice(bbox.length / 2);
  return [west, south, east < west ? east + 360 : east, north];
}

export function sceneOfItem(item: StacObject, { name, base }: JsonDocument, chosen: AssetNames): Scene {
  const properties = item?.properties ?? {};
  const time = properties.datetime ?? properties.start_datetime;
  const bounds = item && boxOf(item);
  if (!bounds || !isValidTime(time)) {
    const lack = bounds ? 'no valid datetime' : 'no geometry or bbox in numbers';
    throw new PlotproofError('invalid_file', `${name}: the item ${item?.id ?? 'without an id'} has ${lack}`);
  }
  const files = filesOf(item, base, chosen);
  const [first] = files.values();
  const dataPath = first && displayUrl(first.file).replace(/[/\\][^/\\]*$/, '');
  return {
    id: String(item.id ?? first?.file),
    time: parseTime(time as string).getTime(),
    cloudCoverage: numberIn(properties['eo:cloud_cover']) ?? null,
    dataPath,
    bounds,
    footprint: isPolygonal(item.geometry) ? item.geometry : boxPolygon(bounds),
    opaque: false,
    files,
  };
}

/** The bands that these scenes have. One with a scale is reflectance by default. */
export function describeBands(name: string, scenes: Scene[]): Omit<Catalog, 'search'> {
  const bands = new Map<string, Unit[]>();
  let normalizationFactor = 1;
  for (const { files } of scenes) {
    for (const [band, { scale = 1, isSentinel2 }] of files) {
      if (scale !== 1 || !bands.has(band)) bands.set(band, scale === 1 ? ['DN'] : ['REFLECTANCE', 'DN']);
      if (isSentinel2 || normalizationFactor === 1) normalizationFactor = scale;
    }
  }
  if (bands.size > 0) return { name, bands, normalizationFactor };
  throw new PlotproofError(
    'not_found',
    `${name}: ${scenes.length > 0 ? 'no item has a GeoTIFF asset' : 'it has no items'}`,
  );
}
