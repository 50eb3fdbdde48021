// The review as a table that a user fills in with a spreadsheet, and the decisions read back from it.
import Papa from 'papaparse';
import { PlotproofError } from '../../core/errors.js';
import { fold, quote } from '../../plots/text/fold.js';
import type { CheckFeature } from '../../screening/result.js';
import type { Row } from '../tables/writer.js';
import { CONCERNS } from './concerns.js';
import type { Decision, ReviewedPlot } from './types.js';

const SEPARATORS = [',', ';', '\t', '|'];
const YES = /^(yes|y|true|1|x|oui|vrai|si|verdadero|sim|wahr|ja)$/;
const NO = /^(|no|n|false|0|non|faux|falso|nao|falsch|nein)$/;

export function reviewRows(plots: ReviewedPlot[]): Row[] {
  return plots.map((plot) => ({
    type: 'Feature',
    geometry: null,
    properties: {
      index: plot.index,
      plotid: plot.plotid,
      action: plot.decidedFor === 'plot' ? plot.action : null,
      note: plot.note ?? null,
      confirmed: plot.confirmed ? 'yes' : null,
      can_include: plot.canInclude ? 'yes' : 'no',
      concerns: plot.concerns.map(({ kind }) => kind).join(' '),
      details: [...plot.concerns.map(({ message }) => message), ...plot.changes].join(' '),
    },
  }));
}

/** Undoes what keeps a cell from being run or read as a number. */
const cellText = (cell = ''): string =>
  cell
    .trim()
    .replace(/^="(.*)"$/s, '$1')
    .replace(/^'(?=\s*[-=+@\d])/, '')
    .trim();

/** A spreadsheet saves 007 as 7, and a long number as 1.23457E+11. Beside the right index, that is still the plot. */
function isSpellingOf(cell: string, plotid: string): boolean {
  if (cell.normalize() === plotid.normalize()) return true;
  const [shown, exact] = [Number(cell.replace(',', '.')), Number(plotid)];
  return cell !== '' && Math.abs(shown - exact) <= (/e/i.test(cell) ? 0.005 * Math.abs(exact) : 0);
}

function findTable(text: string, name: string): { header: string[]; rows: string[][]; firstRow: number } {
  for (const delimiter of SEPARATORS) {
    const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
    const at = data.findIndex((cells) => ['plotid', 'action'].every((column) => cells.map(fold).includes(column)));
    if (at < 0) continue;
    if (errors.length > 0) {
      throw new PlotproofError(
        'invalid_file',
        `${name}, row ${(errors[0].row ?? 0) + 1}: a quotation mark is out of place`,
      );
    }
    return { header: data[at].map(fold), rows: data.slice(at + 1), firstRow: at + 2 };
  }
  throw new PlotproofError(
    'invalid_file',
    `${name}: expected CSV with the columns plotid and action, as --review writes`,
  );
}

/** The decisions in CSV whose lines end in `\n`. A row without an action decides nothing. */
export function parseDecisions(text: string, name: string, features: CheckFeature[]): Decision[] {
  const { header, rows, firstRow } = findTable(text, name);
  return rows.flatMap((cells, offset): Decision[] => {
    const cell = (column: string): string => cellText(cells[header.indexOf(column)]);
    const fault = (column: string, expected: string): PlotproofError =>
      new PlotproofError(
        'invalid_file',
        `${name}, row ${firstRow + offset}: ${column} is ${quote(cell(column))}; expected ${expected}`,
      );
    const [action, confirmed] = [fold(cell('action')), fold(cell('confirmed'))];
    if (cell('action') === '' || action === 'action') return [];
    if (action !== 'include' && action !== 'exclude') throw fault('action', 'include or exclude');
    if (!YES.test(confirmed) && !NO.test(confirmed)) throw fault('confirmed', 'yes or no');

    const index = cell('index') === '' ? undefined : Number(cell('index'));
    if (index !== undefined && !Number.isInteger(index)) throw fault('index', 'a whole number');
    const there = index === undefined ? undefined : features[index]?.properties.plotid;
    const plotid = there !== undefined && isSpellingOf(cell('plotid'), there) ? there : cell('plotid');
    const seen = cell('concerns')
      .toLowerCase()
      .split(/[\s,;]+/);
    const concerns = header.includes('concerns') ? CONCERNS.filter((kind) => seen.includes(kind)) : undefined;
    return [{ plotid, index, action, note: cell('note'), confirmed: YES.test(confirmed), concerns }];
  });
}
