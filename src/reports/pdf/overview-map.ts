import outlines from '../../../generated/report-outlines.txt?raw';
import { pace } from '../../core/run.js';
import { emptyBox, extendBox, type Box } from '../../geo/box.js';
import type { CheckFeature } from '../../screening/result.js';
import type { Painter } from './painter.js';
import { drawLayers } from './picture.js';
import type { Rectangle, Sheet } from './sheet.js';
import { BRAND, drawMarker, resultOf, RESULTS } from './theme.js';
import { boundsOf, centreOf, View } from './view.js';

const SEA = '#e3eef3';
const LAND = '#f7f6f0';
/** Closer than this, in metres a point, the outlines are too coarse to say what is land. */
const COAST_RESOLUTION = 400;
/** Farther than this, drawing the layers would fetch much more than the screening did. */
const LAYERS_RESOLUTION = 80;
const INSET = { width: 104, height: 78 };

interface Placed {
  feature: CheckFeature;
  bounds: Box;
}

async function drawCountries(sheet: Sheet, view: View, signal?: AbortSignal): Promise<void> {
  const { x: left, y: top, width, height } = view.box;
  for (const steps of JSON.parse(outlines) as number[][]) {
    await pace(signal);
    for (const turn of [-360, 0, 360]) {
      let [x, y] = [0, 0];
      const points: [number, number][] = [];
      for (let at = 0; at < steps.length; at += 2) {
        points.push(view.toPage([(x += steps[at]) / 100 + turn, (y += steps[at + 1]) / 100]));
      }
      const reaches = (axis: number, from: number, to: number): boolean =>
        points.some((point) => point[axis] > from) && points.some((point) => point[axis] < to);
      if (!reaches(0, left, left + width) || !reaches(1, top, top + height)) continue;
      view.traceRing(sheet.doc, points);
      sheet.doc.lineWidth(0.4).lineJoin('round').fillAndStroke(LAND, '#a9b0a8');
    }
  }
}

/** Where in the world a close view is. */
async function drawLocator(sheet: Sheet, box: Rectangle, bounds: Box, signal?: AbortSignal): Promise<void> {
  const view = new View(box, bounds, 1, 1_500_000);
  view.clip(sheet.doc, SEA);
  await drawCountries(sheet, view, signal);
  sheet.doc
    .circle(...view.place(centreOf(bounds)), 4)
    .lineWidth(1.5)
    .stroke(BRAND)
    .restore();
  view.drawBorder(sheet.doc);
}

/** A view of all plots and, if it is close, a corner for the locator that hides none of them. */
function layOut(box: Rectangle, placed: Placed[]): { view: View; locator?: Rectangle } {
  const all = emptyBox();
  for (const { bounds } of placed) extendBox(all, ...bounds);
  if (placed.length === 0) extendBox(all, -150, -50, 150, 60);
  const view = new View(box, all, 1.2, 800);
  if (view.resolution >= COAST_RESOLUTION) return { view };

  const [left, right] = [box.x + 6, box.x + box.width - INSET.width - 6];
  const [top, bottom] = [box.y + 16, box.y + box.height - INSET.height - 6];
  const corners = [
    [right, bottom],
    [right, top],
    [left, top],
  ].map(([x, y]) => ({ x, y, ...INSET }));
  const centres = placed.map(({ bounds }) => view.place(centreOf(bounds)));
  const isFree = ({ x, y, width, height }: Rectangle): boolean =>
    centres.every(([px, py]) => px < x - 5 || px > x + width + 5 || py < y - 5 || py > y + height + 5);
  const locator = corners.find(isFree);
  if (locator) return { view, locator };
  const narrow = new View({ ...box, width: box.width - 2 * INSET.width }, all, 1.15, 800);
  return { view: new View(box, all, 1.2, narrow.resolution * box.height), locator: corners[0] };
}

/** The most serious are drawn last, on top. Of plots that would hide each other, one is enough. */
async function drawPlots({ doc }: Sheet, view: View, placed: Placed[], signal?: AbortSignal): Promise<void> {
  const size = placed.length > 500 ? 1.8 : 2.6;
  for (const result of Object.values(RESULTS).reverse()) {
    const taken = new Set<string>();
    for (const [index, { feature, bounds }] of placed.entries()) {
      if (index % 200 === 0) await pace(signal);
      if (resultOf(feature.properties) !== result) continue;
      const [x, y] = view.place(centreOf(bounds));
      const spot = `${Math.round(x / size)} ${Math.round(y / size)}`;
      if (taken.has(spot)) continue;
      taken.add(spot);
      const isLarge = view.toPage(bounds.slice(2))[0] - view.toPage(bounds)[0] > 2 * size;
      if (isLarge) {
        doc.save().fillOpacity(0.2).lineWidth(0.5).lineJoin('round');
        view.tracePlot(doc, feature);
        doc.fillAndStroke(result.colour, result.colour, 'even-odd').restore();
      }
      drawMarker(doc, result, x, y, isLarge && result === RESULTS['no deforestation'] ? 1.4 : size);
    }
  }
}

/** Draws every plot that has a place. `absent` counts the others. */
export async function drawOverview(
  sheet: Sheet,
  box: Rectangle,
  features: CheckFeature[],
  paint: Painter,
  signal?: AbortSignal,
): Promise<{ absent: number; hasLayers: boolean }> {
  const { doc } = sheet;
  const placed: Placed[] = [];
  for (const [index, feature] of features.entries()) {
    if (index % 200 === 0) await pace(signal);
    const bounds = boundsOf(feature);
    if (bounds) placed.push({ feature, bounds });
  }
  const { view, locator } = layOut(box, placed);
  view.clip(doc, locator ? LAND : SEA);
  if (!locator) await drawCountries(sheet, view, signal);
  const hasLayers = view.resolution < LAYERS_RESOLUTION && !(await drawLayers(doc, view, paint));
  // The layers recede, so that the plots stand out.
  if (hasLayers) doc.save().fillOpacity(0.45).rect(box.x, box.y, box.width, box.height).fill('white').restore();
  await view.drawGraticule(sheet);
  await drawPlots(sheet, view, placed, signal);
  doc.restore();
  view.drawBorder(doc);
  await view.drawScaleBar(sheet);
  if (locator) await drawLocator(sheet, locator, view.bounds, signal);
  return { absent: features.length - placed.length, hasLayers };
}
