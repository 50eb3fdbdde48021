import type { Geometry } from 'geojson';
import { isModelled } from '../../screening/analyses/modelled.js';
import type { ShedFeature } from '../../screening/analyses/sheds/types.js';
import type { Palette } from '../base/palette.js';
import { OUTCOMES, SYMBOLS, type Outcome } from '../results/outcome.js';
import { mercatorX, mercatorY, nearestCopy, ringsOf, trace, type Frame } from '../results/outline.js';
import type { PlotIndex } from './plot-index.js';

export interface Scene {
  index: PlotIndex;
  sheds: readonly ShedFeature[];
  selected: number | null;
  filter: Outcome | null;
  palette: Palette;
}

/** A plot on the screen: its middle and its longer side, in pixels. */
interface Mark {
  index: number;
  x: number;
  y: number;
  size: number;
}

/** A smaller plot is only a symbol. Each cell of this side shows one symbol, that of its most pressing plot. */
const CELL = 11;
const MOST_OUTLINES = 2000;
const COLOURS = ['critical', 'non-critical', 'unassessed', 'muted', 'clear'] as const;

/**
 * Draws plots straight from the index. Making a map feature of each of 100,000 plots, and drawing those that share a
 * pixel, would freeze the page.
 */
export class PlotPainter {
  private readonly symbols = OUTCOMES.map((outcome) => new Path2D(SYMBOLS[outcome]));
  private marks: Mark[] = [];
  private drawn?: { scene: Scene; frame: Frame };

  constructor(private readonly context: CanvasRenderingContext2D) {}

  paint(scene: Scene, frame: Frame): void {
    const { context } = this;
    const { outcomes } = scene.index;
    this.drawn = { scene, frame };
    this.marks = this.place(scene, frame).sort((a, b) => outcomes[b.index] - outcomes[a.index]);
    context.lineJoin = 'round';
    for (const shed of scene.sheds) this.paintShed(shed, scene.palette, frame);
    const large = this.marks.filter(({ size }) => size > CELL);
    if (large.length <= MOST_OUTLINES) for (const mark of large) this.paintOutline(mark, scene, frame);
    for (const mark of this.marks) this.paintSymbol(mark, scene);
    const selected = this.marks.find(({ index }) => index === scene.selected);
    if (selected) this.paintSelection(selected, scene, frame);
  }

  /** The plot drawn at a pixel: the nearest symbol, else the smallest outline around it. */
  plotAt(x: number, y: number): number | null {
    if (!this.drawn) return null;
    const { scene, frame } = this.drawn;
    const distance = (mark: Mark): number => Math.hypot(mark.x - x, mark.y - y);
    const [nearest] = this.marks.filter((mark) => distance(mark) < CELL).sort((a, b) => distance(a) - distance(b));
    if (nearest) return nearest.index;
    const { a: ratio } = this.context.getTransform();
    const [around] = this.marks
      .filter((mark) => distance(mark) < mark.size)
      .filter((mark) => this.context.isPointInPath(this.outline(mark, scene, frame), x * ratio, y * ratio, 'evenodd'))
      .sort((a, b) => a.size - b.size);
    return around?.index ?? null;
  }

