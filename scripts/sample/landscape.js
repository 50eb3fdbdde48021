// A made-up cocoa landscape: a forest reserve in the north-east, a river, and farms that press on the forest's edge.
// Positions are metres east and north of its south-west corner. Nothing here is real land cover.

export const WEST = -6.9;
export const SOUTH = 5.6;
/** Degrees. */
export const WIDTH = 0.06;
export const HEIGHT = 0.045;

const METRES = 110_700;

export const toDegrees = ([x, y]) => [WEST + x / METRES, SOUTH + y / METRES];
export const toMetres = ([lon, lat]) => [(lon - WEST) * METRES, (lat - SOUTH) * METRES];

/** A number from 0 to 1 that depends only on these integers. */
export function chance(...keys) {
  let hash = 0x811c9dc5;
  for (const key of keys) {
    hash = Math.imul(hash ^ key, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 13;
  }
  return (hash >>> 0) / 2 ** 32;
}

function smoothNoise(x, y, seed) {
  const [column, row] = [Math.floor(x), Math.floor(y)];
  const ease = (t) => t * t * (3 - 2 * t);
  const [u, v] = [ease(x - column), ease(y - row)];
  const along = (line) => chance(seed, column, line) * (1 - u) + chance(seed, column + 1, line) * u;
  return along(row) * (1 - v) + along(row + 1) * v;
}

/** Noise from -1 to 1 with features about `size` metres across. */
export function noise(x, y, size, seed) {
  const octave = (times) => (smoothNoise((x * times) / size, (y * times) / size, seed + times) - 0.5) / times;
  return (octave(1) + octave(2) + octave(5)) / 0.85;
}

export const riverMiddle = (x) => 900 + 0.12 * x + 330 * Math.sin(x / 620) + 120 * Math.sin(x / 230 + 1);

/** Metres from the middle of the river. */
export function riverDistance(x, y) {
  return Math.abs(y - riverMiddle(x));
}

export const isWater = (x, y) => riverDistance(x, y) < 18;

/** Roughly the metres inside the reserve; negative outside. */
export function depthInReserve(x, y) {
  return 0.62 * x + 0.78 * y - 4750 + 520 * noise(x, y, 1300, 10) + 70 * noise(x, y, 160, 20);
}

export function isForest2020(x, y) {
  if (isWater(x, y)) return false;
  const isGallery = riverDistance(x, y) < 75 + 70 * noise(x, y, 260, 30);
  return depthInReserve(x, y) > 0 || isGallery || noise(x, y, 480, 40) > 0.47;
}

/** The day, counted from the end of 2020, on which forest here was cleared; 0 if it stands. Negative before 2021. */
export function clearedOn(x, y) {
  const SPACING = 230;
  const [column, row] = [Math.floor(x / SPACING), Math.floor(y / SPACING)];
  const depth = depthInReserve((column + 0.5) * SPACING, (row + 0.5) * SPACING);
  if (chance(1, column, row) > (depth > 700 ? 0.04 : depth > -250 ? 0.6 : 0.12)) return 0;
  const centre = [column, row].map((index, axis) => (index + 0.35 + 0.3 * chance(2 + axis, column, row)) * SPACING);
  const radius = (14 + 62 * chance(4, column, row) ** 1.5) * (1 + 0.4 * noise(x, y, 70, 50));
  if (Math.hypot(x - centre[0], y - centre[1]) > radius) return 0;
  const day = 1 + Math.floor(1820 * chance(5, column, row));
  return isForest2020(x, y) ? day : -day;
}

/** Where the forest map has no data, as under lasting cloud. */
export const isUnmapped = (x, y) => Math.hypot(x - 1150, (y - 3650) * 1.4) < 330 + 130 * noise(x, y, 300, 60);

/** A grid over the landscape, with the value that `valueAt(x, y)` gives at the middle of each cell. */
export function grid(Cells, cellSize, valueAt) {
  const [width, height] = [Math.round(WIDTH / cellSize), Math.round(HEIGHT / cellSize)];
  const cells = new Cells(width * height).map((_, i) => {
    const [column, row] = [i % width, Math.floor(i / width)];
    return valueAt(...toMetres([WEST + (column + 0.5) * cellSize, SOUTH + HEIGHT - (row + 0.5) * cellSize]));
  });
  return { width, height, origin: [WEST, SOUTH + HEIGHT], cellSize, epsg: 4326, bands: [cells] };
}
