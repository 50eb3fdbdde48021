import * as z from 'zod';
import { PlotproofError } from '../../core/errors.js';
import { optional, parseWith } from '../schema.js';
import type { CollectionBand } from './types.js';

export type Bands = Record<string, CollectionBand>;

const MOST_BANDS = 100;
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const RESERVED = new Set(
  `break case catch class const continue debugger default delete do else enum export extends false finally for function
  if import in instanceof new null return super switch this throw true try typeof var void while with
  dataMask __proto__`.split(/\s+/),
);

const bandsSchema = z.record(
  z.string(),
  z.strictObject({
    source: z.string().regex(/^(?!\.\.$)[^/\\]+$/, "expected a part of a file's name"),
    bandIndex: optional(z.int().min(1)),
    bitDepth: optional(z.int().min(1).max(64)),
    sampleFormat: optional(z.enum(['UINT', 'INT', 'FLOAT'])),
    noData: z.number().nullish(),
    scale: optional(z.number().positive()),
    offset: optional(z.number()),
  }),
);

function refuse(message: string): never {
  throw new PlotproofError('invalid_option', message);
}

/** Checks a collection's bands. Their names become variables of scripts. */
export function parseBands(value: unknown): Bands {
  const bands = parseWith(bandsSchema, value, 'bands');
  const names = Object.keys(value as object);
  if (names.length === 0 || names.length > MOST_BANDS) {
    refuse(`a collection has 1 to ${MOST_BANDS} bands, not ${names.length}`);
  }
  const unfit = names.find((name) => !IDENTIFIER.test(name) || RESERVED.has(name));
  if (unfit !== undefined) {
    refuse(
      `"${unfit}" cannot name a band: it must be a JavaScript identifier that is not reserved; name it in "bands"`,
    );
  }
  return bands;
}

/** The bands after a change. Once tiles are in, a band may be renamed, removed or given another nodata, but not added. */
export function changeBands(current: Bands, wanted: unknown): Bands {
  const changed = Object.entries(parseBands(wanted)).map(([name, band]): [string, CollectionBand] => {
    const { source, bandIndex = 1 } = band;
    const old = Object.values(current).find((each) => each.source === source && (each.bandIndex ?? 1) === bandIndex);
    if (!old)
      refuse(`band ${name}: no band is number ${bandIndex} of "${source}"; bands can be renamed or removed only`);
    for (const key of ['bitDepth', 'sampleFormat'] as const) {
      if (band[key] && old[key] && band[key] !== old[key]) refuse(`band ${name}: its ${key} is ${old[key]} for good`);
    }
    return [name, { ...old, ...Object.fromEntries(Object.entries(band).filter(([, value]) => value !== undefined)) }];
  });
  return Object.fromEntries(changed);
}
