import { PlotproofError } from '../core/errors.js';

const MB = 2 ** 20;

/** What reading refuses. All are far above real use, and docs/inputs.md lists them. */
export const LIMITS = {
  /** Bytes in a file that is read as a stream. */
  streamedBytes: 16_384 * MB,
  /** Bytes in a file that has to be in memory whole, and in all that an archive unpacks to. */
  wholeBytes: 2047 * MB,
  /** Unpacked bytes in a workbook, and bytes in a PDF. */
  documentBytes: 512 * MB,
  /** Bytes of text that is not a delimited table. */
  freeTextBytes: 32 * MB,
  /** Characters in one feature or row. */
  recordLength: 128 * MB,
  plots: 10_000_000,
  verticesInPlot: 2_000_000,
  /** Levels of lists and objects in a property, and of collections in a geometry. */
  nesting: 32,
  archiveNesting: 3,
  archiveEntries: 200_000,
  columns: 16_384,
};

export function refuseAbove(limit: number, actual: number, name: string, unit: string): void {
  if (actual <= limit) return;
  const message = `${name}: over the limit of ${limit.toLocaleString('en')} ${unit}; split the file`;
  throw new PlotproofError('too_large', message);
}
