import ImageLayer from 'ol/layer/Image.js';
import TileLayer from 'ol/layer/Tile.js';
import VectorLayer from 'ol/layer/Vector.js';
import ImageSource from 'ol/source/Image.js';
import ImageTile from 'ol/source/ImageTile.js';
import VectorSource from 'ol/source/Vector.js';
import { Fill, Stroke, Style, Text } from 'ol/style.js';
import type { Palette } from '../base/palette.js';
import type { Frame } from '../results/outline.js';

/** Closer than this many metres a pixel the outlines are too coarse, and would put coastal plots in the sea. */
export const OUTLINES_FROM = 150;

/** What lies under the plots: country outlines, a basemap if one is chosen, and one picture of the view. */
export class Backdrop {
  private readonly countries = new VectorLayer({
    source: new VectorSource(),
    minResolution: OUTLINES_FROM,
    declutter: true,
  });
  private readonly tiles = new TileLayer<ImageTile>();
  private readonly picture = new ImageLayer();
  private basemap = '';
  private outlinesAsked = false;

  readonly layers = [this.countries, this.tiles, this.picture];

  constructor(private readonly onBasemapError: () => void) {}

  async loadOutlines(): Promise<void> {
    if (this.outlinesAsked) return;
    this.outlinesAsked = true;
    try {
      const { countryOutlines } = await import('./countries.js');
      this.countries.getSource()?.addFeatures(await countryOutlines());
    } catch {
      // The plots are drawn all the same, and the next move tries again.
      this.outlinesAsked = false;
    }
  }

  setPalette(palette: Palette): void {
    const label = new Text({ font: '12px sans-serif', fill: new Fill({ color: palette.muted }) });
    const style = new Style({
      fill: new Fill({ color: palette.land }),
      stroke: new Stroke({ color: palette.muted, width: 0.5 }),
      text: label,
    });
    this.countries.setStyle((feature) => {
      label.setText(feature.get('name') as string);
      return style;
    });
  }

  /** An empty template turns the basemap off. */
  setBasemap(url: string): void {
    if (url === this.basemap) return;
    this.basemap = url;
    const source = url ? new ImageTile({ url, maxZoom: 19, crossOrigin: 'anonymous' }) : null;
    source?.on('tileloaderror', this.onBasemapError);
    this.tiles.setSource(source);
    this.picture.setOpacity(url ? 0.65 : 1);
  }

  setPicture(picture: { image: HTMLCanvasElement | ImageBitmap; frame: Frame } | null): void {
    if (!picture) return this.picture.setSource(null);
    const {
      image,
      frame: { box },
    } = picture;
    // Left unsaid, these are taken to be the screen's, and the picture would not lie under the plots.
    const resolution = [(box[2] - box[0]) / image.width, (box[3] - box[1]) / image.height];
    const placed = { image, extent: box, resolution, pixelRatio: 1 };
    this.picture.setSource(new ImageSource({ loader: () => Promise.resolve(placed), interpolate: false }));
  }
}
