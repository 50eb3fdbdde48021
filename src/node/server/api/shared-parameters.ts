// Parameters that several routes take, and the library's options for them.
import { z } from 'zod';
import { dayOf } from '../../../geo/days.js';
import { AREA_UNITS, type AreaUnit } from '../../../plots/mapping/units.js';
import type { ReadOptions } from '../../../plots/options.js';
import { windowOf } from '../../../screening/deforestation/window.js';
import type { Analysis } from '../collections/collections.js';
import type { Api } from './route.js';

/** A day. A timestamp's time is dropped, so that the dates in a fetched row can be sent back. */
const day = z
  .string()
  .max(40)
  .transform((text) => text.trim().replace(/T[\d:.]+(Z|[+ ]00:00)?$/, ''))
  .refine((date) => !Number.isNaN(dayOf(date)), 'expected a date like 2024-12-31');

export const WINDOW = z.object({
  monitoring_start: day.optional().describe('The first day of the window, as YYYY-MM-DD.'),
  monitoring_end: day.optional().describe('Its last day.'),
});

export const READING = z.object({
  file_url: z.string().optional().describe('In place of a file: an HTTPS URL, or a path that the operator allows.'),
  geometry: z.looseObject({}).optional().describe('In place of a file: a GeoJSON geometry, feature or collection.'),
  mapping: z.record(z.string(), z.string().nullable()).optional().describe('The column for a field, as JSON.'),
  crs: z.string().optional().describe('The reference system of the file, such as EPSG:32630.'),
  axis_order: z.enum(['lon-lat', 'lat-lon']).optional(),
  numbered_columns: z.enum(['corners', 'plots']).optional(),
  encoding: z.string().optional(),
  separator: z.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  sheet: z.string().optional(),
  area_unit: z.enum(Object.keys(AREA_UNITS) as AreaUnit[]).optional(),
});

export function readOptions(parameters: z.output<typeof READING>): ReadOptions {
  const { mapping, crs, encoding, decimal, sheet, axis_order: axisOrder, area_unit: areaUnit } = parameters;
  const separator = parameters.separator?.replace(/^(tab|\\t)$/, '\t');
  return {
    mapping,
    crs,
    encoding,
    separator,
    decimal,
    sheet,
    axisOrder,
    areaUnit,
    numberedColumns: parameters.numbered_columns,
  };
}

export const ANALYSIS = WINDOW.extend({
  stats: z.array(z.string()).optional().describe('Of eudr_deforestation, luc_emissions, biodiversity and water.'),
  non_biomass: z.boolean().optional().describe('Adds the emissions of the farm data in input_payload.'),
  input_payload: z.looseObject({}).optional().describe('Farm data, as JSON.'),
  discounting: z.enum(['linear', 'equal']).optional(),
  reporting_year: z.int().optional(),
});

/** "Today" is settled here, so that a job that runs past midnight still has one window. */
export async function analysisOptions(
  api: Api,
  parameters: z.output<typeof ANALYSIS>,
  usualStats: string[],
): Promise<Analysis> {
  return {
    layers: await api.stack(),
    ...windowOf({ from: parameters.monitoring_start, to: parameters.monitoring_end }),
    stats: parameters.stats?.length ? parameters.stats : usualStats,
    nonBiomass: parameters.non_biomass,
    inputPayload: parameters.input_payload,
    discounting: parameters.discounting,
    reportingYear: parameters.reporting_year,
  };
}
