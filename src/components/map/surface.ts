import ScaleLine from 'ol/control/ScaleLine.js';
import { defaults as defaultInteractions } from 'ol/interaction/defaults.js';
import Layer from 'ol/layer/Layer.js';
import Map, { type FrameState } from 'ol/Map.js';
import View from 'ol/View.js';
import type { Box } from '../../geo/box.js';
import type { Frame } from '../results/outline.js';
import { Backdrop, OUTLINES_FROM } from './backdrop.js';
import { PlotPainter, type Scene } from './plot-painter.js';

export interface SurfaceListeners {
  pick: (index: number | null) => void;
  moved: () => void;
  basemapFailed: () => void;
}

/** Metres in a pixel. */
const CLOSEST_FIT = 1;
const AT_REST_MS = 150;

/** The OpenLayers map. It is loaded with the first map that is shown. */
export class Surface {
  readonly map: Map;
  readonly backdrop: Backdrop;
  private readonly view = new View({
    center: [0, 0],
    zoom: 1,
    maxZoom: 21,
    enableRotation: false,
    showFullExtent: true,
  });
  private readonly canvas = document.createElement('canvas');
  private readonly context = this.canvas.getContext('2d') as CanvasRenderingContext2D;
  private readonly painter = new PlotPainter(this.context);
  private readonly plotLayer = new Layer({ render: (state) => this.paint(state) });
  private scene?: Scene;
  private awaitedFit?: Box;

  constructor(target: HTMLElement, scaleTarget: HTMLElement, listeners: SurfaceListeners) {
    this.backdrop = new Backdrop(listeners.basemapFailed);
    this.canvas.className = 'plots';
    this.map = new Map({
      target,
      view: this.view,
      layers: [...this.backdrop.layers, this.plotLayer],
      controls: [new ScaleLine({ target: scaleTarget })],
      interactions: defaultInteractions({ onFocusOnly: false, keyboard: true }),
      keyboardEventTarget: target,
    });
    this.map.on('singleclick', ({ pixel }) => listeners.pick(this.painter.plotAt(pixel[0], pixel[1])));
    this.map.on('pointermove', ({ pixel, dragging }) => {
      if (!dragging) target.classList.toggle('on-plot', this.painter.plotAt(pixel[0], pixel[1]) !== null);
    });
    this.map.on('change:size', () => this.awaitedFit && this.fit(this.awaitedFit));
    let shown = '';
    let timer: ReturnType<typeof setTimeout> | undefined;
    // Not on `moveend`, which the first frame does not fire.
    this.map.on('postrender', ({ frameState }) => {
      const extent = String(frameState?.extent);
      if (extent === shown) return;
      shown = extent;
      target.classList.toggle('far', this.resolution >= OUTLINES_FROM);
      if (this.resolution >= OUTLINES_FROM) void this.backdrop.loadOutlines();
      clearTimeout(timer);
      timer = setTimeout(listeners.moved, AT_REST_MS);
    });
  }

  /** Web Mercator metres in a pixel. */
  get resolution(): number {
    return this.view.getResolution() ?? Infinity;
  }

  /** Null while the map has no size. */
  get frame(): Frame | null {
    const [width, height] = this.map.getSize() ?? [0, 0];
    return width > 0 && height > 0 ? { box: this.view.calculateExtent([width, height]) as Box, width, height } : null;
  }

  show(scene: Scene): void {
    if (scene.palette !== this.scene?.palette) this.backdrop.setPalette(scene.palette);
    this.scene = scene;
    this.plotLayer.changed();
  }

  fit(box: Box, padding = 24): void {
    if (!Number.isFinite(box[0])) return;
    this.awaitedFit = this.frame ? undefined : box;
    if (this.frame) this.view.fit(box, { padding: [padding, padding, padding, padding], minResolution: CLOSEST_FIT });
  }

  /** Moves to a box, unless it is in view and large enough to be seen. */
  reveal(box: Box): void {
    const { frame } = this;
    const size = Math.max(box[2] - box[0], box[3] - box[1]);
    const inView =
      frame && box[0] > frame.box[0] && box[1] > frame.box[1] && box[2] < frame.box[2] && box[3] < frame.box[3];
    if (inView && size / this.resolution > 48) return;
    const margin = Math.max(size, 400);
    this.fit([box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin], 0);
  }

  zoomBy(steps: number): void {
    const duration = matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 200;
    this.view.animate({ zoom: (this.view.getZoom() ?? 0) + steps, duration });
  }

  /** Moves by a few pixels, for placing a corner with the keyboard. */
  nudge(x: number, y: number): void {
    this.view.adjustCenter([x * this.resolution, y * this.resolution]);
  }

  private paint({ size: [width, height], extent, pixelRatio }: FrameState): HTMLElement {
    this.canvas.width = Math.round(width * pixelRatio);
    this.canvas.height = Math.round(height * pixelRatio);
    this.context.scale(pixelRatio, pixelRatio);
    if (this.scene && extent) this.painter.paint(this.scene, { box: extent as Box, width, height });
    return this.canvas;
  }
}
