// Sentinel Hub's request bodies. A member that is not known is refused by name, since ignoring it would change the result.
import * as z from 'zod';
import { PlotproofError } from '../../core/errors.js';
import { timeSpan } from '../../geo/time.js';
import { MOSAICKING_ORDERS } from '../collections/catalog.js';
import type { Area, Size } from '../sampling/area.js';
import { RESAMPLINGS } from '../sampling/interpolate.js';
import { crsName, openTime, optional, parseWith, percentage, polygonal, time } from '../schema.js';
import { intervalsOf } from '../statistics/intervals.js';
import { FORMATS, type ProcessRequest, type RequestInput, type StatisticsRequest } from './types.js';

export const MOST_BINS = 10_000;

const data = z
  .strictObject({
    type: z.string().min(1),
    id: optional(z.string()),
    location: optional(z.string()),
    dataFilter: optional(
      z.strictObject({
        timeRange: optional(z.strictObject({ from: optional(openTime), to: optional(openTime) })),
        maxCloudCoverage: optional(percentage),
        mosaickingOrder: optional(z.enum(MOSAICKING_ORDERS)),
        collectionId: optional(z.string()),
        previewMode: optional(z.string()),
      }),
    ),
    processing: optional(
      z.strictObject({
        upsampling: optional(z.enum(RESAMPLINGS)),
        downsampling: optional(z.enum(RESAMPLINGS)),
        harmonizeValues: optional(z.boolean()),
      }),
    ),
  })
  .transform((entry) => {
    const id = entry.dataFilter?.collectionId;
    return entry.type === 'CUSTOM' && id ? { ...entry, type: `byoc-${id}` } : entry;
  });

const input = z.strictObject({
  bounds: optional(
    z.strictObject({
      bbox: optional(z.array(z.number()).length(4)),
      geometry: optional(polygonal),
      properties: optional(z.object({ crs: optional(crsName) })),
    }),
  ),
  data: z.array(data).min(1),
});

const size = {
  width: optional(z.int().min(1)),
  height: optional(z.int().min(1)),
  resx: optional(z.number().positive()),
  resy: optional(z.number().positive()),
};

const response = z.strictObject({
  identifier: optional(z.string()),
  format: optional(z.strictObject({ type: z.enum(FORMATS), quality: optional(percentage) })),
});

const processSchema = z.strictObject({
  input,
  output: optional(z.strictObject({ ...size, responses: optional(z.array(response)) })),
  evalscript: z.string().min(1),
});

const histogram = z
  .strictObject({
    nBins: optional(z.int().min(1).max(MOST_BINS)),
    binWidth: optional(z.number().positive()),
    bins: optional(
      z
        .array(z.number())
        .min(2)
        .max(MOST_BINS + 1),
    ),
    lowEdge: optional(z.number()),
    highEdge: optional(z.number()),
  })
  .refine(
    ({ nBins, binWidth, bins }) => [nBins, binWidth, bins].filter(Boolean).length === 1,
    'give one of nBins, binWidth and bins',
  )
  .refine(({ bins = [] }) => bins.every((edge, i) => i === 0 || edge > bins[i - 1]), 'the edges in bins must rise')
  .refine(({ lowEdge = -Infinity, highEdge = Infinity }) => lowEdge < highEdge, 'lowEdge must be below highEdge');

const percentiles = z.strictObject({ percentiles: optional(z.strictObject({ k: z.array(percentage) })) });

const statisticsSchema = z.strictObject({
  input,
  aggregation: z.strictObject({
    ...size,
    timeRange: z.strictObject({ from: time, to: time }),
    aggregationInterval: z.strictObject({
      of: z.string(),
      lastIntervalBehavior: optional(z.enum(['SKIP', 'SHORTEN', 'EXTEND'])),
    }),
    evalscript: z.string().min(1),
  }),
  calculations: optional(
    z.record(
      z.string(),
      z.strictObject({
        statistics: optional(z.record(z.string(), percentiles)),
        histograms: optional(z.record(z.string(), histogram)),
      }),
    ),
  ),
});

function checkCommon({ data }: RequestInput, { width, height, resx, resy }: Size = {}): void {
  for (const { dataFilter } of data) timeSpan(dataFilter?.timeRange?.from, dataFilter?.timeRange?.to);
  if ((width ?? height) && (resx ?? resy)) {
    throw new PlotproofError('invalid_option', 'the request: give width and height, or resx and resy, not both');
  }
}

/** Checks the form of a request, without reading anything. Bounds may be absent, as in a batch. */
export function parseProcessRequest(body: unknown): ProcessRequest {
  const request = parseWith(processSchema, body, 'the request');
  checkCommon(request.input, request.output);
  return request;
}

/** As `parseProcessRequest`. */
export function parseStatisticsRequest(body: unknown): StatisticsRequest {
  const request = parseWith(statisticsSchema, body, 'the request');
  checkCommon(request.input, request.aggregation);
  intervalsOf(request.aggregation);
  return request;
}

/** The area of one run: the request's own, or another, which takes the request's size if it states none. */
export function areaFor({ bounds }: RequestInput, { width, height, resx, resy }: Size = {}, other?: Area): Area {
  if (other && (other.width ?? other.height ?? other.resx ?? other.resy) !== undefined) return other;
  const where = other ?? { bbox: bounds?.bbox, geometry: bounds?.geometry, crs: bounds?.properties?.crs };
  return { ...where, width, height, resx, resy };
}
