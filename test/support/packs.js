import { strFromU8, unzipSync } from 'fflate';
import { extractText } from 'unpdf';

export const EXCLUDE_ALL = Object.fromEntries(
  ['critical', 'non-critical', 'unassessed', 'invalid', 'geocoded', 'modelled'].map((kind) => [kind, 'exclude']),
);

/** A statement pack's files, from a Blob or bytes. */
export async function unpack(pack) {
  const bytes = pack instanceof Blob ? new Uint8Array(await pack.arrayBuffer()) : new Uint8Array(pack);
  const files = unzipSync(bytes);
  const text = (path) => strFromU8(files[path]);
  const json = (path) => JSON.parse(text(path));
  const euPaths = Object.keys(files).filter((path) => path.startsWith('geolocation/'));
  return {
    bytes,
    files,
    text,
    json,
    euPaths,
    euFeatures: () => euPaths.flatMap((path) => json(path).features),
    /** The text of each page of the audit trail. */
    pages: async () =>
      (await extractText(files['audit-trail.pdf'].slice())).text.map((page) => page.replace(/\s+/g, ' ')),
  };
}
