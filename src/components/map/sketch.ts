import type { Geometry } from 'geojson';
import Feature from 'ol/Feature.js';
import GeoJSON from 'ol/format/GeoJSON.js';
import Polygon from 'ol/geom/Polygon.js';
import Draw from 'ol/interaction/Draw.js';
import Modify from 'ol/interaction/Modify.js';
import VectorLayer from 'ol/layer/Vector.js';
import type Map from 'ol/Map.js';
import VectorSource from 'ol/source/Vector.js';
import { Circle, Fill, Stroke, Style } from 'ol/style.js';
import MultiPoint from 'ol/geom/MultiPoint.js';
import { nearestTurn } from '../../geo/turn.js';
import { forEachPosition, mapPositions } from '../../geo/walk.js';
import type { Palette } from '../base/palette.js';

const format = new GeoJSON({ featureProjection: 'EPSG:3857' });
/** A millimetre: enough to take out the noise of projecting there and back. */
const DECIMALS = 8;

function sketchStyle({ text, surface }: Palette): Style[] {
  const stroke = new Stroke({ color: text, width: 2 });
  const corners = new Style({
    image: new Circle({ radius: 5, fill: new Fill({ color: surface }), stroke }),
    geometry(feature) {
      const positions: number[][] = [];
      const geometry = new GeoJSON().writeGeometryObject((feature as Feature).getGeometry() as Polygon);
      forEachPosition(geometry, (position) => positions.push(position));
      return new MultiPoint(positions);
    },
  });
  return [new Style({ stroke, fill: new Fill({ color: 'rgba(255, 255, 255, 0.35)' }) }), corners];
}

/** An outline that is being drawn or changed, with a pointer or with the keyboard. */
export class Sketch {
  private readonly source = new VectorSource();
  private readonly layer: VectorLayer;
  private readonly modify = new Modify({ source: this.source });
  private readonly draw: Draw;
  private typed: number[][] = [];

  constructor(
    private readonly map: Map,
    start: Geometry | null,
    palette: Palette,
    private readonly onChange: () => void,
  ) {
    const style = sketchStyle(palette);
    this.layer = new VectorLayer({ source: this.source, style });
    this.draw = new Draw({ source: this.source, type: 'Polygon', style });
    this.draw.on('drawstart', () => this.source.clear());
    // Later, or the click that ends the drawing would also zoom the map.
    this.draw.on('drawend', () => setTimeout(() => this.draw.setActive(false)));
    this.source.on('change', onChange);
    if (start) this.source.addFeature(new Feature(format.readGeometry(start) ?? undefined));
    this.draw.setActive(!start);
    map.addLayer(this.layer);
    map.addInteraction(this.modify);
    map.addInteraction(this.draw);
  }

  /** Null until there is a whole outline. */
  get geometry(): Geometry | null {
    const drawn = this.source.getFeatures()[0]?.getGeometry();
    if (!drawn || (this.typed.length > 0 && this.typed.length < 3)) return null;
    const round = (value: number): number => Number(value.toFixed(DECIMALS));
    return mapPositions(format.writeGeometryObject(drawn), ([x, y]) => [round(nearestTurn(x, 0)), round(y)]);
  }

  /** Adds the middle of the map as the next corner. The first one starts a new outline. */
  addCorner(): void {
    this.draw.setActive(false);
    this.typed.push(this.map.getView().getCenter() as number[]);
    this.source.clear();
    this.source.addFeature(new Feature(new Polygon([[...this.typed, this.typed[0]]])));
  }

  restart(): void {
    this.typed = [];
    this.source.clear();
    this.draw.abortDrawing();
    this.draw.setActive(true);
    this.onChange();
  }

  end(): void {
    this.map.removeInteraction(this.draw);
    this.map.removeInteraction(this.modify);
    this.map.removeLayer(this.layer);
  }
}
