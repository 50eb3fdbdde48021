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
async function drawLocator(sheet: Sheet, { box, bounds }: View, signal?: AbortSignal): Promise<void> {
  const corner = { x: box.x + box.width - INSET.width - 6, y: box.y + box.height - INSET.height - 6 };
  const view = new View({ ...corner, ...INSET }, bounds, 1, 1_500_000);
  view.clip(sheet.doc, SEA);
  await drawCountries(sheet, view, signal);
  sheet.doc
    .circle(...view.place(centreOf(bounds)), 4)
    .lineWidth(1.5)
    .stroke(BRAND)
    .restore();
  view.drawBorder(sheet.doc);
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
  const placed: { feature: CheckFeature; bounds: Box }[] = [];
  const all = emptyBox();
  for (const [index, feature] of features.entries()) {
    if (index % 200 === 0) await pace(signal);
    const bounds = boundsOf(feature);
    if (!bounds) continue;
    placed.push({ feature, bounds });
    extendBox(all, ...bounds);
  }
  if (placed.length === 0) extendBox(all, -150, -50, 150, 60);

  // The plots keep clear of the locator's corner by being fitted to a narrower box.
  const narrow = new View({ ...box, width: box.width - 2 * INSET.width }, all, 1.15, 800);
  const close = narrow.resolution < COAST_RESOLUTION;
  const view = new View(box, all, 1.2, close ? narrow.resolution * box.height : 0);
  view.clip(doc, close ? LAND : SEA);
  if (!close) await drawCountries(sheet, view, signal);
  const hasLayers = view.resolution < LAYERS_RESOLUTION && !(await drawLayers(doc, view, paint));
  // The layers recede, so that the markers stand out.
  if (hasLayers) doc.save().rect(box.x, box.y, box.width, box.height).fillOpacity(0.45).fill('white').restore();
  await view.drawGraticule(sheet);

  // The most serious are drawn last, on top. Of markers that would hide each other, one is enough.
  const size = placed.length > 500 ? 1.8 : 3;
  for (const result of Object.values(RESULTS).reverse()) {
    const taken = new Set<string>();
    for (const [index, { feature, bounds }] of placed.entries()) {
      if (index % 200 === 0) await pace(signal);
      if (resultOf(feature.properties) !== result) continue;
      const [x, y] = view.place(centreOf(bounds));
      const spot = `${Math.round(x / size)} ${Math.round(y / size)}`;
      if (taken.has(spot)) continue;
      taken.add(spot);
      if (view.toPage(bounds.slice(2))[0] - view.toPage(bounds)[0] > 4 * size) {
        view.tracePlot(doc, feature);
        doc.save().fillOpacity(0.15).lineWidth(0.6).fillAndStroke(result.colour, result.colour, 'even-odd').restore();
      }
      drawMarker(doc, result, x, y, size);
    }
  }
  doc.restore();
  view.drawBorder(doc);
  await view.drawScaleBar(sheet);
  if (close) await drawLocator(sheet, view, signal);
  return { absent: features.length - placed.length, hasLayers };
}
