// The bodies of both batch APIs, checked and brought into one form.
import * as z from 'zod';
import { chooseGrid, type GridChoice } from '../../../imagery/batch/tiling-grids.js';
import { parseProcessRequest, parseStatisticsRequest } from '../../../imagery/requests/schemas.js';
import type { ProcessRequest, StatisticsRequest } from '../../../imagery/requests/types.js';
import { optional, parseWith } from '../../../imagery/schema.js';
import { placeSchema, type Place } from '../../storage/access.js';
import { refuse } from '../errors.js';

/** The kinds of job. They are stored. */
export const KINDS = { statistics: 'hub-statistics', process: 'hub-process' } as const;
export type Kind = (typeof KINDS)[keyof typeof KINDS];

/** Stands in for a script that is read at the analysis. */
const UNREAD = '// referenced';

const script = { evalscript: optional(z.string()), evalscriptReference: optional(placeSchema) };
export const description = optional(z.string().max(10_000));

const statisticsSchema = z.strictObject({
  input: z.looseObject({ features: placeSchema }),
  aggregation: z.looseObject(script),
  evalscriptReference: script.evalscriptReference,
  calculations: z.unknown().optional(),
  output: placeSchema,
  description,
});

const flag = optional(z.boolean());
const blockSide = optional(z.int().min(16).max(4096).multipleOf(16));

const rasterSchema = z.strictObject({
  type: z.literal('raster'),
  delivery: placeSchema,
  overwrite: flag,
  skipExisting: flag,
  cogOutput: flag,
  cogParameters: optional(
    z
      .strictObject({
        blockxsize: blockSide,
        blockysize: blockSide,
        resamplingAlgorithm: optional(z.enum(['nearest', 'average'])),
        // These three change no value, and are passed over.
        overviewLevels: z.unknown().optional(),
        overviewMinSize: z.unknown().optional(),
        usePredictor: flag,
      })
      .refine(({ blockxsize: x, blockysize: y }) => !x || !y || x === y, 'blocks must be square'),
  ),
  createCollection: flag,
  collectionId: optional(z.string()),
});

const array = z.strictObject({
  dtype: optional(z.string()),
  order: optional(z.literal('C')),
  chunks: optional(z.array(z.int()).length(3)),
  fill_value: optional(z.union([z.number(), z.enum(['NaN', 'Infinity', '-Infinity'])])),
});

const zarrSchema = z.strictObject({
  type: z.literal('zarr'),
  delivery: placeSchema,
  group: optional(z.strictObject({ zarr_format: z.literal(2) })),
  arrayParameters: optional(array),
  // The Python client's spelling.
  arrayParameter: optional(array),
  arrayOverrides: optional(z.record(z.string(), array.omit({ chunks: true }))),
});

const response = z.looseObject({ format: optional(z.looseObject({ type: z.string() })) });

const processSchema = z.strictObject({
  processRequest: z.looseObject({
    ...script,
    output: optional(z.looseObject({ responses: optional(z.array(response)) })),
  }),
  input: z.discriminatedUnion('type', [
    z.strictObject({ type: z.literal('geopackage'), features: placeSchema }),
    z.strictObject({
      type: z.literal('tiling-grid'),
      id: z.int(),
      resolution: z.number(),
      bufferX: optional(z.int()),
      bufferY: optional(z.int()),
    }),
  ]),
  output: z.discriminatedUnion('type', [rasterSchema, zarrSchema]),
  instanceType: optional(z.enum(['normal', 'large'])),
  description,
});

export type RasterOutput = z.infer<typeof rasterSchema>;
export type ZarrOutput = z.infer<typeof zarrSchema>;

export type Order = {
  features: { geoPackage: Place } | { grid: GridChoice };
  /** Where the script is, unless the request holds it. */
  reference?: Place;
  delivery: Place;
  description?: string;
} & (
  | { type: 'statistics'; request: StatisticsRequest }
  | { type: 'raster'; request: ProcessRequest; output: RasterOutput }
  | { type: 'zarr'; request: ProcessRequest; output: ZarrOutput }
);

function scriptOf(given: string | undefined, reference: Place | undefined, read = UNREAD): string {
  return !given === !reference ? refuse('give one of evalscript and evalscriptReference') : given || read;
}

function statisticsOrder(body: unknown, read?: string): Order {
  const { input, aggregation, calculations, output, description, ...top } = parseWith(
    statisticsSchema,
    body,
    'the request',
  );
  const { features, ...rest } = input;
  const { evalscriptReference: reference = top.evalscriptReference, ...inner } = aggregation;
  const evalscript = scriptOf(inner.evalscript, reference, read);
  const request = parseStatisticsRequest({ input: rest, aggregation: { ...inner, evalscript }, calculations });
  return { type: 'statistics', request, features: { geoPackage: features }, reference, delivery: output, description };
}

function processOrder(body: unknown, read?: string): Order {
  const { processRequest, input, output, description } = parseWith(processSchema, body, 'the request');
  const { evalscriptReference: reference, ...inner } = processRequest;
  const responses = inner.output?.responses?.map(({ format, ...rest }) => {
    if (output.type === 'raster') return { ...rest, format };
    if (format && !['zarr/array', 'image/tiff'].includes(format.type))
      refuse('the format of a Zarr output is zarr/array');
    return rest;
  });
  const evalscript = scriptOf(inner.evalscript, reference, read);
  const request = parseProcessRequest({ ...inner, output: { ...inner.output, responses }, evalscript });
  if (input.type === 'tiling-grid') {
    chooseGrid(input);
    if (!request.input.bounds) refuse('a tiling grid needs processRequest.input.bounds');
  }
  const features = input.type === 'geopackage' ? { geoPackage: input.features } : { grid: input };
  const common = { request, features, reference, delivery: output.delivery, description };
  return output.type === 'zarr' ? { ...common, type: 'zarr', output } : { ...common, type: 'raster', output };
}

/** Checks a body's form. `read` is the script that it refers to, once that is known. */
export function parseOrder(kind: string, body: unknown, read?: string): Order {
  return (kind === KINDS.statistics ? statisticsOrder : processOrder)(body, read);
}
