// The grids that a batch cuts its area into. Their sizes are Sentinel Hub's; the tiles are computed here.
import { PlotproofError } from '../../core/errors.js';
import { boundsOf, boxPolygon, polygonsMeet, transformPolygons, type Polygonal } from '../../geo/bbox-polygons.js';
import { padBox, type Box } from '../../geo/box.js';
import { LON_LAT, type Frame } from '../../geo/frame.js';
import { nearestTurn } from '../../geo/turn.js';
import { polygonsOf } from '../../geo/walk.js';
import { clipToBox } from '../../plots/repair/regions.js';
import { fromGrid, toGrid, toSteps } from '../../plots/validate/six-decimals.js';
import { frameOf, placeOf, type Area } from '../sampling/area.js';
import { utmTiles, utmZones, type Zone } from './utm-tiles.js';

export interface TilingGrid {
  id: number;
  name: string;
  properties: { tileWidth: number; tileHeight: number; resolutions: number[]; unit: 'METRE' | 'DEGREE' };
}

/** A tile, which is also an `Area` to run a prepared request on. */
export interface GridTile {
  name: string;
  crs: number;
  /** With the buffer. */
  bbox: Box;
  width: number;
  height: number;
}

export interface GridChoice {
  id: number;
  resolution: number;
  /** Pixels added on each side. */
  bufferX?: number;
  bufferY?: number;
}

function grid(id: number, name: string, side: number, resolutions: number[]): TilingGrid {
  return {
    id,
    name,
    properties: { tileWidth: side, tileHeight: side, resolutions, unit: side === 1 ? 'DEGREE' : 'METRE' },
  };
}

export const TILING_GRIDS = [
  grid(0, 'UTM 20km grid', 20_040, [10, 20, 60]),
  grid(1, 'UTM 10km grid', 10_000, [10, 20]),
  grid(2, 'UTM 100km grid', 100_080, [60, 120, 240, 360]),
  grid(3, 'WGS84 1 degree grid', 1, [0.0001, 0.0002]),
  grid(6, 'LAEA 100km grid', 100_000, [40, 50, 100]),
  grid(7, 'LAEA 20km grid', 20_000, [10, 20]),
];

const WORLD: Zone = { epsg: 4326, bounds: [-180, -90, 180, 90] };
/** From the Azores and the Canary Islands to Svalbard and Turkey. */
const EUROPE: Zone = { epsg: 3035, bounds: [-35, 24, 45, 84] };
/** A tile that the area reaches into by less than this share of its side is only touched. */
const TOUCH = 2e-5;

function refuse(message: string): never {
  throw new PlotproofError('invalid_option', message);
}

/** Transforms a shape, with enough vertices for its edges to bend. */
function moved(shape: Polygonal, transform: Frame['forward']): Polygonal {
  return transformPolygons(shape, transform, Math.min(128, Math.ceil(2000 / polygonsOf(shape).flat(2).length)));
}

/** The part of a shape in longitude and latitude that lies in a zone, at whichever turn of the globe. */
function partIn(shape: Polygonal, [west, south, east, north]: Box): Polygonal | undefined {
  const [from, bottom, to, top] = boundsOf(shape);
  const coordinates = [-360, 0, 360]
    .filter((turn) => from + turn < east && to + turn > west && bottom < north && top > south)
    .flatMap((turn) => {
      const box = [west - turn, south, east - turn, north].map(toSteps) as Box;
      const pieces = polygonsOf(shape).flatMap((rings) => clipToBox(toGrid(rings), box).map(fromGrid));
      return pieces.map((rings) => rings.map((ring) => ring.map(([lon, lat]) => [lon + turn, lat])));
    });
  return coordinates.length > 0 ? { type: 'MultiPolygon', coordinates } : undefined;
}

/** Squares on multiples of `side`, row by row from the north, named after their south-west corner. */
function* squares(
  { epsg }: Zone,
  [west, south, east, north]: Box,
  side: number,
): Generator<{ name: string; box: Box }> {
  const label = (value: number, digits: number, letters: string): string =>
    letters[Number(value < 0)] + String(Math.abs(value)).padStart(digits, '0');
  for (let y = Math.floor(north / side) * side; y + side > south; y -= side) {
    for (let x = Math.floor(west / side) * side; x < east; x += side) {
      const name =
        epsg === 4326
          ? label(y, 2, 'NS') + label(x, 3, 'EW')
          : `${side / 1000}km${label(x / 10_000, 3, 'EW')}${label(y / 10_000, 3, 'NS')}`;
      yield { name, box: [x, y, x + side, y + side] };
    }
  }
}

/** Checks a choice of grid, without looking at any area. */
export function chooseGrid({ id, resolution, bufferX = 0, bufferY = 0 }: GridChoice): TilingGrid {
  const chosen = TILING_GRIDS.find((each) => each.id === id);
  if (!chosen) refuse(`there is no tiling grid ${id}; there are: ${TILING_GRIDS.map((each) => each.id).join(', ')}`);
  const { resolutions, tileWidth } = chosen.properties;
  if (!resolutions.includes(resolution))
    refuse(`the ${chosen.name} has the resolutions ${resolutions.join(', ')}, not ${resolution}`);
  if (
    ![bufferX, bufferY].every((pixels) => Number.isInteger(pixels) && pixels >= 0 && pixels <= tileWidth / resolution)
  ) {
    refuse(`the buffer is ${bufferX} × ${bufferY}; expected whole pixels, from 0 to a tile's side`);
  }
  return chosen;
}

/** The tiles of a grid that overlap an area, always in the same order. */
export async function* tilesOf(choice: GridChoice, area: Area): AsyncGenerator<GridTile> {
  const { tileWidth: side, unit } = chooseGrid(choice).properties;
  const { resolution, bufferX = 0, bufferY = 0 } = choice;
  const { frame, box, geometry = boxPolygon(box), bounds } = await placeOf(area);
  const shape = moved(geometry, (x, y) => {
    if (frame === LON_LAT) return [x, y];
    const [lon, lat] = frame.inverse(x, y);
    if (Number.isNaN(lon)) refuse(`(${x}, ${y}) is outside its reference system`);
    return [nearestTurn(lon, (bounds[0] + bounds[2]) / 2), lat];
  });
  const isUtm = choice.id <= 2;
  const pixels = Math.round(side / resolution);
  for (const zone of isUtm ? utmZones() : [unit === 'DEGREE' ? WORLD : EUROPE]) {
    const part = partIn(shape, zone.bounds);
    if (!part) continue;
    const inZone = zone === WORLD ? part : moved(part, (await frameOf(zone.epsg)).forward);
    for (const { name, box: tile } of (isUtm ? utmTiles : squares)(zone, boundsOf(inZone), side)) {
      if (!polygonsMeet(inZone, boxPolygon(padBox(tile, -TOUCH * Math.min(side, 10_000))))) continue;
      const bbox = padBox(tile, bufferX * resolution, bufferY * resolution);
      yield { name, crs: zone.epsg, bbox, width: pixels + 2 * bufferX, height: pixels + 2 * bufferY };
    }
  }
}
