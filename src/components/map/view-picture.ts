import type { ReactiveControllerHost } from 'lit';
import { Job } from '../base/job.js';
import type { Palette } from '../base/palette.js';
import { paintCover, readCover, type Cover, type CoverSource } from '../results/cover.js';
import { nearestCopy, toDegrees, type Frame } from '../results/outline.js';
import type { Surface } from './surface.js';

/** Draws a view: `bounds` are west, south, east and north in degrees, and the picture is in web Mercator. */
export type PictureSource = (
  view: { bounds: [number, number, number, number]; width: number; height: number },
  signal: AbortSignal,
) => Promise<Blob | null>;

/** Public maps have no overviews, so a wider view than this, in metres, would fetch a large part of them. */
const WIDEST_VIEW = 60_000;
const MOST_PIXELS = 700_000;

/** The same view in the one world that rasters know, with few enough pixels to be quick. */
function toRead({ box, width, height }: Frame): Frame {
  const shift = nearestCopy((box[0] + box[2]) / 2, 0) - (box[0] + box[2]) / 2;
  const scale = Math.min(1, Math.sqrt(MOST_PIXELS / (width * height)));
  const size = { width: Math.ceil(width * scale), height: Math.ceil(height * scale) };
  return { box: [box[0] + shift, box[1], box[2] + shift, box[3]], ...size };
}

/** Keeps one picture of the map's view under the plots: forest and loss, or the host's own. */
export class ViewPicture {
  readonly job: Job;
  tooFar = false;
  private shown?: { cover: Cover; frame: Frame };

  constructor(host: ReactiveControllerHost, onError: (error: unknown) => void) {
    this.job = new Job(host, onError);
  }

  get warning(): string | undefined {
    return this.shown?.cover.warnings[0];
  }

  async refresh(surface: Surface, source: CoverSource | PictureSource | null, palette: () => Palette): Promise<void> {
    const { frame, backdrop } = surface;
    this.job.cancel();
    this.tooFar = Boolean(source && frame && Math.max(frame.width, frame.height) * surface.resolution > WIDEST_VIEW);
    if (!source || !frame || this.tooFar) return this.clear(surface);
    const read = toRead(frame);
    await this.job.start(async ({ signal }) => {
      if (typeof source === 'function') {
        const file = await source({ bounds: toDegrees(read.box), width: read.width, height: read.height }, signal);
        const image = file && (await createImageBitmap(file));
        signal.throwIfAborted();
        this.shown = undefined;
        backdrop.setPicture(image && { image, frame });
      } else {
        const cover = await readCover(read, source, signal);
        signal.throwIfAborted();
        this.shown = { cover, frame };
        this.repaint(surface, palette());
      }
    });
    if (this.job.error) this.clear(surface);
  }

  repaint({ backdrop }: Surface, palette: Palette): void {
    if (!this.shown) return;
    const { cover, frame } = this.shown;
    backdrop.setPicture({ image: paintCover(cover, palette, document.createElement('canvas')), frame });
  }

  clear({ backdrop }: Surface): void {
    this.shown = undefined;
    backdrop.setPicture(null);
  }
}
