import type { Geometry, Position } from 'geojson';
import { memo } from '../../core/collections.js';
import { pace } from '../../core/run.js';
import { samePosition } from '../../geo/walk.js';
import { isProjected } from '../geometry.js';
import { BATCH_SIZE, unreadable, type PlotRecord } from '../layer.js';
import { freeColumns, rankColumns, shareOf } from '../mapping/choose.js';
import type { Column, ColumnChoice, ColumnChoices } from '../mapping/fields.js';
import type { ReadOptions } from '../options.js';
import { outlineOf } from '../text/coordinate-lists.js';
import { textOf } from '../text/fold.js';
import type { Locator } from './locator.js';
import type { TableRecord } from './records.js';

type Properties = Record<string, unknown>;

/** How a table with one row for each vertex tells its plots apart. */
export interface VertexLayout {
  /** The columns that together name a plot. A row that leaves them all empty goes on with the plot above. */
  keys: string[];
  choices: ColumnChoices;
  /** Set if no column numbers the vertices. */
  guessed: boolean;
}

/** Without vertex numbers, points that are further apart than this are not taken for one outline. */
const WIDEST_DEGREES = 0.1;

export function areClose(points: readonly Position[]): boolean {
  const reach = WIDEST_DEGREES * (points.some(isProjected) ? 1e5 : 1);
  return points.every(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1]) < reach);
}

/** Gives each row in turn the key of its plot. */
function keyReader(keys: readonly string[]): (row: Properties) => string {
  let above = keys.map(() => '');
  return (row) => {
    const own = keys.map((key) => textOf(row[key]));
    if (own[0] ? own[0] !== above[0] : own.some((part, at) => part && part !== above[at])) above = own;
    else above = own.map((part, at) => part || above[at]);
    return above.join('\0');
  };
}

function groupsOf(sample: readonly Properties[], keys: readonly string[]): Properties[][] {
  const groups = new Map<string, Properties[]>();
  const keyOf = keyReader(keys);
  for (const row of sample) memo(groups, keyOf(row), () => []).push(row);
  return [...groups.values()];
}

const vertexNumber = (cell: unknown): number => Number(/\d+$/.exec(textOf(cell).slice(-20))?.[0]);

/** Whether a table has one row for each vertex, and how. */
export function vertexLayout(
  columns: Column[],
  sample: Properties[],
  locator: Locator,
  given: ColumnChoices,
  options: ReadOptions,
): VertexLayout | undefined {
  if (options.mapping?.vertex === null) return undefined;
  const points = new Map<Properties, Position>();
  for (const row of sample) {
    const { geometry } = locator.locate(row);
    if (geometry && geometry.type !== 'Point') return undefined;
    if (geometry) points.set(row, geometry.coordinates);
  }
  const isLabel = (text: string): boolean => /^\D{0,12}\d+$|^[A-Z]$/.test(text);
  const numbered = (column: Column, score: number): number => (shareOf(column, isLabel) >= 0.8 ? score : 0);
  const vertex: ColumnChoice | undefined =
    given.vertex ?? rankColumns(freeColumns(columns, given), 'vertex', numbered)[0];
  const free = freeColumns(columns, { ...given, vertex });
  const ids = given.plotid ? [given.plotid] : rankColumns(free, 'plotid');
  const owner = given.supplier_name ?? rankColumns(free, 'supplier_name')[0];
  const repeats = (chosen: ColumnChoice): boolean => groupsOf(sample, [chosen.column]).some((rows) => rows.length >= 3);
  // A running number may stand beside the identifier, but a plot's own code that never repeats means points.
  const id = ids.find((chosen) => chosen.confidence >= 0.88 || repeats(chosen));
  const names = [id, owner, ...ids.filter((other) => other.confidence > 0.55 && repeats(other))];
  const keys = [...new Set(names.flatMap((chosen) => (chosen ? [chosen.column] : [])))];
  const choices = { ...(vertex && { vertex }), ...(id && { plotid: id }) };
  if (vertex?.source === 'user') return { keys, choices, guessed: false };

  const groups = groupsOf(sample, keys);
  const isOwnId = id !== undefined && id.confidence >= 0.7;
  if (vertex) {
    const labels = sample.map((row) => textOf(row[vertex.column]));
    const restarts = new Set(labels).size < labels.length;
    const hasOutlines = groups.some((rows) => new Set(rows.map((row) => row[vertex.column])).size >= 3);
    const isSure = vertex.confidence > 0.7 && (isOwnId ? hasOutlines || restarts : hasOutlines && restarts);
    if (isSure) return { keys, choices, guessed: false };
  }
  const area = given.area ?? rankColumns(free, 'area')[0];
  const isOutline = (rows: Properties[]): boolean => {
    const ring = rows.map((row) => points.get(row)).filter((point) => point !== undefined);
    if (new Set(ring.map(String)).size < 3) return false;
    if (area && new Set(rows.map((row) => textOf(row[area.column])).filter(Boolean)).size > 1) return false;
    return (
      areClose(ring) && ((isOwnId && textOf(rows[0][id.column]) !== '') || samePosition(ring[0], ring[ring.length - 1]))
    );
  };
  const several = groups.filter((rows) => rows.length > 1);
  const outlines = several.filter(isOutline);
  const isUsual = outlines.length >= 0.8 * several.length && outlines.flat().length > sample.length / 2;
  return isUsual ? { keys, choices, guessed: true } : undefined;
}

