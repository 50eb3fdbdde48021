import { hasCode, PlotproofError } from '../../core/errors.js';
import { inBatches, type Layer, type SkippedRow } from '../layer.js';
import { readHeader } from '../mapping/headers.js';
import type { ReadOptions } from '../options.js';
import { HEMISPHERE } from '../text/angles.js';
import { quote } from '../text/fold.js';
import { alignedRows, lineText, type Line } from './aligned.js';
import { cellGeometry } from './cell-geometry.js';
import { gridTable } from './grid.js';
import { holdsCoordinates, placeHeaders } from './header.js';
import { recordTable, type TableRecord, type TableSource } from './records.js';

/** A line of a document. */
export interface TextLine {
  row: number;
  text: string;
}

const LABEL = /(?:^|[,;|] ?| (?=Lon|Lat))[-•* ]{0,3}(\p{L}[\p{L}\d ()/.°_'’-]{0,40}?) ?[:=](?!\/\/)/gu;
const NUMBER = String.raw`[-+−]?\d{1,3}(?:[.,]\d{3,20} ?°?|(?:[.,]\d+)? ?[°º][\d .,'"′″’”]{0,20}[\d'"′″’”]|[.,]\d+ ?[°º])`;
const AXIS = String.raw`(?:(?:[Ll]at|[Ll]on|[Ll]ng|LAT|LON)[a-zA-Z]{0,6}[.:= ]{0,3}|\b[NSEW] ?(?=\d))?`;
const VALUE = String.raw`${AXIS}(?<![\d.])${NUMBER}(?: ?(?:${HEMISPHERE})\b(?! ?\d{1,3}[°º.,][\d .,'"]*(?:$|[^NSEWO\d .,'"])))?`;
const COORDINATES = new RegExp(String.raw`${VALUE}(?:[\s,;/()[\]]{1,6}${VALUE})+`, 'g');
const NAMED_PLOT =
  /(?:plot|parcel|parcelle|parcela|lote|talhão|lahan|kebun|thửa|lô|farm|finca|\bid)(?: (?:id|code|no|n[°º]|number))?[ .:#]+([\p{L}\d/_-]{0,20}\d[\p{L}\d/_-]{0,20})/iu;

/** Phone numbers, prices and weights are written in groups of three digits too. */
const THOUSANDS = /^(\+?\d{1,3}[.,]\d{3}(?!\d)[\s,;/()[\]]*)+$/;

function speaksOfPlace(text: string): boolean {
  const words = text.match(/\p{L}+/gu) ?? [];
  return words.some((word) => /^(plot|farm|facility|position|geometry|vertex)$/.test(readHeader(word).concepts[0]));
}

const isOnlyCoordinates = (text: string): boolean => holdsCoordinates([text]) && 'geometry' in cellGeometry(text);

/** Forms with a "Label: value" on each line. A label that comes again starts the next plot. */
function labelledRecords(lines: TextLine[]): TableRecord[] | undefined {
  const entries: { label: string; value: string; row: number }[] = [];
  for (const { row, text } of lines) {
    const labels = [...text.matchAll(LABEL)];
    const last = entries.at(-1);
    if (labels[0]?.index === 0) {
      labels.forEach(({ 0: whole, 1: label, index }, at) => {
        entries.push({ label, value: text.slice(index + whole.length, labels[at + 1]?.index).trim(), row });
      });
    } else if (!/\d[.,]\d{4}|\d[°º] ?\d/.test(text)) continue;
    else if (last && placeHeaders([last.label]) > 0) last.value += `\n${text}`;
    else return undefined;
  }
  const times = new Map<string, number>();
  for (const { label } of entries) times.set(label, (times.get(label) ?? 0) + 1);
  if (placeHeaders([...times.keys()]) === 0) return undefined;
  // What is said once, before the first plot, holds for all of them.
  const first = Math.max(
    0,
    entries.findIndex(({ label }) => times.get(label) !== 1),
  );
  const preamble = entries.slice(0, first);
  if (preamble.some(({ value }) => /\d[.,]\d{4}/.test(value))) return undefined;
  const common = Object.fromEntries(preamble.map(({ label, value }) => [label, value]));
  const records: TableRecord[] = [];
  entries.slice(first).forEach(({ label, value, row }, at) => {
    if (at === 0 || Object.hasOwn(records[records.length - 1].properties, label)) {
      records.push({ properties: { ...common }, row, rowCount: 0 });
    }
    const record = records[records.length - 1];
    record.properties[label] = value.trim() || null;
    record.rowCount = row - (record.row as number) + 1;
  });
  return records;
}

/** Every run of coordinates in prose is a plot. Lines of bare coordinates under a plot's name are its outline. */
function proseRecords(name: string, lines: TextLine[], options: ReadOptions): TableRecord[] {
  const records: TableRecord[] = [];
  let heading: TextLine | undefined;
  let outline: TableRecord | undefined;
  for (const { row, text } of lines) {
    const isBare = isOnlyCoordinates(text);
    const runs = [...text.matchAll(COORDINATES)].filter(([run]) => {
      if (isBare || heading || !THOUSANDS.test(run) || NAMED_PLOT.test(text) || speaksOfPlace(text)) return true;
      options.onWarning?.(`${name}: line ${row} names no plot, so ${quote(run)} was not read as coordinates`);
      return false;
    });
    if (isBare && outline) {
      outline.properties.coordinates = `${outline.properties.coordinates as string}\n${text}`;
      outline.rowCount = (outline.rowCount ?? 1) + 1;
      continue;
    }
    let from = 0;
    for (const { 0: coordinates, index } of isBare ? [{ 0: text, index: 0 }] : runs) {
      const words = text.slice(from, index);
      const context = NAMED_PLOT.test(words) || !heading ? words : heading.text;
      from = index + coordinates.length;
      const plotid = NAMED_PLOT.exec(context)?.[1] ?? null;
      records.push({
        properties: { plotid, text: isBare ? context || null : text, coordinates },
        row,
        rowCount: Number(from === text.length || index === runs.at(-1)?.index),
      });
    }
    if (runs.length === 0 && !isBare && /\d[.,]\d{5}/.test(text)) {
      records.push({ properties: { plotid: NAMED_PLOT.exec(text)?.[1] ?? null, text, coordinates: text }, row });
    }
    outline = isBare && heading ? records.at(-1) : undefined;
    if (text !== '') heading = runs.length === 0 && !isBare && NAMED_PLOT.test(text) ? { row, text } : undefined;
  }
  return records;
}

function textTable(
  source: TableSource,
  lines: TextLine[],
  records: TableRecord[],
  options: ReadOptions,
): Promise<Layer> {
  const used = new Set<number>();
  for (const { row = 0, rowCount = 1 } of records) for (let at = 0; at < rowCount; at++) used.add(row + at);
  const skipped = lines
    .filter(({ row }) => !used.has(row))
    .map(({ row, text }): SkippedRow => ({ row, reason: text ? 'note' : 'empty', text: text.slice(0, 200) }));
  return recordTable({ ...source, skipped }, inBatches(records), options);
}

/** The first way of reading a file that finds locations in it. If none does, the first one's refusal stands. */
export async function firstWithLocations(
  name: string,
  attempts: (() => Promise<Layer | undefined> | undefined)[],
): Promise<Layer> {
  let refusal: PlotproofError | undefined;
  for (const attempt of attempts) {
    try {
      const layer = await attempt();
      if (layer) return layer;
    } catch (error) {
      if (!hasCode(error, 'no_location')) throw error;
      refusal ??= error;
    }
  }
  throw (
    refusal ?? new PlotproofError('no_location', `${name}: no coordinates or other locations were found in its text`)
  );
}

/** The ways to read a document: as a lined-up table, as a form, and as prose. */
export function documentReaders(
  name: string,
  format: string,
  laidOut: Line[],
  options: ReadOptions,
): (() => Promise<Layer> | undefined)[] {
  const lines = laidOut.map((line) => ({ row: line.row, text: lineText(line) }));
  const asTable = (records: TableRecord[] = [], location?: string): Promise<Layer> | undefined =>
    records.length > 0 ? textTable({ name, format, location }, lines, records, options) : undefined;
  return [
    () => {
      const rows = alignedRows(laidOut);
      return rows && gridTable(name, format, inBatches(rows), options);
    },
    () => asTable(labelledRecords(lines)),
    () => {
      if (!options.languageModel) return asTable(proseRecords(name, lines, options), 'coordinates');
      return import('../model/extract.js').then(async ({ extractPlots }) => {
        const records = await extractPlots(name, lines, options);
        return textTable({ name, format }, lines, records, { ...options, languageModel: undefined });
      });
    },
  ];
}
