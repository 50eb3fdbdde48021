import table from '../../../generated/land.txt?raw';
import { countAtMost } from '../../core/collections.js';

/** For each row of half a degree from the south, the columns from 180° west at which land starts and ends. */
const SHORES = JSON.parse(table) as number[][];

/** Whether there is land in the half-degree cell of a position. The outlines of countries reach too far out to sea. */
export function isNearLand(longitude: number, latitude: number): boolean {
  return countAtMost(SHORES[Math.floor(2 * (latitude + 90))] ?? [], 2 * ((longitude + 540) % 360)) % 2 === 1;
}