  private place({ index: { boxes, outcomes }, filter, selected }: Scene, { box, width, height }: Frame): Mark[] {
    const scale = width / (box[2] - box[0]);
    const middle = (box[0] + box[2]) / 2;
    const wanted = filter ? OUTCOMES.indexOf(filter) : -1;
    // Cells are fixed to the world, or symbols would flicker as the map moves.
    const [shiftX, shiftY] = [box[0] * scale, -box[3] * scale].map((edge) => (edge % CELL) + 3 * CELL);
    const columns = Math.ceil(width / CELL) + 6;
    const cells = new Array<Mark | undefined>(columns * (Math.ceil(height / CELL) + 6));
    const marks: Mark[] = [];
    for (let index = 0, at = 0; index < outcomes.length; index++, at += 4) {
      if (wanted >= 0 && outcomes[index] !== wanted && index !== selected) continue;
      const size = Math.max(boxes[at + 2] - boxes[at], boxes[at + 3] - boxes[at + 1]) * scale;
      const reach = size / 2 + CELL;
      const y = (box[3] - (boxes[at + 1] + boxes[at + 3]) / 2) * scale;
      if (!(y > -reach && y < height + reach)) continue;
      const x = (nearestCopy((boxes[at] + boxes[at + 2]) / 2, middle) - box[0]) * scale;
      if (x <= -reach || x >= width + reach) continue;
      if (size > CELL || index === selected) {
        marks.push({ index, x, y, size });
        continue;
      }
      const cell = Math.floor((y + shiftY) / CELL) * columns + Math.floor((x + shiftX) / CELL);
      const rival = cells[cell];
      if (!rival || outcomes[index] < outcomes[rival.index]) cells[cell] = { index, x, y, size };
    }
    return marks.concat(cells.filter((mark) => mark !== undefined));
  }

  private outline({ index }: Mark, scene: Scene, frame: Frame): Path2D {
    const { geometry, properties } = scene.index.plots[index];
    const path = new Path2D();
    trace(ringsOf(geometry as Geometry, properties.area), frame, path);
    return path;
  }

  private paintOutline(mark: Mark, scene: Scene, frame: Frame): void {
    const { context } = this;
    const path = this.outline(mark, scene, frame);
    context.fillStyle = context.strokeStyle = scene.palette[COLOURS[scene.index.outcomes[mark.index]]];
    context.globalAlpha = 0.08;
    context.fill(path, 'evenodd');
    context.globalAlpha = 1;
    context.lineWidth = mark.size > 3 * CELL ? 2 : 1.2;
    context.setLineDash(isModelled(scene.index.plots[mark.index].properties) ? [4, 3] : []);
    context.stroke(path);
    context.setLineDash([]);
  }

  private paintSymbol({ index, x, y }: Mark, { index: { outcomes }, palette }: Scene): void {
    const { context } = this;
    const symbol = this.symbols[outcomes[index]];
    context.translate(x, y);
    context.fillStyle = palette[COLOURS[outcomes[index]]];
    context.strokeStyle = palette.surface;
    context.lineWidth = 2;
    context.stroke(symbol);
    context.fill(symbol);
    context.translate(-x, -y);
  }

  private paintSelection(mark: Mark, scene: Scene, frame: Frame): void {
    const path = mark.size > 2 * CELL ? this.outline(mark, scene, frame) : new Path2D();
    if (mark.size <= 2 * CELL) path.arc(mark.x, mark.y, 1.3 * CELL, 0, 2 * Math.PI);
    this.strokeWithHalo(path, 2.5, scene.palette);
  }

  private paintShed({ geometry, properties }: ShedFeature, palette: Palette, frame: Frame): void {
    const path = new Path2D();
    if (geometry) trace(ringsOf(geometry), frame, path);
    if (properties.facility_position) {
      const { box, width } = frame;
      const scale = width / (box[2] - box[0]);
      const x = (nearestCopy(mercatorX(properties.facility_position[0]), box[0] / 2 + box[2] / 2) - box[0]) * scale;
      const y = (box[3] - mercatorY(properties.facility_position[1])) * scale;
      path.addPath(new Path2D(`M${x - 8} ${y + 7}v-10l5 3v-3l5 3v-8h6v15z`));
    }
    this.strokeWithHalo(path, 1.2, palette);
  }

  private strokeWithHalo(path: Path2D, width: number, palette: Palette): void {
    const { context } = this;
    context.strokeStyle = palette.surface;
    context.lineWidth = 2.2 * width;
    context.stroke(path);
    context.strokeStyle = palette.text;
    context.lineWidth = width;
    context.stroke(path);
  }
}
