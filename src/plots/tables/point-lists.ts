// Several points in a cell are an outline, or a point for each of a farmer's plots. The land between plots is not theirs.
import { unreadable } from '../layer.js';
import type { Column } from '../mapping/fields.js';
import { readHeader } from '../mapping/headers.js';
import type { PlotError } from '../plot.js';
import { cellGeometry, type CellGeometry } from './cell-geometry.js';

/** This many cells of a column are counted. */
const COUNTED = 200;
/** No outline has two corners, so among outlines such cells are rare slips. */
const LEAST_SHARE_OF_TWOS = 0.1;

const IN_DOUBT = unreadable(
  'The cell may hold the points of several plots, as others in its column seem to; ' +
    'give each plot a row, or say that they are outlines with --column geometry=NAME.',
);

/** The type of a bare list of coordinates. WKT and GeoJSON name their own. */
const listedType = (found: CellGeometry | PlotError): string | undefined =>
  'geometry' in found && found.order !== 'standard' ? found.geometry.type : undefined;

/** Whether a column mixes cells of one point with cells of two, under a header that does not speak of outlines. */
export function mayListPlots({ name, values }: Column): boolean {
  if (readHeader(name).concepts.includes('geometry')) return false;
  const types = values.slice(0, COUNTED).flatMap((cell) => listedType(cellGeometry(cell)) ?? []);
  const twos = types.filter((type) => type === 'LineString').length;
  const lists = types.filter((type) => type !== 'Point').length;
  return types.includes('Point') && twos > 0 && twos >= LEAST_SHARE_OF_TWOS * lists;
}

export function withoutLists(found: CellGeometry | PlotError): CellGeometry | PlotError {
  return (listedType(found) ?? 'Point') === 'Point' ? found : IN_DOUBT;
}
