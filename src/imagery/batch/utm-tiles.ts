// Sentinel-2's tiling: the 100 km squares of the Military Grid Reference System in each UTM zone.
import type { Box } from '../../geo/box.js';

export interface Zone {
  epsg: number;
  /** The longitudes and latitudes that it serves. */
  bounds: Box;
}

const SQUARE = 100_000;
const LAST_LATITUDE = 81;
const SOUTHERN_EQUATOR = 10_000_000;
/** Sentinel-2 moves a square's corner onto a multiple of its coarsest cell. */
const COARSEST_CELL = 60;
const LETTERS = 'ABCDEFGHJKLMNPQRSTUVWXYZ';
/** The distance from the equator, on a zone's central meridian, at which each band of 8° after the first begins. */
const BAND_STARTS = [884_298, 1_768_935, 2_654_227, 3_540_436, 4_427_757, 5_316_300, 6_206_080, 7_097_014, 7_988_933];

export function utmZones(): Zone[] {
  return Array.from({ length: 60 }, (_, i): Zone[] => [
    { epsg: 32601 + i, bounds: [6 * i - 180, 0, 6 * i - 174, LAST_LATITUDE] },
    { epsg: 32701 + i, bounds: [6 * i - 180, -LAST_LATITUDE, 6 * i - 174, 0] },
  ]).flat();
}

/** The name of the square with this south-west corner, counted in squares; `fromEquator` is that of its middle. */
function squareName(zone: number, column: number, row: number, fromEquator: number): string {
  const bands = BAND_STARTS.filter((start) => start <= Math.abs(fromEquator)).length;
  const band = LETTERS[fromEquator > 0 ? LETTERS.indexOf('N') + bands : LETTERS.indexOf('M') - bands];
  const across = LETTERS[((zone - 1) % 3) * 8 + column - 1];
  return `${String(zone).padStart(2, '0')}${band}${across}${LETTERS[(row + (zone % 2 === 0 ? 5 : 0)) % 20]}`;
}

/** The tiles of the squares that a box meets: `33TVM_2_3` is column 2 and row 3 from the square's north-west. */
export function* utmTiles(
  { epsg }: Zone,
  [west, south, east, north]: Box,
  side: number,
): Generator<{ name: string; box: Box }> {
  const equator = epsg > 32700 ? SOUTHERN_EQUATOR : 0;
  const count = Math.round(SQUARE / side);
  // Tiles that fill a square exactly would leave gaps if they were moved.
  const step = count * side > SQUARE ? COARSEST_CELL : 1;
  // A box that ends on a square's edge but for rounding does not reach the next square.
  const index = (metres: number, nudge: number): number => Math.floor((metres + nudge) / SQUARE);
  for (let row = index(north, -0.2); row >= index(south, 0.2); row--) {
    for (let column = index(west, 0.2); column <= index(east, -0.2); column++) {
      const name = squareName(epsg % 100, column, row, (row + 0.5) * SQUARE - equator);
      const left = Math.floor((column * SQUARE) / step) * step;
      const top = equator + Math.ceil(((row + 1) * SQUARE - equator) / step) * step;
      for (let j = 0; j < count; j++) {
        for (let i = 0; i < count; i++) {
          const box: Box = [left + i * side, top - (j + 1) * side, left + (i + 1) * side, top - j * side];
          yield { name: count > 1 ? `${name}_${i}_${j}` : name, box };
        }
      }
    }
  }
}
