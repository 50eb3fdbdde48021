import { PlotproofError } from '../../core/errors.js';
import { LIMITS, refuseAbove } from '../limits.js';

/** A piece of a JSON text: an item, or the text of a collection before or after its list of features. */
export interface Piece {
  kind: 'item' | 'head' | 'tail';
  text: string;
}

const BRACE_OR_QUOTE = /["{}]/g;
const STRING_END = /["\\]/g;
const LIST_OPENING = /\s*(?::\s*(\[|$)|$)/y;
// eslint-disable-next-line no-control-regex
const BETWEEN_ITEMS = /(?:[\s,\x1e\x1a\0]+|```\w*|\/\/[^\n]*\n|\/\*[^*]*\*\/)*/y;
const SCALAR = /"[^"]*"|[^\s,\]{"]+/y;
const WRAPPED = /"normalized_geojson"\s*:\s*\{[^{}]*(\{[^]*\}[^{}]*)?$/;

/**
 * Cuts JSON that arrives in chunks into features, without parsing it. It follows only braces and strings, so it
 * passes over coordinates at the speed of a regular expression.
 */
export class JsonSplitter {
  private text = '';
  /** Where the unfinished piece starts, and how far it has been scanned. */
  private start = 0;
  private at = 0;
  /** Open braces in the unfinished piece. */
  private depth = 0;
  /** Open braces of the collection whose features are being read; 0 outside one. */
  private collectionDepth = 0;
  private inTail = false;
  /** Open brackets of plain lists. */
  private lists = 0;

  constructor(private readonly name: string) {}

  push(chunk: string): Piece[] {
    this.text = this.text.slice(this.start) + chunk;
    this.at -= this.start;
    this.start = 0;
    const pieces: Piece[] = [];
    while (this.depth > 0 ? this.scanObject(pieces) : this.scanBetween(pieces));
    refuseAbove(LIMITS.recordLength, this.text.length - this.start, this.name, 'characters in one feature');
    return pieces;
  }

  end(): void {
    if (this.depth === 0 && this.collectionDepth === 0 && this.lists === 0) {
      if (this.text.slice(this.start).trim() === '') return;
      throw this.strayText();
    }
    const message = `${this.name}: the JSON ends in the middle; the file is cut short or lacks a bracket or a quote`;
    throw new PlotproofError('invalid_file', message);
  }

  private strayText(): PlotproofError {
    const found = this.text.slice(this.at, this.at + 30).trim();
    return new PlotproofError('invalid_file', `${this.name}: is not valid JSON at "${found}"`);
  }

  /** Moves to the next item. False if the text runs out first. */
  private scanBetween(pieces: Piece[]): boolean {
    BETWEEN_ITEMS.lastIndex = this.at;
    BETWEEN_ITEMS.test(this.text);
    this.start = this.at = BETWEEN_ITEMS.lastIndex;
    const character = this.text[this.at];
    if (character === undefined || character === '/') return false;
    if (character === '{') {
      this.depth = 1;
    } else if (character === '[' && this.collectionDepth === 0) {
      refuseAbove(LIMITS.nesting, ++this.lists, this.name, 'levels of nesting in the JSON');
    } else if (character === ']' && this.collectionDepth > 0) {
      [this.depth, this.collectionDepth, this.inTail] = [this.collectionDepth, 0, true];
    } else if (character === ']' && this.lists > 0) {
      this.lists--;
    } else {
      if ('[]}'.includes(character) || this.collectionDepth + this.lists === 0) throw this.strayText();
      SCALAR.lastIndex = this.at;
      if (!SCALAR.test(this.text) || SCALAR.lastIndex === this.text.length) return false;
      pieces.push({ kind: 'item', text: this.text.slice(this.at, SCALAR.lastIndex) });
      this.at = SCALAR.lastIndex - 1;
    }
    this.at++;
    return true;
  }

  /** The position after the string that opens at `quote`, or -1. */
  private endOfString(quote: number): number {
    STRING_END.lastIndex = quote + 1;
    while (STRING_END.test(this.text)) {
      if (this.text[STRING_END.lastIndex - 1] === '"') return STRING_END.lastIndex;
      STRING_END.lastIndex++;
    }
    return -1;
  }

  private namesFeatureList(quote: number): boolean {
    if (this.collectionDepth > 0 || this.inTail || !this.text.startsWith('"features"', quote)) return false;
    return this.depth === 1 || (this.depth === 2 && WRAPPED.test(this.text.slice(this.start, quote)));
  }

  /** Moves to the end of the open object, or to its list of features. False if the text runs out first. */
  private scanObject(pieces: Piece[]): boolean {
    const { text } = this;
    for (BRACE_OR_QUOTE.lastIndex = this.at; BRACE_OR_QUOTE.test(text);) {
      const found = BRACE_OR_QUOTE.lastIndex - 1;
      if (text[found] !== '"') {
        this.depth += text[found] === '{' ? 1 : -1;
        if (this.depth > 0) continue;
        pieces.push({ kind: this.inTail ? 'tail' : 'item', text: text.slice(this.start, found + 1) });
        [this.at, this.inTail] = [found + 1, false];
        return true;
      }
      const end = this.endOfString(found);
      this.at = found;
      if (end < 0) return false;
      BRACE_OR_QUOTE.lastIndex = LIST_OPENING.lastIndex = end;
      const opening = this.namesFeatureList(found) ? LIST_OPENING.exec(text) : null;
      if (!opening) continue;
      if (opening[1] !== '[') return false;
      this.at = LIST_OPENING.lastIndex;
      pieces.push({ kind: 'head', text: `${text.slice(this.start, this.at)}]${'}'.repeat(this.depth)}` });
      [this.collectionDepth, this.depth] = [this.depth, 0];
      return true;
    }
    this.at = text.length;
    return false;
  }
}
