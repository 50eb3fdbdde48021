import { PlotproofError } from '../../core/errors.js';
import { dayOf, today } from '../../geo/days.js';
import { LAST_DAY } from '../../zonal/overlay/recode.js';

/** The first day on which loss counts against a plot. */
export const CUT_OFF = '2021-01-01';

/** The first and last day that a check looks at. */
export interface Window {
  from: string;
  to: string;
}

export function windowOf({ from = CUT_OFF, to = today() }: Partial<Window>): Window {
  for (const [name, date] of Object.entries({ from, to })) {
    const day = typeof date === 'string' ? dayOf(date) : NaN;
    if (!(day >= 0 && day <= LAST_DAY)) {
      throw new PlotproofError('invalid_option', `${name} is "${date}"; expected a date from 1970 on, as YYYY-MM-DD`);
    }
  }
  if (from > to) throw new PlotproofError('invalid_option', `the window ends (${to}) before it starts (${from})`);
  return { from, to };
}
