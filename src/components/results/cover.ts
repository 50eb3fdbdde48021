import { css, html, type TemplateResult } from 'lit';
import type { RasterCache } from '../../raster/sources/cache.js';
import type { CheckRun } from '../../screening/result.js';
import type { LayerStack } from '../../screening/stack/types.js';
import type { Palette } from '../base/palette.js';
import type { Text } from '../text/text.js';
import { toDegrees, type Frame } from './outline.js';

export interface CoverSource {
  layers: LayerStack;
  run?: CheckRun;
  cache?: RasterCache;
}

/** What the layers say of each pixel of a frame. */
export interface Cover {
  frame: Frame;
  classes: Uint8Array;
  /** What could not be read. */
  warnings: string[];
}

/** The colour of each class that `renderLayers` gives. Land that is not forest has none. */
const CLASS_COLOURS = ['no-data', null, 'forest', 'loss', 'other-loss'] as const;

export async function readCover(
  frame: Frame,
  { layers, run, cache }: CoverSource,
  signal: AbortSignal,
): Promise<Cover> {
  const { renderLayers } = await import('../../screening/render.js');
  const { classes, unread } = await renderLayers(
    { bounds: toDegrees(frame.box), width: frame.width, height: frame.height, projection: 'mercator' },
    { layers, from: run?.from, to: run?.to, cache, signal },
  );
  return { frame, classes, warnings: unread.map(({ message }) => message) };
}

export function paintCover({ frame, classes }: Cover, palette: Palette, canvas: HTMLCanvasElement): HTMLCanvasElement {
  canvas.width = Math.max(frame.width, CLASS_COLOURS.length);
  canvas.height = frame.height;
  const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  // A canvas turns any CSS colour into bytes.
  CLASS_COLOURS.forEach((name, code) => {
    context.fillStyle = name ? palette[name] : 'transparent';
    context.fillRect(code, 0, 1, 1);
  });
  const colours = new Uint32Array(context.getImageData(0, 0, CLASS_COLOURS.length, 1).data.buffer);
  const image = new ImageData(frame.width, frame.height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let at = 0; at < pixels.length; at++) pixels[at] = colours[classes[at]];
  context.putImageData(image, 0, 0);
  return canvas;
}

export function coverKey(text: Text): TemplateResult[] {
  return (['forest', 'loss', 'other-loss', 'no-data'] as const).map(
    (name) => html`<li><i class="patch" .style=${`background: var(--_${name})`}></i>${text.say(`cover.${name}`)}</li>`,
  );
}

export const coverKeyStyles = css`
  .key {
    display: flex;
    flex-wrap: wrap;
    gap: 0.15em 0.9em;
    font-size: 0.86em;
  }
  .key li {
    display: flex;
    align-items: center;
    gap: 0.4em;
  }
  .patch {
    flex: none;
    width: 0.95em;
    height: 0.95em;
    border-radius: 2px;
    forced-color-adjust: none;
  }
`;

export function creditsOf(stack: LayerStack | undefined): string[] {
  const drawn = stack?.layers.filter(({ role }) => role === 'forest' || role === 'loss') ?? [];
  return [...new Set(drawn.flatMap(({ credit }) => (credit ? [credit] : [])))];
}
