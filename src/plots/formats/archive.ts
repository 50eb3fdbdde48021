import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import type { Layer } from '../layer.js';
import { LIMITS, refuseAbove } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { readMembers } from './bundle.js';
import { detectFormat, readFile } from './detect.js';
import { gunzipped, zipMembers } from './zip.js';

/** What has been unpacked for a file, through all the archives within it. */
export interface Unpacking {
  level: number;
  total: { bytes: number };
}

/** Reads a gzip, or a zip: a workbook, a KMZ, a shapefile, or any files of plots. */
export async function* readArchive(
  source: ByteSource,
  format: 'zip' | 'gzip',
  options: ReadOptions,
  { level, total }: Unpacking = { level: 0, total: { bytes: 0 } },
): AsyncGenerator<Layer> {
  refuseAbove(LIMITS.archiveNesting, level + 1, source.name, 'archives within each other');
  const within = { level: level + 1, total };
  const count = (bytes: number): void =>
    refuseAbove(LIMITS.wholeBytes, (total.bytes += bytes), source.name, 'unpacked bytes');
  if (format === 'gzip') {
    const inner = await gunzipped(source, options);
    count(inner.size);
    yield* readFile(inner, await detectFormat(inner, options), options, within);
    return;
  }
  const members = await zipMembers(source, options);
  const size = members.reduce((sum, member) => sum + member.size, 0);
  count(size);
  const has = (path: RegExp): boolean => members.some((member) => path.test(member.path));
  if (has(/^xl\/workbook\.xml$/i)) {
    yield* (await import('./xlsx.js')).readXlsx(source.name, members, options);
  } else if (has(/^(xl\/workbook\.bin|content\.xml|Index\/Document\.iwa)$/)) {
    refuseAbove(LIMITS.documentBytes, size, source.name, 'unpacked bytes in a workbook');
    // The library trusts the sizes that a zip states, so they are checked first.
    for (const member of members) await member.open();
    yield* (await import('./workbook.js')).readWorkbook(source, options, '');
  } else if (has(/^(word\/document|ppt\/presentation)\.xml$/)) {
    throw new PlotproofError(
      'unsupported',
      `${source.name}: is a Word or PowerPoint file; save it as a PDF, or its table as CSV`,
    );
  } else {
    yield* readMembers(members, options, { name: source.name, unpacking: within });
  }
}