/** A column that differs from vertex to vertex becomes a list. */
function mergeProperties(rows: readonly TableRecord[], vertex: string | undefined): Properties {
  const names = new Set(rows.flatMap((row) => Object.keys(row.properties)));
  if (vertex !== undefined) names.delete(vertex);
  return Object.fromEntries(
    [...names].map((name) => {
      const values = rows.map((row) => row.properties[name] ?? null);
      const filled = new Set(values.filter((value) => value !== null));
      return [name, filled.size > 1 ? values : ([...filled][0] ?? null)];
    }),
  );
}

function joinRows(rows: TableRecord[], vertex: string | undefined): PlotRecord {
  if (rows.length === 1) return rows[0];
  const { row, crs } = rows[0];
  const record = { properties: mergeProperties(rows, vertex), row, rowCount: rows.length, crs };

  const bad = rows.find(
    (one) => one.error || (one.geometry as Geometry | undefined)?.type !== 'Point' || one.crs !== crs,
  );
  if (bad) {
    const message = bad.error?.message ?? 'The vertex is missing, or not a point in the system of the others.';
    return { ...record, row: bad.row, error: unreadable(message) };
  }
  const numberOf = (one: TableRecord): number => (vertex === undefined ? NaN : vertexNumber(one.properties[vertex]));
  const numbers = new Set(rows.map(numberOf));
  if (numbers.size === rows.length && !numbers.has(NaN)) rows.sort((a, b) => numberOf(a) - numberOf(b));
  const vertices = rows.map((one) => (one.geometry as { coordinates: Position }).coordinates);
  if (vertices.length > 2) return { ...record, geometry: outlineOf(vertices) };
  return { ...record, error: { code: 'too_few_vertices', message: 'The plot has only two vertices.' } };
}

/** Joins the rows of each plot, wherever they are in the table. Numbers that start again start another plot. */
export async function* groupVertices(
  batches: AsyncIterable<TableRecord[]>,
  { keys, choices }: VertexLayout,
  options: ReadOptions,
): AsyncGenerator<PlotRecord[]> {
  const vertex = choices.vertex?.column;
  const plots: TableRecord[][] = [];
  const open = new Map<string, TableRecord[]>();
  const keyOf = keyReader(keys);
  const labelOf = (record: TableRecord): string => (vertex === undefined ? '' : textOf(record.properties[vertex]));
  const placeOf = (record: TableRecord): string => JSON.stringify(record.geometry);
  for await (const batch of batches) {
    for (const record of batch) {
      const key = keyOf(record.properties);
      const rows = open.get(key);
      const label = labelOf(record);
      // The last row may repeat the first, number and all, to close the outline.
      const startsAgain = rows && label !== '' && label === labelOf(rows[0]) && placeOf(record) !== placeOf(rows[0]);
      if (rows && !startsAgain) rows.push(record);
      else open.set(key, plots[plots.push([record]) - 1]);
    }
  }
  open.clear();
  while (plots.length > 0) {
    await pace(options.signal);
    yield plots.splice(0, BATCH_SIZE).map((rows) => joinRows(rows, vertex));
  }
}
