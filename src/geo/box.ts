import { nearestTurn } from './turn.js';

/** West, south, east, north; or the same in a projected system. */
export type Box = [number, number, number, number];

export function emptyBox(): Box {
  return [Infinity, Infinity, -Infinity, -Infinity];
}

export function extendBox(box: Box, west: number, south: number, east = west, north = south): void {
  if (west < box[0]) box[0] = west;
  if (south < box[1]) box[1] = south;
  if (east > box[2]) box[2] = east;
  if (north > box[3]) box[3] = north;
}

/** Takes in the turn of a longitude that is nearest to the box, which keeps a shape across 180° in one piece. */
export function extendBoxOnGlobe(box: Box, lon: number, lat: number): void {
  extendBox(box, box[0] === Infinity ? lon : nearestTurn(lon, box[0]), lat);
}

/** The box around a flat list of boxes. */
export function boxAround(boxes: ArrayLike<number>): Box {
  const box = emptyBox();
  for (let at = 0; at < boxes.length; at += 4) extendBox(box, boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
  return box;
}

/** Whether `box` shares some area with the box at `at` in a flat list. */
export function boxesMeet(box: Box, boxes: ArrayLike<number>, at = 0): boolean {
  return boxes[at] < box[2] && boxes[at + 2] > box[0] && boxes[at + 1] < box[3] && boxes[at + 3] > box[1];
}

/** As `boxesMeet`, for longitudes that may differ by a whole turn. */
export function boxesMeetOnGlobe(box: Box, boxes: ArrayLike<number>, at = 0): boolean {
  if (boxes[at + 1] >= box[3] || boxes[at + 3] <= box[1]) return false;
  const turns = Math.floor((box[0] - boxes[at + 2]) / 360) + 1;
  return boxes[at] + 360 * turns < box[2];
}

export function clipBox(box: Box, limit: Box): Box {
  return [
    Math.max(box[0], limit[0]),
    Math.max(box[1], limit[1]),
    Math.min(box[2], limit[2]),
    Math.min(box[3], limit[3]),
  ];
}

export function padBox([west, south, east, north]: Box, x: number, y = x): Box {
  return [west - x, south - y, east + x, north + y];
}
