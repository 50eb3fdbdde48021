import { isObject } from '../../plots/text/fold.js';

/** Whether properties mark a plot as modelled. The mark survives a spreadsheet, and a move under `metadata`. */
export function isModelled(properties: unknown): boolean {
  if (!isObject(properties)) return false;
  const mark = properties.modelled;
  if (mark === true || mark === 1) return true;
  if (typeof mark === 'string' && /^(true|t|yes|1|vrai|wahr|verdadero|verdadeiro)$/i.test(mark.trim())) return true;
  return isModelled(properties.metadata);
}
