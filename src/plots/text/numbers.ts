export type DecimalMark = '.' | ',';

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** One mark before exactly three digits: 1,250 is a thousand and more in London, and just over one in Paris. */
const TWO_READINGS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = { '.': /^[-+]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?$/, ',': /^[-+]?\d{1,3}(\.\d{3})+(,\d*)?$/ };

/** Mends what word processors and spreadsheets do to a number: other minus signs, a leading apostrophe. */
export function plainSigns(text: string): string {
  return text
    .normalize('NFC')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/\p{Cf}/gu, '')
    .replace(/^'(?=[-+\d])/, '');
}

function compact(text: string): string {
  return plainSigns(text).replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');
}

/** The decimal mark that a number shows beyond doubt. */
function markOf(number: string): DecimalMark | undefined {
  if (TWO_READINGS.test(number)) return undefined;
  const marks = number.match(/[.,]/g) as DecimalMark[] | null;
  if (!marks) return undefined;
  const last = marks[marks.length - 1];
  if (marks.length === 1 || marks[0] !== last) return last;
  return last === '.' ? ',' : '.';
}

/** The decimal mark of a column, if its values show one and agree. */
export function decimalMarkOf(values: readonly unknown[]): DecimalMark | undefined {
  const marks = new Set<DecimalMark | undefined>();
  for (const value of values) {
    if (typeof value === 'string') marks.add(markOf(/\d[\d.,]*\d/.exec(compact(value.slice(0, 60)))?.[0] ?? ''));
  }
  marks.delete(undefined);
  return marks.size === 1 ? [...marks][0] : undefined;
}

export function hasTwoReadings(text: string): boolean {
  return TWO_READINGS.test(compact(text));
}

/** A number as people write it, or NaN. `decimal` is needed only where the text has two readings. */
export function parseNumber(text: string, decimal?: DecimalMark): number {
  if (text.length > 60) return NaN;
  if (decimal === '.' && PLAIN.test(text)) return Number(text);
  let number = compact(text);
  const mark = TWO_READINGS.test(number) ? decimal : (markOf(number) ?? '.');
  if (mark === undefined) return NaN;
  if (GROUPED[mark].test(number)) number = number.replaceAll(mark === '.' ? ',' : '.', '');
  number = number.replace(',', '.');
  return PLAIN.test(number) ? Number(number) : NaN;
}
