import type { Geometry, Position } from 'geojson';
import { memo } from '../../core/collections.js';
import { emptyBox, extendBox, type Box } from '../../geo/box.js';
import { nearestTurn } from '../../geo/turn.js';
import { membersOf } from '../../geo/walk.js';
import { COUNTRIES } from './names.js';
import { Outlines } from './outlines.js';

/** The outlines are simplified, and can be kilometres off. This many degrees of latitude are 10 km. */
const BORDER_MARGIN = 0.09;
/** Answers are kept for cells of this many degrees, so the margin is up to this much wider. */
const CELL = 0.01;
/** A coarser grid, which settles the plots that are far from every border with fewer searches. */
const WIDE_CELL = 0.25;
const MOST_KEPT = 200_000;

let outlines: Outlines | undefined;
const kept = new Map<number, string[]>();

function countriesNear([west, south, east, north]: Box): string[] {
  const wide = BORDER_MARGIN / Math.max(0.1, Math.cos((south * Math.PI) / 180));
  outlines ??= new Outlines();
  return outlines.within([west - wide, south - BORDER_MARGIN, east + wide, north + BORDER_MARGIN]);
}

function nearCells(box: Box, size: number): string[] {
  const [column, row] = [Math.floor(box[0] / size), Math.floor(box[1] / size)];
  const columns = Math.floor(box[2] / size) - column + 1;
  const rows = Math.floor(box[3] / size) - row + 1;
  const search = (): string[] =>
    countriesNear([column * size, row * size, (column + columns) * size, (row + rows) * size]);
  if (columns > 2 || rows > 2) return search();
  if (kept.size > MOST_KEPT) kept.clear();
  return memo(kept, (column * 20_000 + row) * 16 + columns * 4 + rows + (size === CELL ? 0 : 0.5), search);
}

function candidatesOf(positions: readonly Position[]): string[] {
  const box = emptyBox();
  // Measured from the first position, so that a plot across 180° keeps its size.
  const origin = nearestTurn(positions[0][0], 0);
  for (const position of positions) {
    extendBox(box, nearestTurn(position[0], origin), position[1]);
  }
  const roughly = nearCells(box, WIDE_CELL);
  return roughly.length > 1 ? nearCells(box, CELL) : roughly;
}

/** For each part of a geometry, the countries that it may be in. */
function candidatesByPart(geometry: Geometry): string[][] {
  if (geometry.type === 'Polygon') return [candidatesOf(geometry.coordinates[0])];
  return membersOf(geometry)
    .flatMap((member): Position[][] => {
      if (member.type === 'Point') return [[member.coordinates]];
      if (member.type === 'MultiPoint') return member.coordinates.map((point) => [point]);
      if (member.type === 'LineString') return [member.coordinates];
      return member.type === 'MultiPolygon' ? member.coordinates.map(([shell]) => shell) : [member.coordinates[0]];
    })
    .map(candidatesOf);
}

export interface Place {
  /** Null in the open sea, and where there are several candidates. */
  code: string | null;
  /** Every country within about 10 km. */
  candidates: string[];
}

/** The country that a geometry is in. Its coordinates must be on the globe. */
export function locate(geometry: Geometry): Place {
  const parts = candidatesByPart(geometry);
  const candidates = parts.length === 1 ? [...parts[0]] : [...new Set(parts.flat())].sort();
  return { code: candidates.length === 1 ? candidates[0] : null, candidates };
}

/** Whether every part may be in a country or one of its territories; without `code`, in any country. */
export function mayLieIn(geometry: Geometry, code?: string): boolean {
  const fits = (candidate: string): boolean => !code || candidate === code || COUNTRIES[candidate].partOf === code;
  return candidatesByPart(geometry).every((candidates) => candidates.some(fits));
}
