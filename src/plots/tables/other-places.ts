import { PlotproofError } from '../../core/errors.js';
import { unreadable } from '../layer.js';
import type { Column } from '../mapping/fields.js';
import { readHeader, speaksOfFarms } from '../mapping/headers.js';
import type { ReadOptions } from '../options.js';
import type { PlotError } from '../plot.js';
import { describe, optionFor, type Source } from './sources.js';

interface OtherPlaces {
  ignored: Set<Source>;
  /**
   * Beside points, a mill's may be what is wanted, so the two stay rivals for the user to choose from.
   * A row that has only the mill's gets this error.
   */
  doubtful: Map<Source, PlotError>;
}

/** A source that is less sure by this much is no rival. */
const CLEAR_LEAD = 0.15;

/** What a source's header says that it locates. The user's choice is the plot, whatever it is called. */
function subjectOf({ names, choices }: Source): 'plot' | 'dwelling' | 'business' | undefined {
  const { concepts } = readHeader(names[0]);
  const isChosen = Object.values(choices).some((chosen) => chosen.source === 'user');
  if (isChosen || concepts.includes('plot') || concepts.includes('farm')) return 'plot';
  if (concepts.includes('home') || concepts.includes('town')) return 'dwelling';
  return concepts.includes('facility') || concepts.includes('company') ? 'business' : undefined;
}

/** Refuses a table that has no location of land, where its rows would be screened at a house or a mill. */
function refuseLandless(table: string, sources: readonly Source[], listsFarms: boolean): void {
  const dwelling = sources.find((source) => subjectOf(source) === 'dwelling');
  if (!dwelling && !listsFarms) return;
  const source = dwelling ?? sources[0];
  const doubt = dwelling
    ? `the locations in ${describe(source)} seem to be those of homes or villages`
    : `lists farms, but the locations in ${describe(source)} seem to be those of mills or companies`;
  const remedy = `name them with ${optionFor(source)}${dwelling ? '' : '; for facilities give --type facility'}`;
  throw new PlotproofError('ambiguous', `${table}: ${doubt}; if they are the plots' own, ${remedy}`);
}

/**
 * The sources that locate something else than the plot, such as the farmer's house or the mill.
 * They must not fill a gap: the plot would be cleared for land that is not its own.
 */
export function otherPlaces(
  table: string,
  columns: readonly Column[],
  sources: readonly Source[],
  options: ReadOptions & { locationType?: string },
): OtherPlaces {
  const wantsLand = options.locationType !== 'facility';
  const ofLand = sources.filter((source) => (subjectOf(source) ?? 'plot') === 'plot');
  if (ofLand.length === 0) refuseLandless(table, sources, wantsLand && columns.some(({ name }) => speaksOfFarms(name)));
  const surest = Math.max(...ofLand.filter((source) => !source.outlines).map((source) => source.confidence));
  const found: OtherPlaces = { ignored: new Set(), doubtful: new Map() };
  for (const source of sources) {
    const subject = subjectOf(source);
    const isWeak = !subject && !source.outlines && source.confidence <= surest - CLEAR_LEAD;
    if (subject === 'dwelling' || isWeak) found.ignored.add(source);
    if (subject !== 'business' || !wantsLand || ofLand.length === 0) continue;
    if (ofLand.some(({ outlines }) => outlines)) found.ignored.add(source);
    else {
      const message = `Its only location is in ${describe(source)}; if that is the plot's own, give ${optionFor(source)}.`;
      found.doubtful.set(source, unreadable(message));
    }
  }
  return found;
}
