import type { ByteSource } from '../../core/byte-source.js';
import { inBatches, type Layer } from '../layer.js';
import { LIMITS } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { textLines } from '../tables/aligned.js';
import { cellGeometry } from '../tables/cell-geometry.js';
import { documentReaders, firstWithLocations } from '../tables/free-text.js';
import { gridTable } from '../tables/grid.js';
import { placeHeaders, type Row } from '../tables/header.js';
import { lineChunks } from '../text/decode.js';
import { delimitedRows, detectSeparator } from './delimited.js';

/** Excel's way to name the separator, on a line of its own. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*\n/i;

/** A file may be read more than once, but is warned of once. */
function warningOnce(options: ReadOptions): ReadOptions {
  const said = new Set<string>();
  const onWarning = (message: string): void => {
    if (!said.has(message)) options.onWarning?.(message);
    said.add(message);
  };
  return { ...options, onWarning };
}

const unquoted = (line: string): string => line.replace(/^"(.*)"$/, (_, inner: string) => inner.replaceAll('""', '"'));

/** A number before the coordinates is an identifier, and makes the line a row of several cells. */
const isGeometry = (line: string): boolean =>
  'geometry' in cellGeometry(line) && !/^\d+[,;\t ]+-?\d+[.,]\d{3}/.test(line);

/** Whether each line is one geometry or one pair, perhaps under a heading. */
function isOneColumn(head: string): boolean {
  const lines = head
    .split('\n', 20)
    .map((line) => unquoted(line.trim()))
    .filter(Boolean);

  const isHeading = isGeometry(lines[0]) || (placeHeaders(lines.slice(0, 1)) > 0 && !/[,;\t|\d]/.test(lines[0]));
  return isHeading && lines.slice(1).filter(isGeometry).length >= 0.7 * (lines.length - 1);
}

async function* splitLines(chunks: AsyncIterable<string>, split: (line: string) => string[]): AsyncGenerator<Row[]> {
  let row = 0;
  for await (const chunk of chunks) {
    yield* inBatches(
      chunk
        .slice(0, -1)
        .split('\n')
        .map((line) => ({ row: ++row, cells: split(line.trim()) })),
    );
  }
}

/** Reads delimited tables, tables that are only lined up, forms and prose. */
export async function readText(source: ByteSource, given: ReadOptions): Promise<Layer> {
  const { name } = source;
  const options = warningOnce(given);
  const chunks = (): AsyncGenerator<string> => lineChunks(source, options);
  const head = ((await chunks().next()).value as string | undefined) ?? '\n';
  const delimited = (separator: string): Promise<Layer> =>
    gridTable(name, separator === '\t' ? 'tsv' : 'csv', delimitedRows(chunks(), separator, name), options, true);
  const stated = options.separator ?? SEPARATOR_LINE.exec(head)?.[1];
  if (stated) return delimited(stated);
  const found = detectSeparator(head);
  if (found?.sure) return delimited(found.separator);
  if (head.trim() !== '' && isOneColumn(head)) {
    return gridTable(
      name,
      'text',
      splitLines(chunks(), (line) => [unquoted(line)]),
      options,
    );
  }
  if (source.size > LIMITS.freeTextBytes) return delimited(found?.separator ?? ' ');

  let text = '';
  for await (const chunk of chunks()) text += chunk;
  const [aligned, form, prose] = documentReaders(name, 'text', textLines(text.slice(0, -1)), options);
  const words = (line: string): string[] => line.split(/\s+/);
  const [top, next = []] = head
    .trim()
    .split('\n', 2)
    .map((line) => words(line.trim()));
  const isSpaced = top.length === next.length && !top.join().includes(':') && placeHeaders(top) >= 2;
  // Prose has commas too, but its sentences are longer than a table's first cells.
  const isTable =
    found?.even &&
    !isGeometry(next.join(' ')) &&
    (found.separator !== ',' || !/^(?:[^\s,]+ ){3}|\.$/m.test(head.slice(head.indexOf('\n'), 2000)));
  return firstWithLocations(name, [
    aligned,
    () => (isSpaced ? gridTable(name, 'text', splitLines(chunks(), words), options, true) : undefined),
    form,
    () => (isTable ? delimited(found.separator) : undefined),
    prose,
    () => delimited(found?.separator ?? '\t'),
  ]);
}
