import { PlotproofError } from '../../core/errors.js';
import { toJson } from './json.js';

export type Cell = string | number | boolean;
/** A row's cells by slot. A slot without a value is a gap. */
export type Cells = (Cell | null | undefined)[];
export type ColumnType = 'text' | 'number' | 'boolean';

export interface Column {
  /** The path to the property, joined by dots. */
  name: string;
  /** Where `flatten` puts its value. */
  slot: number;
  /** A column of mixed types is text. */
  type: ColumnType;
  /** The length of its longest text. */
  longest: number;
}

interface Node {
  /** -1 until the property is seen with a plain value or null. */
  slot: number;
  type: ColumnType | null;
  longest: number;
  children: Map<string, Node> | null;
}

function isNested(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return !Array.isArray(value) && !ArrayBuffer.isView(value) && !(value instanceof Date);
}

function toCell(value: unknown): Cell | null {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? value : null;
    case 'string':
    case 'boolean':
      return value;
    case 'bigint':
      return value.toString();
    case 'object':
      if (value instanceof Date) return value.toJSON();
      if (ArrayBuffer.isView(value)) return toJson(Array.from(value as Uint8Array));
      return value && toJson(value);
    default:
      return null;
  }
}

/** Numbered keys, such as years and classes, go in rising order before the others, which keep theirs. */
function byNumber([a]: [string, Node], [b]: [string, Node]): number {
  const rank = (key: string): number => (/^-?\d+(\.\d+)?$/.test(key) ? Number(key) : Number.MAX_VALUE);
  return rank(a) - rank(b);
}

/** Learns a table's columns from its rows. Nested objects become dotted columns; a list is one cell of JSON. */
export class Columns {
  /** How many slots have been given out. */
  width = 0;
  private readonly root = new Map<string, Node>();

  flatten(properties: object | null): Cells {
    const cells: Cells = [];
    if (properties) this.visit(properties, this.root, cells);
    return cells;
  }

  /** The columns so far, with relatives side by side. Names differ, whatever their case, and avoid `reserved`. */
  list(reserved: string[] = []): Column[] {
    const columns: Column[] = [];
    const taken = new Set(reserved);
    const walk = (entries: Iterable<[string, Node]>, prefix: string): void => {
      for (const [key, { slot, type, longest, children }] of entries) {
        // A property that is null in some rows and an object in the others needs no column of its own.
        if (slot >= 0 && (type || !children?.size)) {
          const path = prefix + key || 'unnamed';
          let name = path;
          for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${path}_${copy}`;
          taken.add(name.toLowerCase());
          columns.push({ name, slot, type: type ?? 'text', longest });
        }
        if (children) walk([...children].sort(byNumber), `${prefix}${key}.`);
      }
    };
    walk(this.root, '');
    return columns;
  }

  private visit(object: object, nodes: Map<string, Node>, cells: Cells): void {
    for (const key of Object.keys(object)) {
      const value = (object as Record<string, unknown>)[key];
      let node = nodes.get(key);
      if (!node) nodes.set(key, (node = { slot: -1, type: null, longest: 0, children: null }));
      if (isNested(value)) {
        this.visit(value, (node.children ??= new Map<string, Node>()), cells);
        continue;
      }
      if (node.slot < 0) node.slot = this.width++;
      const cell = toCell(value);
      cells[node.slot] = cell;
      if (typeof cell === 'string') {
        node.type = 'text';
        if (cell.length > node.longest) node.longest = cell.length;
      } else if (cell !== null) {
        const type = typeof cell === 'number' ? 'number' : 'boolean';
        node.type = node.type === null || node.type === type ? type : 'text';
      }
    }
  }
}

/** Refuses a table that a format cannot hold, rather than cutting it. */
export function assertFits(format: string, what: 'rows' | 'columns', count: number, limit: number): void {
  if (count <= limit) return;
  throw new PlotproofError('too_large', `${format} holds ${limit} ${what}, and the results have ${count}; use CSV`);
}
