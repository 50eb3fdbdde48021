// The routes that answer at once, with what the library's function of the same purpose gives.
import type { Feature, Geometry } from 'geojson';
import { z } from 'zod';
import { pace } from '../../../core/run.js';
import type { NormalizeOptions } from '../../../plots/normalize/types.js';
import { normalize } from '../../../plots/public.js';
import { toJson } from '../../../reports/tables/json.js';
import { validateLocations } from '../../../screening/analyses/public.js';
import { check } from '../../../screening/public.js';
import { noLocations } from '../collections/receive.js';
import { streamed } from '../streaming.js';
import { route, type Call, type Route } from './route.js';
import { ANALYSIS, analysisOptions, READING, readOptions } from './shared-parameters.js';

const NORMALIZING = READING.extend({
  location_type: z.enum(['plot', 'facility']).optional().describe('Default: told from the file.'),
  commodity_type: z.string().optional().describe('Default: told from the file.'),
  country: z.string().optional().describe('The country of rows that name none.'),
  date_order: z.enum(['dmy', 'mdy']).optional(),
});

const VALIDATING = NORMALIZING.extend({
  normalize_input: z.boolean().optional().describe('Has no effect: every file is normalized.'),
  limit: z.int().min(1).optional().describe('Gives only this many features, the most confident first.'),
  angle: z.number().optional().describe('Degrees. Default 30.'),
  distance: z.number().optional().describe('Metres. Default 1000.'),
  overlap_threshold: z.number().optional().describe('Default 0.5.'),
  max_distance: z.number().optional().describe('Metres. Default 250000.'),
  min_area: z.number().optional().describe('Hectares. Default 0.1.'),
  min_length: z.number().optional().describe('Metres. Default 10.'),
  min_precision: z.int().optional().describe('Decimals. Default 6.'),
  commodity_radius: z.number().optional().describe('Metres. Default 5000.'),
  building_density_threshold: z.number().optional().describe('Default 2e-10.'),
  check_water_access: z.boolean().optional(),
  check_port_proximity: z.boolean().optional(),
  check_road_access: z.boolean().optional(),
});

type Features = Feature<Geometry | null, object>[];

const FEATURES_AT_ONCE = 500;

/** As `JSON.stringify`, with the long list of features in pieces, between which other requests are answered. */
async function* jsonPieces(result: object, features: Features): AsyncGenerator<string> {
  const mark = crypto.randomUUID();
  const outline = JSON.stringify(result, (_key, value: unknown) => (value === features ? mark : value));
  const [before, after] = outline.split(`"${mark}"`);
  yield `${before}[`;
  for (let at = 0; at < features.length; at += FEATURES_AT_ONCE) {
    await pace();
    yield (at > 0 ? ',' : '') + toJson(features.slice(at, at + FEATURES_AT_ONCE)).slice(1, -1);
  }
  yield `]${after}`;
}

function reply(call: Call<unknown>, result: object, features: Features): Promise<Response> {
  if (features.length === 0) throw noLocations();
  return streamed(call.context, call.api.log, jsonPieces(result, features), { 'content-type': 'application/json' });
}

function normalizeOptions({ api, parameters, signal }: Call<z.output<typeof NORMALIZING>>): NormalizeOptions {
  const { geocoder, languageModel } = api.settings;
  const { location_type: locationType, commodity_type: commodityType, country, date_order: dateOrder } = parameters;
  return {
    ...readOptions(parameters),
    locationType,
    commodityType,
    country,
    dateOrder,
    geocoder,
    languageModel,
    signal,
  };
}

function validating(path: string, summary: string, defaults: z.output<typeof VALIDATING>): Route {
  return route({
    method: 'post',
    path,
    summary,
    parameters: VALIDATING,
    upload: 'immediate',
    async handle(call) {
      const { api, parameters: given } = call;
      const options = {
        ...normalizeOptions(call),
        layers: await api.stack(),
        workers: api.settings.workers,
        cache: api.settings.cache,
        locationType: defaults.location_type ?? given.location_type,
        limit: given.limit ?? defaults.limit,
        angle: given.angle,
        distance: given.distance,
        overlapThreshold: given.overlap_threshold,
        maxDistance: given.max_distance,
        minArea: given.min_area,
        minLength: given.min_length,
        minPrecision: given.min_precision,
        commodityRadius: given.commodity_radius,
        buildingDensityThreshold: given.building_density_threshold,
        checkWaterAccess: given.check_water_access,
        checkPortProximity: given.check_port_proximity,
        checkRoadAccess: given.check_road_access ?? defaults.check_road_access,
      };
      const result = await validateLocations(call.uploads.sources(), options);
      return reply(call, result, result.features);
    },
  });
}

export const IMMEDIATE_ROUTES = [
  route({
    method: 'post',
    path: '/normalize_locations',
    summary: 'Turn a file into GeoJSON with standard properties',
    parameters: NORMALIZING,
    upload: 'immediate',
    async handle(call) {
      const result = await normalize(call.uploads.sources(), normalizeOptions(call));
      return reply(call, result, result.normalized_geojson.features);
    },
  }),
  validating('/validate_locations', 'Validate plots or facilities', { limit: 100, check_road_access: false }),
  validating('/validate_plots', 'Validate plots', { location_type: 'plot' }),
  validating('/validate_plot', 'The same as /validate_plots', { location_type: 'plot' }),
  validating('/validate_facilities', 'Validate facilities', { location_type: 'facility' }),
  route({
    method: 'post',
    path: '/deforestation_check',
    summary: 'Check plots at once, storing nothing',
    parameters: READING.extend(ANALYSIS.shape),
    upload: 'immediate',
    async handle(call) {
      const { api, parameters, signal } = call;
      const { workers, cache, languageModel } = api.settings;
      const options = {
        ...readOptions(parameters),
        ...(await analysisOptions(api, parameters, ['eudr_deforestation'])),
      };
      const result = await check(call.uploads.sources(), { ...options, workers, cache, languageModel, signal });
      return reply(call, result, result.features);
    },
  }),
];
