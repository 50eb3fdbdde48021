import { PlotproofError } from '../../core/errors.js';
import { readHeader } from '../mapping/headers.js';
import type { ReadOptions } from '../options.js';
import { describe, type Source } from './sources.js';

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

/**
 * The sources that locate something else than the plot, such as the farmer's house or the mill.
 * They must not fill a gap: the plot would be cleared for land that is not its own.
 */
export function otherPlaces(
  table: string,
  sources: readonly Source[],
  options: ReadOptions & { locationType?: string },
): Set<Source> {
  const ofLand = sources.filter((source) => (subjectOf(source) ?? 'plot') === 'plot');
  const dwelling = sources.find((source) => subjectOf(source) === 'dwelling');
  if (dwelling && ofLand.length === 0) {
    const option = dwelling.choices.geometry ? 'geometry=NAME' : 'latitude=NAME --column longitude=NAME';
    throw new PlotproofError(
      'ambiguous',
      `${table}: the locations in ${describe(dwelling)} seem to be those of homes or villages; ` +
        `if they are the plots' own, name them with --column ${option}`,
    );
  }
  const surest = Math.max(...ofLand.filter((source) => !source.outlines).map((source) => source.confidence));
  return new Set(
    sources.filter((source) => {
      const subject = subjectOf(source);
      // Beside points, a mill's may be what is wanted, so the two stay rivals for the user to choose from.
      if (subject === 'business') return options.locationType !== 'facility' && ofLand.some(({ outlines }) => outlines);
      return subject ? subject === 'dwelling' : !source.outlines && source.confidence <= surest - CLEAR_LEAD;
    }),
  );
}
