import { PlotproofError } from '../../core/errors.js';
import type { Box } from '../../geo/box.js';
import { Cover } from '../../screening/render.js';
import type { CheckFeature } from '../../screening/result.js';
import type { Painter } from './painter.js';
import type { Rectangle, Sheet } from './sheet.js';
import { AMBER, CAPTION, INK, PANEL, RULE } from './theme.js';
import { View } from './view.js';

/** In the order of `Cover`. Lightness tells them apart in grey too. */
const CLASSES = [
  { label: 'No data', colour: '#c4c8cd' },
  { label: 'Not forest', colour: '#f6f1e2' },
  { label: 'Forest', colour: '#7db38b' },
  { label: 'Forest lost', colour: '#b42318' },
  { label: 'Other tree loss', colour: '#f2bd6b' },
];
const LEGEND_ORDER = [Cover.Forest, Cover.LossOnForest, Cover.LossElsewhere, Cover.NotForest, Cover.NoData];
const PALETTE = Uint8Array.from(
  CLASSES.flatMap(({ colour }) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))),
);
const PIXELS_IN_POINT = 1.25;

/** Embeds the classes as they are, with a palette. PDFKit's own way would want them encoded as a PNG first. */
function drawClasses(doc: PDFKit.PDFDocument, box: Rectangle, classes: Uint8Array, width: number): void {
  const image = doc.ref({
    Type: 'XObject',
    Subtype: 'Image',
    Width: width,
    Height: classes.length / width,
    BitsPerComponent: 8,
    ColorSpace: ['Indexed', 'DeviceRGB', CLASSES.length - 1, PALETTE],
  });
  image.end(classes);
  (doc.page.xobjects as Record<string, unknown>).Layers = image;
  doc
    .save()
    .transform(box.width, 0, 0, -box.height, box.x, box.y + box.height)
    .addContent('/Layers Do')
    .restore();
}

/** Fills the view with its layers. Returns the cause if they cannot be read. */
export async function drawLayers(
  doc: PDFKit.PDFDocument,
  { box, bounds }: View,
  paint: Painter,
): Promise<string | undefined> {
  const [width, height] = [box.width, box.height].map((side) => Math.round(side * PIXELS_IN_POINT));
  try {
    const { classes, unread } = await paint(bounds, width, height);
    // Without one of its layers, a picture could show forest where it was lost.
    if (unread.length > 0) throw new PlotproofError('unreachable', unread[0].message);
    drawClasses(doc, box, classes, width);
    return undefined;
  } catch (error) {
    if (!(error instanceof PlotproofError)) throw error;
    return `The layers could not be drawn: ${error.message.slice(0, 200)}`;
  }
}

export async function drawLegend(sheet: Sheet, left: number): Promise<void> {
  const style = { ...CAPTION, size: 7 };
  let x = left;
  for (const { label, colour } of LEGEND_ORDER.map((index) => CLASSES[index])) {
    sheet.doc
      .rect(x, sheet.y + 1.5, 7, 7)
      .lineWidth(0.4)
      .fillAndStroke(colour, RULE);
    const lines = await sheet.type.wrap(label, style, 100);
    sheet.putLines(lines, style, { x: x + 10, y: sheet.y, width: 100 });
    x += lines[0].width + 18;
  }
  sheet.y += 12;
}

/** The plot on its layers, with a legend below. Without the layers it is drawn all the same, and says so. */
export async function drawPicture(
  sheet: Sheet,
  box: Rectangle,
  feature: CheckFeature,
  bounds: Box,
  paint: Painter,
): Promise<void> {
  const { doc } = sheet;
  const view = new View(box, bounds, 1.7, 250);
  view.clip(doc, PANEL);
  const fault = await drawLayers(doc, view, paint);
  doc.save().fillOpacity(0.4).rect(box.x, box.y, box.width, box.height);
  view.tracePlot(doc, feature);
  doc.fill('white', 'even-odd').restore();
  for (const [lineWidth, colour] of [
    [3, 'white'],
    [1.4, INK],
  ] as const) {
    view.tracePlot(doc, feature);
    doc.lineWidth(lineWidth).lineJoin('round').stroke(colour);
  }
  doc.restore();
  view.drawBorder(doc);
  await view.drawScaleBar(sheet);

  if (!fault) await drawLegend(sheet, box.x);
  const caption = fault ?? 'The figures count only what is inside the outline. North is up.';
  const style = { size: 7, colour: fault ? AMBER.ink : CAPTION.colour };
  sheet.y += (await sheet.put(caption, style, { x: box.x, y: sheet.y, width: box.width })) + 9;
}
