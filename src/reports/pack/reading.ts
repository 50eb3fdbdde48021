import type { ReviewOptions } from './types.js';

const KEYS = [
  ...(['mapping', 'crs', 'axisOrder', 'encoding', 'separator', 'decimal', 'sheet', 'areaUnit'] as const),
  ...(['numberedColumns', 'country', 'commodityType', 'dateOrder'] as const),
];

/** The options that settle how the input is read. They are plain data, so a manifest can keep them. */
export type Reading = Pick<ReviewOptions, (typeof KEYS)[number]>;

export function readingOf(options: ReviewOptions): Reading {
  return Object.fromEntries(KEYS.filter((key) => options[key] !== undefined).map((key) => [key, options[key]]));
}
