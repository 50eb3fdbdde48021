import type { Box } from '../../geo/box.js';
import { countryName } from '../../plots/countries/names.js';
import { isModelled } from '../../screening/analyses/modelled.js';
import type { CheckProperties } from '../../screening/result.js';
import type { Entry } from '../pack/review.js';
import { plotFigures } from './analyses.js';
import type { Audit } from './audit.js';
import type { Painter } from './painter.js';
import { drawPicture } from './picture.js';
import { LEFT, WIDTH, type Sheet } from './sheet.js';
import { decisionText } from './statement.js';
import { drawFacts, drawTable, shortened, type TableColumn } from './table.js';
import { CAPTION, drawMarker, INK, MUTED, PANEL, resultOf, SMALL } from './theme.js';
import { boundsOf, centreOf } from './view.js';
import { capitalized, day, hectares, NONE, percent } from './wording.js';

const PICTURE = { width: 280, height: 240 };
const CHART_HEIGHT = 38;
/** Rows are set close, so that a plot fits on its page. */
const LEADING = 4;

function factsOf(properties: CheckProperties, bounds: Box | null): string[][] {
  const { area, noncompliance_area: loss } = properties;
  return [
    ['Plot area', `${hectares(area)}, ${properties.area_source}`],
    ['Forest at cut-off', hectares(properties.forest_area)],
    ['Forest lost', hectares(loss)],
    ['Share of the plot', percent((loss ?? NaN) / (area ?? NaN))],
    ['Confidence', capitalized(properties.confidence ?? NONE)],
    ['Layers’ agreement', percent(properties.agreement)],
    ['Lost from', day(properties.deforestation_start)],
    ['Lost by', day(properties.deforestation_end)],
    ['Last observed', day(properties.last_observed)],
    ['Not observed', hectares(properties.unobserved_area)],
    [
      'Centre (lat, lon)',
      bounds
        ? centreOf(bounds)
            .reverse()
            .map((degrees) => degrees.toFixed(6))
            .join(', ')
        : NONE,
    ],
    ...plotFigures(properties),
  ];
}

/** A bar for every observed year of the window, so that years without loss show as such. */
async function drawYears(sheet: Sheet, properties: CheckProperties, from: string): Promise<void> {
  const losses = { ...properties.loss_by_year };
  const last = parseInt(properties.last_observed ?? from);
  // Loss that has no date may be of any year.
  if (!losses.undated) for (let year = Math.max(2021, parseInt(from)); year <= last; year++) losses[year] ??= 0;
  const bars = Object.entries(losses);
  const largest = Math.max(...Object.values(losses));
  const width = WIDTH / Math.max(4, bars.length);
  await sheet.heading('Forest lost, by year');
  await sheet.need(CHART_HEIGHT + 30);
  const base = sheet.y + CHART_HEIGHT + 12;
  for (const [index, [year, loss]] of bars.entries()) {
    const place = { x: LEFT + index * width, width, align: 'centre' as const };
    const height = loss > 0 ? Math.max(1, (CHART_HEIGHT * loss) / largest) : 0;
    sheet.doc.rect(place.x + 0.2 * width, base - height, 0.6 * width, height).fill(resultOf(properties).colour);
    await sheet.put(
      hectares(loss),
      { ...CAPTION, colour: loss > 0 ? INK : MUTED },
      { ...place, y: base - height - 12 },
    );
    await sheet.put(capitalized(year), CAPTION, { ...place, y: base + 2 });
  }
  sheet.rule(base);
  sheet.y = base + 18;
  const earlier = Object.values(properties.earlier_loss_by_year).reduce((sum, loss) => sum + loss, 0);
  if (earlier > 0)
    await sheet.paragraph(`Lost before the cut-off, which does not count: ${hectares(earlier)}.`, CAPTION);
}

async function drawLayers(sheet: Sheet, properties: CheckProperties, { results }: Audit): Promise<void> {
  await sheet.heading('What each layer says');
  const columns: TableColumn[] = [
    { heading: 'Layer', share: 2.6 },
    { heading: 'Maps', share: 1.1 },
    { heading: 'Version', share: 1.5 },
    { heading: 'Found in the plot', share: 1.5, align: 'right' },
    { heading: 'Has data for', share: 1.3, align: 'right' },
  ];
  const rows = Object.entries(properties.layers).map(([id, { area, observed_area: observed, version }]) => [
    properties.sampled_layers.includes(id) ? `${id} (sampled by nearest cell)` : id,
    capitalized(results.run.stack.layers.find((layer) => layer.id === id)?.role ?? NONE),
    version ?? NONE,
    ...(properties.unread_layers.includes(id) ? ['Could not be read', NONE] : [hectares(area), hectares(observed)]),
  ]);
  await drawTable(sheet, columns, rows, { leading: LEADING });
}

/** The evidence on one flagged plot. */
export async function drawPlotPage(sheet: Sheet, entry: Entry, audit: Audit, paint: Painter): Promise<void> {
  const { feature, producerName, country, reviewed } = entry;
  const { properties } = feature;
  const result = resultOf(properties);
  const badge = { x: LEFT + WIDTH - 92, y: sheet.y + 3 };
  sheet.doc.roundedRect(badge.x, badge.y, 92, 20, 10).fill(result.tint);
  drawMarker(sheet.doc, result, badge.x + 14, badge.y + 10);
  const label = { x: badge.x + 18, y: badge.y + 3.8, width: 68, align: 'centre' as const };
  await sheet.put(result.label, { ...SMALL, bold: true, colour: result.colour }, label);
  const title = `Plot ${shortened(properties.plotid, 120)}`;
  sheet.y += await sheet.put(title, { size: 16, bold: true, colour: INK }, { x: LEFT, y: sheet.y, width: WIDTH - 100 });
  const owner = [
    producerName && shortened(producerName, 200),
    country && countryName(country),
    isModelled(properties) && 'Modelled outline',
  ]
    .filter(Boolean)
    .join(' · ');
  await sheet.paragraph(owner, { size: 10, colour: MUTED }, 8);
  await sheet.callout('Finding', properties.reason, { ink: result.colour, fill: result.tint });

  await sheet.need(PICTURE.height + 50);
  const top = sheet.y;
  const bounds = boundsOf(feature);
  const facts = factsOf(properties, bounds);
  await drawFacts(sheet, facts, {
    x: LEFT + PICTURE.width + 14,
    width: WIDTH - PICTURE.width - 14,
    leading: facts.length > 12 ? LEADING : 9.5,
  });
  const bottom = sheet.y;
  const box = { x: LEFT, y: top, ...PICTURE };
  sheet.y = top + box.height + 7;
  if (bounds) await drawPicture(sheet, box, feature, bounds, paint);
  sheet.y = Math.max(sheet.y, bottom);

  if (reviewed) await sheet.callout('Decision', shortened(decisionText(reviewed), 600), { ink: INK, fill: PANEL });
  sheet.y -= 8;
  await drawYears(sheet, properties, audit.results.run.from);
  await drawLayers(sheet, properties, audit);
}
