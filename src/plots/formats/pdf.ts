import { getDocumentProxy } from 'unpdf';
import type { ByteSource } from '../../core/byte-source.js';
import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import type { Layer } from '../layer.js';
import { LIMITS } from '../limits.js';
import type { ReadOptions } from '../options.js';
import type { Line, Piece } from '../tables/aligned.js';
import { documentReaders, firstWithLocations } from '../tables/free-text.js';
import { wholeFile } from './cursor.js';

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;

interface Run extends Piece {
  /** Its baseline, from the top of the page as it is shown. */
  y: number;
  size: number;
}

/** Distances in font sizes. */
const [SAME_LINE, WORD_GAP, COLUMN_GAP, WRAPPED_LINE] = [0.4, 0.12, 0.5, 1.4];

async function runsOf(pdf: Pdf, number: number): Promise<Run[]> {
  const page = await pdf.getPage(number);
  const viewport = page.getViewport({ scale: 1 });
  const { items } = await page.getTextContent();
  page.cleanup();
  return items.flatMap((item) => {
    if (!('str' in item) || item.str.trim() === '') return [];
    const [, , c, d, x, y] = item.transform as number[];
    const [left, top] = viewport.convertToViewportPoint(x, y) as number[];
    return [{ text: item.str.trim(), left, right: left + item.width, y: top, size: Math.hypot(c, d) }];
  });
}

function piecesOf(runs: Run[]): Piece[] {
  const pieces: Piece[] = [];
  for (const { text, left, right, size } of runs.sort((a, b) => a.left - b.left)) {
    const last = pieces.at(-1);
    if (!last || left - last.right > COLUMN_GAP * size) pieces.push({ text, left, right });
    else Object.assign(last, { text: last.text + (left - last.right > WORD_GAP * size ? ' ' : '') + text, right });
  }
  return pieces;
}

function addLines(runs: Run[], lines: Line[]): void {
  const groups: Run[][] = [];
  for (const run of runs.sort((a, b) => a.y - b.y)) {
    const group = groups.at(-1);
    if (group && run.y - group[0].y <= SAME_LINE * run.size) group.push(run);
    else groups.push([run]);
  }
  groups.forEach((group, at) => {
    const close = at > 0 && group[0].y - groups[at - 1][0].y <= WRAPPED_LINE * group[0].size;
    lines.push({ row: lines.length + 1, pieces: piecesOf(group), close });
  });
}

async function openPdf(source: ByteSource, options: ReadOptions): Promise<Pdf> {
  // The library takes over the buffer that it is given.
  const bytes = new Uint8Array(await wholeFile(source, options, LIMITS.documentBytes));
  try {
    return await getDocumentProxy(bytes, { verbosity: 0, useSystemFonts: false, disableFontFace: true });
  } catch (cause) {
    if ((cause as Error).name !== 'PasswordException') throw cause;
    throw new PlotproofError('unsupported', `${source.name}: the PDF needs a password; save a copy without one`, {
      cause,
    });
  }
}

/** Reads the text layer of a PDF. Its rows are its lines, counted through all pages. */
export async function readPdf(source: ByteSource, options: ReadOptions): Promise<Layer> {
  const pdf = await openPdf(source, options);
  const lines: Line[] = [];
  const blank: number[] = [];
  try {
    for (let number = 1; number <= pdf.numPages; number++) {
      await pace(options.signal);
      const runs = await runsOf(pdf, number);
      if (runs.length === 0) blank.push(number);
      addLines(runs, lines);
      options.onProgress?.({ stage: 'reading', done: number, total: pdf.numPages });
    }
  } finally {
    await pdf.loadingTask.destroy();
  }
  const advice = 'run OCR on it, or ask for the coordinates as a table or a map file';
  if (lines.length === 0) {
    throw new PlotproofError(
      'no_location',
      `${source.name}: the PDF has no text layer, so it seems to be a scan; ${advice}`,
    );
  }
  if (blank.length > 0) {
    options.onWarning?.(
      `${source.name}: page ${blank.join(', ')} has no text and was not read; if it is a scan, ${advice}`,
    );
  }
  return firstWithLocations(source.name, documentReaders(source.name, 'pdf', lines, options));
}
