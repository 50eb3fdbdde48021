import { epsgCode } from '../../geo/epsg.js';
import { firstPosition } from '../../geo/walk.js';
import { isProjected } from '../geometry.js';
import { rankColumns, shareOf } from '../mapping/choose.js';
import type { Column, ColumnChoice, ColumnChoices } from '../mapping/fields.js';
import type { ReadOptions } from '../options.js';
import type { PlotError } from '../plot.js';
import { hemisphereOf } from '../text/angles.js';
import { fold, textOf } from '../text/fold.js';
import { isZone, utmSystem, zoneIn } from '../text/utm.js';
import type { CellGeometry } from './cell-geometry.js';
import type { TableSource } from './records.js';

export interface SystemFinder {
  /** The column of UTM zones. */
  chosen?: ColumnChoice;
  /** An EPSG code; undefined where nothing names a system. */
  find(row: Record<string, unknown>, found: CellGeometry): string | PlotError | undefined;
}

/** Datums of producer countries that lie tens to hundreds of metres from WGS84. */
const OTHER_DATUM =
  /\b(vn[- _]?2000|p?sad[- _]?[56]\d|arc[- _]?19[56]0|nad[- _]?27|c[oó]rrego alegre|(indian|bogot[aá]|abidjan)[- _]?19[5-8]\d)\b/i;

/** Finds the reference system that a row's own cells, the headers or the title name. */
export function systemFinder(
  table: TableSource,
  columns: Column[],
  given: ColumnChoices,
  options: ReadOptions,
): SystemFinder {
  const zones = rankColumns(columns, 'utm_zone', (column, score) => (shareOf(column, isZone) >= 0.5 ? score : 0));
  const chosen = given.utm_zone ?? (options.mapping?.utm_zone === null ? undefined : zones[0]);
  const isHalf = (text: string): boolean => hemisphereOf(text)?.axis === 'y';
  const half = columns.find((column) => /^hemis|^n s$|^band/.test(fold(column.name)) && shareOf(column, isHalf) > 0);
  const systems = columns.find((column) => /^(epsg|crs|srid|srs|datum)\b/.test(fold(column.name)));
  const texts = [...columns.map((column) => column.name), table.title ?? ''];
  const statedCode = texts.map((text) => /EPSG[: ]*(\d{4,5})/i.exec(text)?.[1]).find(Boolean);
  const statedZone = texts.map(zoneIn).find(Boolean);
  const statedDatum = OTHER_DATUM.exec(texts.join(' '));

  const find: SystemFinder['find'] = (row, found) => {
    const position = firstPosition(found.geometry);
    const inMetres = isProjected(position);
    const inRow = systems && textOf(row[systems.name]);
    const code = (inRow && epsgCode(inRow)?.toString()) || statedCode;
    // A table may have both degrees and metres. The codes of systems in degrees are in the four thousands.
    if (code && /^4\d{3}$/.test(code) !== inMetres) return code;
    const datum = (inRow && OTHER_DATUM.exec(inRow)) || (inMetres && statedDatum);
    if (datum) return { code: 'invalid_coordinates', message: `The datum is ${datum[0]}; give the system with --crs.` };
    if (!inMetres) return undefined;
    const inColumn = chosen && textOf(row[chosen.column]);
    const letter = inColumn && half && /\d$/.test(inColumn) ? textOf(row[half.name]) : '';
    const zone = found.zone ?? (inColumn ? inColumn + letter : (inRow && zoneIn(inRow)) || statedZone);
    return zone === undefined ? undefined : utmSystem(zone, position[1]);
  };
  return { chosen, find };
}
