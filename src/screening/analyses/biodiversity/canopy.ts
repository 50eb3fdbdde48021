// Canopy height by year, and how evenly a plot's area is spread over classes of height.
import type { Reading } from '../cells/classes.js';

/** Metres. Lidar dips a little below the ground, and maps use values over 100 for water, ice and no data. */
export const HEIGHT_RANGE: [number, number] = [-10, 100];
const CLASS_EDGES = [2, 5, 10, 15, 20, 25, 30];
export const HEIGHT_SCALE = { range: HEIGHT_RANGE, edges: CLASS_EDGES };
const MOST_ENTROPY = Math.log(CLASS_EDGES.length + 1);

export interface Canopy {
  heights: Record<string, number>;
  /** In the latest year. */
  heterogeneity: number;
  /** One standard deviation of `heterogeneity`. */
  deviation: number;
}

/** Shannon's entropy of the classes as a share of its greatest, and its variance for a sample of the plot's cells. */
function evenness({ classAreas, validArea, cells }: Reading): { value: number; variance: number } {
  let entropy = 0;
  let squares = 0;
  for (const area of classAreas) {
    if (area === 0) continue;
    const surprise = Math.max(0, Math.log(validArea / area));
    entropy += (area / validArea) * surprise;
    squares += (area / validArea) * surprise ** 2;
  }
  const variance = Math.max(0, squares - entropy ** 2) / Math.max(1, cells);
  return { value: Math.min(1, entropy / MOST_ENTROPY), variance: variance / MOST_ENTROPY ** 2 };
}

/** `years` run from the earliest. */
export function describeCanopy(years: Reading[]): Canopy {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const height = mean(years.map(({ sum, validArea }) => sum / validArea));
  const square = mean(years.map(({ squares, validArea }) => squares / validArea));
  const heights: Canopy['heights'] = { mean: height, std: Math.sqrt(Math.max(0, square - height ** 2)) };
  for (const { layer, sum, validArea } of years) if (layer.year) heights[layer.year] = sum / validArea;
  const yearly = years.map((reading) => evenness(reading).value);
  const betweenYears = mean(yearly.map((value) => (value - mean(yearly)) ** 2));
  const { value, variance } = evenness(years[years.length - 1]);
  return { heights, heterogeneity: value, deviation: Math.sqrt(variance + betweenYears) };
}
