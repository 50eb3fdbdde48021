import type { Geometry, Position } from 'geojson';
import { metresPerDegree } from '../../geo/area.js';
import { emptyBox, extendBoxOnGlobe, padBox, type Box } from '../../geo/box.js';
import { nearestTurn } from '../../geo/turn.js';
import { forEachPosition, pointsOf, polygonsOf } from '../../geo/walk.js';
import type { CheckFeature } from '../../screening/result.js';
import { isWellFormed } from '../tables/well-formed.js';
import type { Rectangle, Sheet } from './sheet.js';
import { CAPTION, INK, MUTED } from './theme.js';
import { figure } from './wording.js';

/** The radius in metres of the circle that stands for each of a plot's points. */
function pointRadius({ properties }: CheckFeature, geometry: Geometry): number {
  const count = pointsOf(geometry).length;
  if (count === 0) return 0;
  const hectares = polygonsOf(geometry).length > 0 ? 4 : (properties.area ?? 4) / count;
  return Math.sqrt((hectares * 10_000) / Math.PI);
}

/** Null for a plot that is nowhere on the globe. */
export function boundsOf(feature: CheckFeature): Box | null {
  const { geometry } = feature;
  if (!isWellFormed(geometry)) return null;
  const box = emptyBox();
  forEachPosition(geometry, ([x, y]) => extendBoxOnGlobe(box, x, y));
  const [west, south, east, north] = box;
  if (!(south >= -90 && north <= 90 && west >= -360 && east <= 360 && west <= east)) return null;
  const [dx, dy] = metresPerDegree(Math.min(85, Math.abs(south))).map(
    (metres) => pointRadius(feature, geometry) / metres,
  );
  return padBox(box, dx, dy);
}

export const centreOf = ([west, south, east, north]: Box): Position => [(west + east) / 2, (south + north) / 2];

/** The largest of 1, 2, 5, 10, 20 and so on that is at most `limit`. */
function roundStep(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((step) => step * power <= limit) ?? 1);
}

/** A piece of the earth in a box on the page, true to scale at its middle latitude. */
export class View {
  readonly bounds: Box;
  /** Metres on the ground in a point on the page. */
  readonly resolution: number;
  private readonly centre: Position;
  private readonly scale: [number, number];

  /** Shows `subject` with room around it, and at least `leastMetres` from top to bottom. */
  constructor(
    readonly box: Rectangle,
    subject: Box,
    zoomOut: number,
    leastMetres: number,
  ) {
    const [x, y] = (this.centre = centreOf(subject));
    const [across, up] = metresPerDegree(Math.min(80, Math.abs(y)));
    const fit = Math.max(
      ((subject[2] - subject[0]) * across) / box.width,
      ((subject[3] - subject[1]) * up) / box.height,
    );
    this.resolution = Math.max(fit * zoomOut, leastMetres / box.height);
    this.scale = [across / this.resolution, up / this.resolution];
    const [dx, dy] = [box.width / 2 / this.scale[0], box.height / 2 / this.scale[1]];
    this.bounds = [x - dx, y - dy, x + dx, y + dy];
  }

  toPage([x, y]: Position): [number, number] {
    const { box, centre, scale } = this;
    return [box.x + box.width / 2 + (x - centre[0]) * scale[0], box.y + box.height / 2 - (y - centre[1]) * scale[1]];
  }

  /** As `toPage`, on whichever turn of the globe is in view. */
  place([x, y]: Position): [number, number] {
    return this.toPage([nearestTurn(x, this.centre[0]), y]);
  }

  /** Starts a clip to the box, which `doc.restore()` ends. */
  clip(doc: PDFKit.PDFDocument, background: string): void {
    const { x, y, width, height } = this.box;
    doc.save().rect(x, y, width, height).clip().rect(x, y, width, height).fill(background);
  }

  /** Adds a ring to the current path, without the vertices that would not show. */
  traceRing(doc: PDFKit.PDFDocument, points: [number, number][]): void {
    let last = points[0];
    doc.moveTo(...last);
    for (const point of points) {
      if (Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) > 0.3) doc.lineTo(...(last = point));
    }
    doc.closePath();
  }

  tracePlot(doc: PDFKit.PDFDocument, feature: CheckFeature): void {
    const geometry = feature.geometry as Geometry;
    for (const ring of polygonsOf(geometry).flat())
      this.traceRing(
        doc,
        ring.map((position) => this.place(position)),
      );
    const radius = pointRadius(feature, geometry) / this.resolution;
    for (const point of pointsOf(geometry)) doc.circle(...this.place(point), radius);
  }

  /** Lines of longitude and latitude, labelled along the top and the left. */
  async drawGraticule(sheet: Sheet): Promise<void> {
    const { box, bounds } = this;
    const step = roundStep((bounds[3] - bounds[1]) / 2.2);
    const label = (degrees: number, sides: string): string =>
      `${Number(Math.abs(degrees).toFixed(6))}°${degrees === 0 ? '' : ` ${sides[degrees < 0 ? 1 : 0]}`}`;
    const style = { ...CAPTION, size: 6.5 };
    for (let line = Math.ceil(bounds[0] / step); line * step < bounds[2]; line++) {
      const [x] = this.toPage([line * step, 0]);
      sheet.doc
        .moveTo(x, box.y)
        .lineTo(x, box.y + box.height)
        .lineWidth(0.25)
        .stroke('#b9c6c4');
      const place = { x: x + 2, y: box.y + 2, width: 60 };
      if (x < box.x + box.width - 36) await sheet.put(label(nearestTurn(line * step, 0), 'EW'), style, place);
    }
    for (let line = Math.ceil(Math.max(-90, bounds[1]) / step); line * step < Math.min(90, bounds[3]); line++) {
      const [, y] = this.toPage([0, line * step]);
      sheet.doc
        .moveTo(box.x, y)
        .lineTo(box.x + box.width, y)
        .lineWidth(0.25)
        .stroke('#b9c6c4');
      if (y > box.y + 22 && y < box.y + box.height - 28)
        await sheet.put(label(line * step, 'NS'), style, { x: box.x + 3, y: y - 10, width: 60 });
    }
  }

  drawBorder(doc: PDFKit.PDFDocument): void {
    doc.rect(this.box.x, this.box.y, this.box.width, this.box.height).lineWidth(0.5).stroke(MUTED);
  }

  async drawScaleBar(sheet: Sheet): Promise<void> {
    const metres = roundStep(this.resolution * 90);
    const length = metres / this.resolution;
    const [x, y] = [this.box.x + 12, this.box.y + this.box.height - 12];
    sheet.doc.rect(x - 5, y - 14, length + 10, 19).fill('white');
    sheet.doc
      .moveTo(x, y - 4)
      .lineTo(x, y)
      .lineTo(x + length, y)
      .lineTo(x + length, y - 4)
      .lineWidth(0.8)
      .stroke(INK);
    const text = metres < 1000 ? `${metres} m` : `${figure(metres / 1000)} km`;
    await sheet.put(text, { size: 7, colour: INK }, { x: x - 10, y: y - 12, width: length + 20, align: 'centre' });
  }
}
