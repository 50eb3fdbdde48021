import { CUT_OFF } from '../../screening/deforestation/window.js';
import type { Audit } from './audit.js';
import { drawOverview } from './overview-map.js';
import type { Painter } from './painter.js';
import { drawLegend } from './picture.js';
import { LEFT, WIDTH, type Sheet } from './sheet.js';
import { AMBER, BODY, BRAND, CAPTION, drawMarker, INK, MUTED, resultOf, RESULTS, SMALL } from './theme.js';
import { shortened } from './table.js';
import { counted, day, figure, hectares } from './wording.js';

const TILE = { height: 72, gap: 8 };

async function drawTiles(sheet: Sheet, { results }: Audit): Promise<void> {
  const width = (WIDTH - 3 * TILE.gap) / 4;
  for (const [index, result] of Object.values(RESULTS).entries()) {
    const plots = results.features.filter(({ properties }) => resultOf(properties) === result);
    const area = plots.reduce((sum, { properties }) => sum + (properties.area ?? 0), 0);
    const x = LEFT + index * (width + TILE.gap);
    sheet.doc.roundedRect(x, sheet.y, width, TILE.height, 4).fill(result.tint);
    drawMarker(sheet.doc, result, x + 14, sheet.y + 15);
    await sheet.put(result.label, { ...SMALL, bold: true }, { x: x + 22, y: sheet.y + 9, width: width - 24 });
    const place = { x: x + 10, width: width - 14 };
    await sheet.put(
      figure(plots.length),
      { size: 22, bold: true, colour: result.colour },
      { ...place, y: sheet.y + 22 },
    );
    const detail = `${plots.length === 1 ? 'plot' : 'plots'}${area > 0 ? `, ${hectares(area)}` : ''}`;
    await sheet.put(detail, CAPTION, { ...place, y: sheet.y + 54 });
  }
  sheet.y += TILE.height + 14;
}

function findings({ results: { features, run } }: Audit): string {
  const losses = features.map(({ properties }) => properties.noncompliance_area ?? 0).filter((loss) => loss > 0);
  const total = losses.reduce((sum, loss) => sum + loss, 0);
  const unassessed = features.filter(({ properties }) => resultOf(properties) === RESULTS.unassessed).length;
  return [
    `This report covers ${counted(features.length, 'plot')}, screened for loss of forest`,
    `from ${day(run.from)} to ${day(run.to)}.`,
    losses.length > 0
      ? `The maps show loss on ${counted(losses.length, 'plot')}, ${hectares(total)} in all.`
      : 'The maps show no loss on any plot that could be assessed.',
    unassessed > 0
      ? `${counted(unassessed, 'plot')} could not be assessed, and ${unassessed === 1 ? 'is' : 'are'} not cleared.`
      : '',
  ].join(' ');
}

/** Time outside the window or the data must not pass for observed. */
function blindSpots({ results: { features, run } }: Audit): string {
  let earliest = run.to;
  for (const { properties } of features) {
    if (properties.last_observed && properties.last_observed < earliest) earliest = properties.last_observed;
  }
  const before = run.from > CUT_OFF ? ' The window starts after the cut-off, so earlier loss would not show.' : '';
  if (earliest === run.to) return before;
  return `${before} For some or all plots the loss layers end on ${day(earliest)}; later loss would not show.`;
}

async function drawOutcome(sheet: Sheet, { review }: Audit): Promise<void> {
  const despite = review.plots.filter(({ action, concerns }) => action === 'include' && concerns.length > 0).length;
  const title = `${counted(review.included, 'plot')} in the statement, ${figure(review.excluded)} left out`;
  const text = [
    despite > 0 ? `${counted(despite, 'plot')} went in despite a concern; see Decisions.` : '',
    despite === 0 && review.included > 0 ? 'No plot in the statement has a concern.' : '',
    review.included === 0 ? 'There is nothing to submit.' : '',
    review.missing.length > 0 && review.included > 0
      ? `${counted(review.missing.length, 'field')} must be filled in before it is submitted.`
      : '',
  ];
  const calm = despite === 0 && review.missing.length === 0 && review.included > 0;
  await sheet.callout(title, text.join(' '), calm ? { ink: BRAND, fill: RESULTS['no deforestation'].tint } : AMBER);
}

export async function drawSummary(sheet: Sheet, audit: Audit, paint: Painter): Promise<void> {
  const { statement, created } = audit.manifest;
  sheet.doc.outline.addItem('Summary');
  await sheet.paragraph('Deforestation audit trail', { size: 26, bold: true, colour: INK }, 0);
  await sheet.paragraph('Evidence for due diligence under Regulation (EU) 2023/1115', { size: 11, colour: MUTED }, 14);
  const facts = [
    ['Operator', statement.operator?.name],
    ['Reference', statement.internalReferenceNumber],
    ['Prepared', day(created)],
  ];
  let height = 0;
  for (const [index, [label = '', value]] of facts.entries()) {
    const place = { x: LEFT + [0, 0.508, 0.762][index] * WIDTH, width: [0.48, 0.24, 0.238][index] * WIDTH };
    await sheet.put(label, CAPTION, { ...place, y: sheet.y });
    const text = shortened(value ?? 'Not given', 120);
    height = Math.max(height, await sheet.put(text, { ...BODY, bold: true }, { ...place, y: sheet.y + 11 }));
  }
  sheet.y += height + 24;
  await drawTiles(sheet, audit);
  await sheet.paragraph(findings(audit) + blindSpots(audit), BODY, 11);
  await drawOutcome(sheet, audit);

  await sheet.need(240);
  const { features } = audit.results;
  const box = { x: LEFT, y: sheet.y, width: WIDTH, height: sheet.room - 40 };
  const { absent, hasLayers } = await drawOverview(sheet, box, features, paint, audit.options.signal);
  sheet.y += box.height + 6;
  if (hasLayers) await drawLegend(sheet, LEFT);
  const unplaced = absent > 0 ? `Not shown: ${counted(absent, 'plot')} without a usable position. ` : '';
  await sheet.paragraph(
    `Plots by result, with the symbols above. ${unplaced}North is up. Outlines: Natural Earth.`,
    CAPTION,
    0,
  );
}
