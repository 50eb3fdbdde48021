import PDFDocument from 'pdfkit';
import { AMBER, BODY, BRAND, CAPTION, INK, RULE } from './theme.js';
import { Typesetter, type Line, type TextStyle } from './typesetter.js';

// A4, in points.
const PAGE_WIDTH = 595.28;
const PAGE_HEIGHT = 841.89;
export const LEFT = 48;
export const WIDTH = PAGE_WIDTH - 2 * LEFT;
const TOP = 76;
const BOTTOM = PAGE_HEIGHT - 58;
export const LEADING = 1.45;

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Place {
  x: number;
  y: number;
  width: number;
  align?: 'left' | 'centre' | 'right';
}

/** What every page says. */
export interface Furniture {
  title: string;
  footer: string;
  warning?: string;
}

/** A document that is written from the top down, and turns its own pages. */
export class Sheet {
  readonly doc: PDFKit.PDFDocument;
  readonly type: Typesetter;
  /** Where the next block goes. */
  y = TOP;
  private pageNumber = 0;

  constructor(
    private readonly furniture: Furniture,
    signal?: AbortSignal,
  ) {
    this.doc = new PDFDocument({
      size: 'A4',
      margin: 0,
      autoFirstPage: false,
      // No standard font: they cannot draw most names, and a browser would have to load their metrics.
      font: '',
      lang: 'en-GB',
      pdfVersion: '1.7',
      displayTitle: true,
      info: { Title: furniture.title, Creator: `Plotproof ${PLOTPROOF_VERSION}` },
    });
    this.type = new Typesetter(this.doc, signal);
  }

  async newPage(): Promise<void> {
    const { title, footer, warning } = this.furniture;
    this.doc.addPage();
    this.doc.rect(0, 0, PAGE_WIDTH, warning ? 20 : 5).fill(warning ? AMBER.fill : BRAND);
    const across = { x: LEFT, width: WIDTH };
    if (warning)
      await this.put(warning, { size: 8, bold: true, colour: AMBER.ink }, { ...across, y: 4, align: 'centre' });
    await this.put('Plotproof', { size: 11, bold: true, colour: BRAND }, { ...across, y: 33 });
    await this.put(title, { ...CAPTION, size: 8 }, { ...across, y: 36, align: 'right' });
    this.rule(55);
    this.rule(BOTTOM + 14);
    await this.put(footer, CAPTION, { ...across, y: BOTTOM + 20 });
    await this.put(`Page ${++this.pageNumber}`, CAPTION, { ...across, y: BOTTOM + 20, align: 'right' });
    this.y = TOP;
  }

  /** The height that is left on this page. */
  get room(): number {
    return BOTTOM - this.y;
  }

  /** Turns the page unless this much fits. */
  async need(height: number): Promise<void> {
    if (height > this.room) await this.newPage();
  }

  rule(y: number, x = LEFT, width = WIDTH): void {
    this.doc
      .moveTo(x, y)
      .lineTo(x + width, y)
      .lineWidth(0.5)
      .stroke(RULE);
  }

  /** Draws lines at a fixed place and returns their height. */
  putLines(lines: Line[], style: TextStyle, { x, y, width, align = 'left' }: Place): number {
    lines.forEach((line, index) => {
      const indent = { left: 0, centre: 0.5, right: 1 }[align] * (width - line.width);
      this.type.draw(line, x + indent, y + style.size * (index * LEADING + 1.08), style);
    });
    return lines.length * style.size * LEADING;
  }

  async put(text: string, style: TextStyle, place: Place): Promise<number> {
    return this.putLines(await this.type.wrap(text, style, place.width), style, place);
  }

  async paragraph(text: string, style = BODY, after = 7): Promise<void> {
    for (const line of await this.type.wrap(text, style, WIDTH)) {
      await this.need(style.size * LEADING);
      this.y += this.putLines([line], style, { x: LEFT, y: this.y, width: WIDTH });
    }
    this.y += after;
  }

  /** Starts a section, on a new page unless there is `room` for its beginning. */
  async section(title: string, room = 160): Promise<void> {
    if (this.y > TOP) this.y += 14;
    await this.need(room);
    this.doc.outline.addItem(title);
    await this.paragraph(title, { size: 16, bold: true, colour: BRAND }, 5);
  }

  async heading(title: string): Promise<void> {
    this.y += 6;
    await this.need(75);
    await this.paragraph(title, { size: 10.5, bold: true, colour: INK }, 4);
  }

  /** A tinted block with a bar down its side. */
  async callout(title: string, text: string, { ink, fill }: { ink: string; fill: string }): Promise<void> {
    const place = { x: LEFT + 14, width: WIDTH - 26 };
    const titleStyle = { size: 10, bold: true, colour: ink };
    const titleLines = await this.type.wrap(title, titleStyle, place.width);
    const lines = await this.type.wrap(text, BODY, place.width);
    const height = (titleLines.length * titleStyle.size + lines.length * BODY.size) * LEADING + 17;
    await this.need(height);
    this.doc.rect(LEFT, this.y, WIDTH, height).fill(fill).rect(LEFT, this.y, 3, height).fill(ink);
    const titleHeight = this.putLines(titleLines, titleStyle, { ...place, y: this.y + 8 });
    this.putLines(lines, BODY, { ...place, y: this.y + 9 + titleHeight });
    this.y += height + 12;
  }
}
