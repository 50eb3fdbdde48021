import { memo } from '../../core/collections.js';
import { pace } from '../../core/run.js';
import type { EudrPayload } from '../../plots/normalize/types.js';
import { bytesOf } from '../bytes.js';
import { featuresJson, FILE_END, FILE_START, SEPARATOR } from './eu-geojson.js';
import type { Consignment } from './goods.js';
import { EU_LIMITS, type EuLimits } from './limits.js';
import type { Entry } from './review.js';

type Reference = EudrPayload['referenced_dds'][number];

/** One commodity in one statement, and one GeoJSON file. */
export interface Line {
  path: string;
  consignment: Consignment;
  /** The plots of each producer, whom the EU tells apart by name and country. */
  producers: Entry[][];
}

/** As much as one statement may hold. */
export interface StatementPart {
  lines: Line[];
  /** The earlier statements that its plots refer to, by number. */
  references: Map<string, Reference>;
  bytes: number;
  producers: number;
}

const FILE_BYTES = FILE_START.length + FILE_END.length;

function byProducer(entries: Entry[]): Iterable<Entry[]> {
  const producers = new Map<string, Entry[]>();
  for (const entry of entries) memo(producers, `${entry.country} ${entry.producerName ?? ''}`, () => []).push(entry);
  return producers.values();
}

/** Fills lines and statements in order, and starts the next where a limit would be passed. No plot is cut in two. */
export async function split(
  consignments: Consignment[],
  signal?: AbortSignal,
  limits: EuLimits = EU_LIMITS,
): Promise<StatementPart[]> {
  const parts: StatementPart[] = [];
  let count = 0;

  function place(entry: Entry, consignment: Consignment, isFirstOfProducer: boolean): void {
    let part = parts.at(-1);
    const last = part?.lines.at(-1);
    const hasRoom = last && (!isFirstOfProducer || last.producers.length < limits.producersInCommodity);
    let line = hasRoom && last.consignment === consignment ? last : undefined;
    const bytes = bytesOf(featuresJson(entry)).length + SEPARATOR.length;
    const references = entry.payload.referenced_dds;
    const fits = ({ lines, references: known, ...used }: StatementPart): boolean =>
      used.bytes + bytes + (line ? 0 : FILE_BYTES) <= limits.bytes &&
      lines.length + (line ? 0 : 1) <= limits.commodities &&
      used.producers + (isFirstOfProducer ? 1 : 0) <= limits.producers &&
      known.size + references.filter(({ referenceNumber }) => !known.has(referenceNumber)).length <= limits.references;
    if (!part || !fits(part)) {
      parts.push((part = { lines: [], references: new Map(), bytes: 0, producers: 0 }));
      line = undefined;
    }
    if (!line) {
      const name = `statement-${parts.length}-commodity-${part.lines.length + 1}`;
      part.lines.push((line = { path: `geolocation/${name}.geojson`, consignment, producers: [] }));
      part.bytes += FILE_BYTES;
    }
    if (isFirstOfProducer || line.producers.length === 0) {
      line.producers.push([]);
      part.producers++;
    }
    line.producers[line.producers.length - 1].push(entry);
    part.bytes += bytes;
    for (const reference of references) part.references.set(reference.referenceNumber, reference);
  }

  for (const consignment of consignments) {
    for (const entries of byProducer(consignment.entries)) {
      for (const [index, entry] of entries.entries()) {
        if (count++ % 500 === 0) await pace(signal);
        place(entry, consignment, index === 0);
      }
    }
  }
  return parts;
}
