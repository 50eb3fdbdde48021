// The names that publishers give to tiles of whole degrees.
import { PlotproofError } from '../core/errors.js';
import type { Box } from '../geo/box.js';

/**
 * A placeholder names a coordinate and shows its form: `{lat:00N}` gives 05S, `{lon:E000}` gives W070, `{lon:E0}` gives
 * W70 and `{lat:0}` gives -5. `lat` and `lon` are the naming corner; `west`, `south`, `east` and `north` are the edges.
 */
const PLACEHOLDER = /\{([^{}]*)\}/g;
const FORM = /^(lat|lon|west|south|east|north):([NE]?)(0+)([NE]?)$/;

export function hasPlaceholders(template: string): boolean {
  return template.search(PLACEHOLDER) >= 0;
}

/** The name of the tile with these bounds. */
export function tileName(template: string, [west, south, east, north]: Box, corner: 'nw' | 'sw'): string {
  const degrees: Record<string, number> = { west, south, east, north, lon: west, lat: corner === 'nw' ? north : south };
  return template.replace(PLACEHOLDER, (whole, inner: string) => {
    const [, name, before, zeros, after] = FORM.exec(inner) ?? [];
    if (!name) {
      throw new PlotproofError(
        'invalid_option',
        `${whole} in "${template}" is not a tile placeholder; expected one like {lat:00N} or {lon:E000}`,
      );
    }
    const value = degrees[name];
    const letter = (['lon', 'west', 'east'].includes(name) ? 'EW' : 'NS')[value < 0 ? 1 : 0];
    const digits = String(Math.abs(value)).padStart(zeros.length, '0');
    return before ? letter + digits : after ? digits + letter : (value < 0 ? '-' : '') + digits;
  });
}

/** The bounds of every tile that one of the boxes (a flat list) comes within `margin` of, from the north-west. */
export function tileBounds(boxes: ArrayLike<number>, size: number, margin: number): Box[] {
  const across = Math.round(360 / size);
  const found = new Set<number>();
  for (let at = 0; at < boxes.length; at += 4) {
    const lastRow = Math.floor(Math.min(boxes[at + 3] + margin, 89.999) / size);
    const lastColumn = Math.floor((boxes[at + 2] + margin + 180) / size);
    for (let row = Math.floor(Math.max(boxes[at + 1] - margin, -90) / size); row <= lastRow; row++) {
      for (let column = Math.floor((boxes[at] - margin + 180) / size); column <= lastColumn; column++) {
        found.add((across - row) * across + (((column % across) + across) % across));
      }
    }
  }
  return [...found]
    .sort((a, b) => a - b)
    .map((index) => {
      const west = (index % across) * size - 180;
      const south = (across - Math.floor(index / across)) * size;
      return [west, south, west + size, south + size];
    });
}
