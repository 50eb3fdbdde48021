import { countAtMost } from '../../core/collections.js';
import { PlotproofError } from '../../core/errors.js';
import type { Cells } from '../../raster/write/cells.js';
import { MOST_BINS } from '../requests/schemas.js';
import type { HistogramRequest } from '../requests/types.js';

/** Without a valid pixel a figure is the text `NaN`, as in Sentinel Hub. */
type Figure = number | 'NaN';

export interface Histogram {
  bins: { lowEdge: number; highEdge: number; count: number }[];
  overflowCount: number;
  underflowCount: number;
}

export interface BandStatistics {
  stats: {
    min: Figure;
    max: Figure;
    mean: Figure;
    /** Of the population. */
    stDev: Figure;
    /** All pixels, those without data too. */
    sampleCount: number;
    noDataCount: number;
    percentiles?: Record<string, number>;
  };
  histogram?: Histogram;
}

/** The valid pixels of a band. Without weights, each counts once. */
interface Sample {
  values: Float64Array;
  weights?: Float64Array;
  total: number;
  missing: number;
}

/** Sums of weights that differ by less than this share of the total are equal. */
const TIE = 1e-9;

function validPixels(cells: Cells, mask: Cells | undefined, cover: Float32Array | undefined): Sample {
  const values = new Float64Array(cells.length);
  const weights = cover && new Float64Array(cells.length);
  let [count, total, missing] = [0, 0, 0];
  for (let i = 0; i < cells.length; i++) {
    const weight = cover ? cover[i] : 1;
    if (weight === 0 || !Number.isFinite(cells[i]) || (mask && !mask[i])) {
      missing += weight;
      continue;
    }
    if (weights) weights[count] = weight;
    values[count++] = cells[i];
    total += weight;
  }
  return { values: values.subarray(0, count), weights, total, missing };
}

/** The k-th percentile is the least value with k% of the weight at or below it, so it is always one of the values. */
function percentilesOf({ values, weights, total }: Sample, ks: number[]): Record<string, number> {
  const sorted = values.slice().sort();
  const running = new Float64Array(sorted.length);
  if (weights) values.forEach((value, i) => (running[countAtMost(sorted, value) - 1] += weights[i]));
  for (let i = 0, sum = 0; i < running.length; i++) running[i] = sum += weights ? running[i] : 1;
  const at = (k: number): number => sorted[Math.min(sorted.length - 1, countAtMost(running, (k / 100 - TIE) * total))];
  return Object.fromEntries(ks.map((k) => [Number.isInteger(k) ? k.toFixed(1) : String(k), at(k)]));
}

function edgesOf({ bins, nBins, binWidth, lowEdge, highEdge }: HistogramRequest, min: number, max: number): number[] {
  if (bins) return bins;
  const low = lowEdge ?? Math.min(min, highEdge ?? Infinity);
  const high = highEdge ?? Math.max(max, low);
  if (!Number.isFinite(high - low)) return [];
  const count = nBins ?? Math.max(1, Math.ceil((high - low) / binWidth! - TIE));
  if (count > MOST_BINS) {
    throw new PlotproofError(
      'too_large',
      `a binWidth of ${binWidth} from ${low} to ${high} gives over ${MOST_BINS} bins`,
    );
  }
  const width = binWidth ?? (high - low) / count;
  const last = binWidth && highEdge === undefined ? Math.max(high, low + count * width) : high;
  return Array.from({ length: count + 1 }, (_, i) => (i < count ? low + i * width : last));
}

/** A bin runs from its edge up to the next; the last includes its upper edge. */
function histogramOf({ values, weights }: Sample, edges: number[]): Histogram {
  const counts = new Float64Array(edges.length + 1);
  const top = edges.at(-1);
  values.forEach(
    (value, i) => (counts[value === top ? edges.length - 1 : countAtMost(edges, value)] += weights?.[i] ?? 1),
  );
  return {
    bins: edges.slice(1).map((highEdge, i) => ({ lowEdge: edges[i], highEdge, count: counts[i + 1] })),
    overflowCount: counts[edges.length],
    underflowCount: counts[0],
  };
}

/** Pixels where `mask` is 0, and values that are not finite, are no data. With `cover`, a pixel counts by its share. */
export function bandStatistics(
  cells: Cells,
  { mask, cover, ks, histogram }: { mask?: Cells; cover?: Float32Array; ks?: number[]; histogram?: HistogramRequest },
): BandStatistics {
  const sample = validPixels(cells, mask, cover);
  const { values, weights, total, missing } = sample;
  let [min, max, sum, squares] = [Infinity, -Infinity, 0, 0];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
    sum += values[i] * (weights?.[i] ?? 1);
  }
  const mean = sum / total;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2 * (weights?.[i] ?? 1);
  const figure = (value: number): Figure => (values.length > 0 ? value : 'NaN');
  return {
    stats: {
      min: figure(min),
      max: figure(max),
      mean: figure(mean),
      stDev: figure(Math.sqrt(squares / total)),
      sampleCount: total + missing,
      noDataCount: missing,
      ...(ks && values.length > 0 && { percentiles: percentilesOf(sample, ks) }),
    },
    ...(histogram && { histogram: histogramOf(sample, edgesOf(histogram, min, max)) }),
  };
}
