import bidiFactory from 'bidi-js';
import { pace } from '../../core/run.js';
import { Fonts, type Face } from './fonts.js';

export interface TextStyle {
  size: number;
  bold?: boolean;
  colour?: string;
}

/** A stretch of text in one face and one direction. */
interface Run {
  text: string;
  face: Face;
  /** Its bidirectional level: odd for right to left. */
  level: number;
}

export interface Line {
  /** From left to right. */
  runs: Run[];
  width: number;
}

const bidi = bidiFactory();
const segmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });
const PLAIN = /^[ -~\u00c0-\u024f·°–’“”]*$/;
/** Hints to a line breaker or a renderer, which are no part of a name. Other hidden characters are spelled out. */
const HINTS = /[\u00ad\u200b\u200e\u200f\u2060\ufeff\p{Variation_Selector}]/gu;
const JOINERS = /[\u200c\u200d]/g;
const HIDDEN = /(?![\u200c\u200d])\p{Default_Ignorable_Code_Point}/gu;
const VISIBLE = /[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]/u;
/** The shaper turns text in these families round by itself. */
const RIGHT_TO_LEFT = ['arabic', 'hebrew'];

const graphemesOf = (text: string): string[] => Array.from(segmenter.segment(text), ({ segment }) => segment);

/** What no font draws is printed by its code points, so that no name is ever blank. */
function spelled(text: string): string {
  const hex = (character: string): string => (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return [...text].map((character) => `[U+${hex(character).padStart(4, '0')}]`).join('');
}

function cleaned(text: string): string {
  if (!VISIBLE.test(text)) return spelled(text);
  return text
    .normalize()
    .replace(HINTS, '')
    .replace(HIDDEN, spelled)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** The text that makes the shaper draw a run properly. */
function forShaper({ text, face, level }: Run): string {
  if (RIGHT_TO_LEFT.includes(face.family) === (level % 2 === 1)) return text;
  const mirrored = (grapheme: string): string => bidi.getMirroredCharacter(grapheme) ?? grapheme;
  return graphemesOf(text).reverse().map(mirrored).join('');
}

/** Rule L2 of the Unicode bidirectional algorithm: from the highest level down, turn each stretch round. */
function inVisualOrder(runs: Run[]): Run[] {
  for (let level = Math.max(0, ...runs.map((run) => run.level)); level > 0; level--) {
    for (let start = 0; start < runs.length; start++) {
      let end = start;
      while (end < runs.length && runs[end].level >= level) end++;
      runs.splice(start, end - start, ...runs.slice(start, end).reverse());
      start = end;
    }
  }
  return runs;
}

/** Sets text in any mix of scripts and directions. PDFKit alone knows one font at a time, from left to right. */
export class Typesetter {
  private readonly fonts = new Fonts();
  private readonly registered = new Set<Face>();

  constructor(
    private readonly doc: PDFKit.PDFDocument,
    private readonly signal?: AbortSignal,
  ) {}

  /** Breaks text into lines, between words where it can. */
  async wrap(text: string, style: TextStyle, width: number): Promise<Line[]> {
    await pace(this.signal);
    const lines: Line[] = [];
    let current = '';
    let used = 0;
    const add = async (piece: string, pieceWidth: number): Promise<void> => {
      if (current && used + pieceWidth > width) {
        lines.push(await this.line(current.trimEnd(), style));
        [current, used] = ['', 0];
      }
      current += piece;
      used += pieceWidth;
    };
    const space = (await this.line(' ', style)).width;
    for (const word of cleaned(text).split(' ')) {
      const wordWidth = (await this.line(word, style)).width;
      if (wordWidth <= width) await add(word, wordWidth);
      else for (const grapheme of graphemesOf(word)) await add(grapheme, (await this.line(grapheme, style)).width);
      current += ' ';
      used += space;
    }
    return [...lines, await this.line(current.trimEnd(), style)];
  }

  draw({ runs }: Line, x: number, baseline: number, { size, colour = 'black' }: TextStyle): void {
    this.doc.fillColor(colour);
    for (const run of runs) {
      const width = this.widthOf(run, size);
      const write = (): unknown =>
        this.doc.text(forShaper(run), x, baseline, { lineBreak: false, baseline: 'alphabetic' });
      if (PLAIN.test(run.text) || RIGHT_TO_LEFT.includes(run.face.family)) write();
      else this.standingFor(run.text, size, write);
      x += width;
    }
  }

  /** Shaping reorders and merges letters. This keeps a name as it was typed, for searching and copying. */
  private standingFor(actual: string, size: number, write: () => void): void {
    // Readers place the text by the axes and the font in force where the span ends, when PDFKit has undone both.
    const { _font: font } = this.doc as unknown as { _font: { id: string } };
    const turned = (): PDFKit.PDFDocument => this.doc.save().transform(1, 0, 0, -1, 0, this.doc.page.height);
    turned().addContent(`/${font.id} ${size} Tf`).markContent('Span', { actual });
    turned();
    write();
    this.doc.restore().endMarkedContent().restore();
  }

  private async line(text: string, { size, bold }: TextStyle): Promise<Line> {
    const [base] = await this.fonts.load(bold ? 'bold' : 'regular');
    const runs = PLAIN.test(text) ? [{ text, face: base, level: 0 }] : await this.runsOf(text, base);
    let width = 0;
    for (const run of runs) {
      try {
        width += this.widthOf(run, size);
      } catch {
        // The shaper gives up on some rare clusters.
        Object.assign(run, { text: spelled(run.text), face: base, level: 0 });
        width += this.widthOf(run, size);
      }
    }
    return { runs: inVisualOrder(runs), width };
  }

  private async runsOf(text: string, base: Face): Promise<Run[]> {
    const { levels } = bidi.getEmbeddingLevels(text, 'ltr');
    const runs: Run[] = [];
    for (const { segment, index } of segmenter.segment(text)) {
      let drawn = segment;
      let face = await this.fonts.faceFor(drawn, base);
      if (!face) face = await this.fonts.faceFor((drawn = segment.replace(JOINERS, '')), base);
      const run = face ? { text: drawn, face, level: levels[index] } : { text: spelled(drawn), face: base, level: 0 };
      const last = runs.at(-1);
      if (last?.face === run.face && last.level === run.level) last.text += run.text;
      else runs.push(run);
    }
    return runs;
  }

  /** Also leaves the run's face selected. */
  private widthOf(run: Run, size: number): number {
    if (!this.registered.has(run.face)) {
      this.doc.registerFont(run.face.name, run.face.bytes());
      this.registered.add(run.face);
    }
    return this.doc.font(run.face.name, size).widthOfString(forShaper(run));
  }
}
