import * as z from 'zod';
import { PlotproofError } from '../core/errors.js';
import { isPolygonal, type Polygonal } from '../geo/bbox-polygons.js';
import { epsgCode } from '../geo/epsg.js';
import { isValidTime } from '../geo/time.js';

const TIME_HINT = 'expected a date or time, such as 2024-03-01 or 2024-03-01T10:30:00Z';

export const time = z.string().refine(isValidTime, TIME_HINT);
export const openTime = z.string().refine((text) => text === '..' || isValidTime(text), TIME_HINT);
export const polygonal = z.custom<Polygonal>(isPolygonal, 'expected a GeoJSON Polygon or MultiPolygon');
export const percentage = z.number().min(0).max(100);
export const crsName = z
  .union([z.string(), z.number()])
  .refine((name) => epsgCode(name) !== null, 'expected a system such as http://www.opengis.net/def/crs/EPSG/0/4326');

/** A member that may be left out. Clients also send null for that. */
export function optional<Output>(type: z.ZodType<Output>): z.ZodOptional<z.ZodType<Output | undefined>> {
  return z.optional(type.nullable().transform((value): Output | undefined => value ?? undefined));
}

/** The value, or a refusal that names the first members that are wrong. */
export function parseWith<Output>(schema: z.ZodType<Output>, value: unknown, name: string): Output {
  // Compiled parsers need eval, which a page's Content-Security-Policy may forbid.
  const result = schema.safeParse(value, {
    jitless: true,
    error: (issue) => (issue.code === 'invalid_type' && issue.input === undefined ? 'is missing' : undefined),
  });
  if (result.success) return result.data;
  const causes = result.error.issues
    .slice(0, 3)
    .map(({ path, message }) => (path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message));
  throw new PlotproofError('invalid_option', `${name}: ${causes.join('; ')}`);
}
