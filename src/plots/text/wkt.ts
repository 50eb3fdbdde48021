// Written here because the usual libraries read "5.1x" as 5.1 and ignore what follows the last bracket.
import { LIMITS } from '../limits.js';

const TAG = /\s*([a-z]+?)\s*(ZM|Z|M)?\s*(?=\(|EMPTY)/iy;
const EMPTY = /\s*EMPTY/iy;
const [PLUS, COMMA, MINUS, POINT, ZERO] = [43, 44, 45, 46, 48];
const POWERS = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const TYPES = /^(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)$/;

/** The start of well-known text, with the system that PostGIS puts before it. */
export const WKT_START =
  /^(?:SRID=(\d+);\s*)?(?=(?:MULTI|CURVE|COMPOUND)?(?:POINT|LINESTRING|POLYGON|SURFACE|CURVE|GEOMETRYCOLLECTION)\s*Z?M?\s*(?:\(|EMPTY))/i;

class WktReader {
  at = 0;
  /** The numbers in each position so far. One with more has a number that a line break cut in two. */
  private dimensions = 0;

  constructor(private readonly text: string) {}

  geometry(level: number): object {
    const [, name = '', dimensions = ''] = this.match(TAG) ?? [];
    const type = name.toUpperCase();
    if (!TYPES.test(type) || level > LIMITS.nesting) throw new SyntaxError();
    if (this.match(EMPTY)) return { type, coordinates: [], geometries: [] };
    if (type === 'GEOMETRYCOLLECTION') return { type, geometries: this.list(() => this.geometry(level + 1)) };
    this.dimensions = 0;
    const nested = this.nested(dimensions.toUpperCase() === 'M' ? 2 : 3, 0);
    if (type === 'POINT' && nested.length > 1) throw new SyntaxError();
    if (type === 'POINT') return { type, coordinates: nested[0] };
    // The members of a MULTIPOINT may each have brackets of their own.
    return { type, coordinates: type === 'MULTIPOINT' ? nested.map((member) => [member].flat(2)) : nested };
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private peek(): string {
    while (this.text.charCodeAt(this.at) <= 32) this.at++;
    return this.text[this.at];
  }

  private list<T>(item: () => T): T[] {
    if (this.peek() !== '(') throw new SyntaxError();
    const items: T[] = [];
    do {
      this.at++;
      items.push(item());
    } while (this.peek() === ',');
    if (this.text[this.at++] !== ')') throw new SyntaxError();
    return items;
  }

  private nested(kept: number, level: number): unknown[] {
    if (level > 2) throw new SyntaxError();
    return this.list(() => (this.peek() === '(' ? this.nested(kept, level + 1) : this.position(kept)));
  }

  private number(): number {
    const { text, at: start } = this;
    const sign = text.charCodeAt(start) === MINUS ? -1 : 1;
    let at = sign < 0 ? start + 1 : start;
    let digits = 0;
    let whole = 0;
    let point = -1;
    let isPlain = true;
    // Signs, digits, the point and the exponent all come after the comma in ASCII, but for the plus.
    for (let code = text.charCodeAt(at); code > COMMA || code === PLUS; code = text.charCodeAt(++at)) {
      if (code >= ZERO && code <= ZERO + 9) {
        whole = 10 * whole + (code - ZERO);
        digits++;
      } else if (code === POINT && point < 0) point = digits;
      else isPlain = false;
    }
    this.at = at;
    // Up to 15 digits and their power of ten are exact, so that one division rounds as `Number` does.
    if (isPlain && digits > 0 && digits < POWERS.length) return (sign * whole) / POWERS[point < 0 ? 0 : digits - point];
    const value = digits > 0 ? Number(text.slice(start, at)) : NaN;
    if (!Number.isFinite(value)) throw new SyntaxError();
    return value;
  }

  private position(kept: number): number[] {
    const x = this.number();
    this.peek();
    const position = [x, this.number()];
    let count = 2;
    for (let next = this.peek(); next !== ',' && next !== ')'; next = this.peek()) {
      const value = this.number();
      if (++count > 4) throw new SyntaxError();
      if (count <= kept) position.push(value);
    }
    if (count !== (this.dimensions ||= count)) throw new SyntaxError();
    return position;
  }
}

/** The geometry in well-known text, with its type in upper case and its nesting unchecked. Undefined if malformed. */
export function parseWkt(text: string): object | undefined {
  const reader = new WktReader(text);
  try {
    const geometry = reader.geometry(0);
    return /^[\s;]*$/.test(text.slice(reader.at)) ? geometry : undefined;
  } catch {
    return undefined;
  }
}
