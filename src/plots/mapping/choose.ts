import { isPlaceholder, textOf } from '../text/fold.js';
import type { Column, ColumnChoice, ColumnChoices, Field } from './fields.js';
import { headerScore, LEAST_SCORE } from './rules.js';

/** The columns of some records, in the order in which they first appear. */
export function columnsOf(records: readonly Record<string, unknown>[]): Column[] {
  const columns = new Map<string, Column>();
  records.forEach((record, row) => {
    for (const name of Object.keys(record)) {
      if (!columns.has(name)) columns.set(name, { name, values: new Array<unknown>(records.length).fill(null) });
      (columns.get(name) as Column).values[row] = record[name];
    }
  });
  return [...columns.values()];
}

/** The values of a column that say something, as text. */
export function filledValues(column: Column): string[] {
  return column.values.map(textOf).filter((text) => !isPlaceholder(text));
}

/** The share of a column's filled values that pass a test; 0 if it has none. */
export function shareOf(column: Column, test: (text: string) => boolean): number {
  const values = filledValues(column);
  return values.length === 0 ? 0 : values.filter(test).length / values.length;
}

export function choice(column: string, confidence: number, source: ColumnChoice['source']): ColumnChoice {
  return { column, confidence: Math.round(confidence * 100) / 100, source };
}

/**
 * The columns whose headers fit a field, best first.
 * `weigh` may change a header's score in the light of the column's values.
 */
export function rankColumns(
  columns: readonly Column[],
  field: Field,
  weigh: (column: Column, score: number) => number = (_, score) => score,
): ColumnChoice[] {
  return columns
    .map((column) => ({ column, score: headerScore(column.name, field) }))
    .filter(({ score }) => score >= LEAST_SCORE)
    .map(({ column, score }) => ({ name: column.name, score: weigh(column, score) }))
    .filter(({ score }) => score >= LEAST_SCORE)
    .sort((a, b) => b.score - a.score)
    .map(({ name, score }) => choice(name, score, 'header'));
}

/** The columns that no field has taken. */
export function freeColumns(columns: readonly Column[], taken: ColumnChoices): Column[] {
  const names = new Set(Object.values(taken).map((chosen) => chosen?.column));
  return columns.filter((column) => !names.has(column.name));
}
