// Cuts a large GeoJSON file into runs of features that workers can read side by side.
//
// A cut is only a guess: a place that looks like the start of the first feature. The scanner proves it, because a run
// that begins at a feature and is read whole must end at one.
import type { ByteSource } from '../../core/byte-source.js';
import { epsgCode } from '../../geo/epsg.js';
import { crsOf, listsFeatures } from '../formats/geojson-records.js';
import { isObject } from '../text/fold.js';
import { tryJson } from '../text/json.js';

export interface Cuts {
  /** Whether the features stand one a line instead of in a collection. */
  isSequence: boolean;
  /** Offsets from the first feature to the file's end. */
  offsets: AsyncIterable<number>;
}

const RUN_BYTES = 2 * 1024 * 1024;
const LOOK_BYTES = 64 * 1024;
/** One letter for each byte, so that positions in the text are offsets in the file. */
const byBytes = new TextDecoder('latin1');

const BYTE_ORDER_MARK = /^(\xef\xbb\xbf)?\s*/;
const OPENING = /^\{\s*"(type"\s*:\s*"Feature|geometry|properties|id|bbox)"/;

function isInDegrees(members: unknown): boolean {
  if (!isObject(members)) return false;
  const crs = crsOf(members);
  return crs === undefined || epsgCode(crs) === 4326;
}

/** Whether what follows the last feature of a collection is as it should be. */
export function isPlainEnding(rest: Uint8Array): boolean {
  const members = tryJson(`{"features":[${byBytes.decode(rest)}`);
  return isInDegrees(members) && !listsFeatures(members);
}

/** Undefined unless the file begins as a FeatureCollection in degrees does, or as features one a line. */
export async function cutGeoJson(source: ByteSource, signal: AbortSignal): Promise<Cuts | undefined> {
  const look = async (offset: number): Promise<string> => byBytes.decode(await source.read(offset, LOOK_BYTES, signal));
  const head = await look(0);
  const start = BYTE_ORDER_MARK.exec(head)?.[0].length ?? 0;
  const list = /"features"\s*:\s*\[\s*/.exec(head);
  const first = list ? list.index + list[0].length : start;
  const opening = OPENING.exec(head.slice(first))?.[0];
  if (!opening || head[start] !== '{') return undefined;
  if (list && !isInDegrees(tryJson(`${head.slice(start, first)}]}`))) return undefined;
  if (/\][^\]]*"(crs|spatialReference)"/.test(await look(Math.max(0, source.size - 4096)))) return undefined;

  const between = new RegExp(String.raw`\}\s*${list ? ',' : '\n'}\s*(?=\{${opening.slice(1)})`);
  async function* offsets(): AsyncGenerator<number> {
    yield first;
    for (let at = first + RUN_BYTES; at < source.size;) {
      const found = between.exec(await look(at));
      if (found) yield at + found.index + found[0].length;
      at += found ? found.index + RUN_BYTES : LOOK_BYTES - 1024;
    }
    yield source.size;
  }
  return { isSequence: !list, offsets: offsets() };
}
