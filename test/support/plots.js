import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { readBatches } from '../../src/plots/read.ts';

/** A named file in memory. Text is saved as UTF-8. */
export const file = (name, content) => new File([content], name);

/** Everything that reading gives. */
export async function read(input, options = {}) {
  const result = { plots: [], records: [], layers: [], warnings: [], mapping: {} };
  const onWarning = (message) => result.warnings.push(message);
  const given = typeof input === 'string' && input.includes('\n') ? file('plots.txt', input) : input;
  for await (const { plots, records, layer, mapping } of readBatches(given, { onWarning, ...options })) {
    result.plots.push(...plots);
    result.records.push(...records);
    result.mapping = mapping;
    if (!result.layers.includes(layer)) result.layers.push(layer);
  }
  return result;
}

/** A value with its numbers rounded to six decimals, a tenth of a metre in degrees. */
export const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, inner) => (typeof inner === 'number' ? Number(inner.toFixed(6)) : inner)));

/** Each plot as its identifier and coordinates, or its identifier and error message. */
export async function places(input, options) {
  const { plots } = await read(input, options);
  return plots.map(({ plotid, geometry, error }) => [plotid, error?.message ?? rounded(geometry.coordinates)]);
}

export const fixturePath = (name) => fileURLToPath(new URL(`../fixtures/plots/${name}`, import.meta.url));
export const fixture = (name) => new Uint8Array(readFileSync(fixturePath(name)));

/** A PDF whose pages are drawn by `draw`. */
export async function pdfOf(draw) {
  const { default: PDFDocument } = await import('pdfkit');
  const pdf = new PDFDocument({ size: 'A4', layout: 'landscape' }).fontSize(10);
  draw(pdf);
  pdf.end();
  return file('plots.pdf', await buffer(pdf));
}
