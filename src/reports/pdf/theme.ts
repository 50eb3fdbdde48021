import type { CheckProperties } from '../../screening/result.js';
import { outcomeOf, type Outcome } from '../pack/concerns.js';
import type { TextStyle } from './typesetter.js';

export const INK = '#1b2620';
export const MUTED = '#5a675f';
export const RULE = '#d5dcd7';
export const PANEL = '#f3f6f4';
export const BRAND = '#14532d';
export const AMBER = { ink: '#7a4300', fill: '#fdf0d5' };

export const BODY: TextStyle = { size: 9.5, colour: INK };
export const SMALL: TextStyle = { size: 8.5, colour: INK };
export const CAPTION: TextStyle = { size: 7.5, colour: MUTED };

export interface ResultStyle {
  label: string;
  colour: string;
  tint: string;
  /** Each result has a shape of its own, so that none is told by colour alone. */
  shape: 'triangle' | 'diamond' | 'square' | 'circle';
}

/** From the most to the least serious. */
export const RESULTS = {
  critical: { label: 'Critical', colour: '#b42318', tint: '#fdecea', shape: 'triangle' },
  'non-critical': { label: 'Non-critical', colour: '#b26200', tint: '#fdf3e1', shape: 'diamond' },
  unassessed: { label: 'Not assessed', colour: '#59636e', tint: '#eef0f2', shape: 'square' },
  'no deforestation': { label: 'No deforestation', colour: '#1f7a4a', tint: '#e8f4ec', shape: 'circle' },
} satisfies Record<Outcome, ResultStyle>;

export const resultOf = (properties: CheckProperties): ResultStyle => RESULTS[outcomeOf(properties)];

export function drawMarker(
  doc: PDFKit.PDFDocument,
  { shape, colour }: ResultStyle,
  x: number,
  y: number,
  size = 3,
): void {
  const reach = size * 1.3;
  if (shape === 'circle') doc.circle(x, y, size);
  else if (shape === 'square') doc.rect(x - size, y - size, 2 * size, 2 * size);
  else if (shape === 'diamond') doc.polygon([x, y - reach], [x + reach, y], [x, y + reach], [x - reach, y]);
  else doc.polygon([x, y - reach], [x + reach, y + size], [x - reach, y + size]);
  doc.lineWidth(0.4).fillAndStroke(colour, 'white');
}
