import { pace } from '../../core/run.js';
import { Aggregator } from '../../screening/analyses/aggregate.js';
import type { AnalysisProperties } from '../../screening/analyses/result.js';
import type { Audit } from './audit.js';
import type { Sheet } from './sheet.js';
import { drawTable, type TableColumn } from './table.js';
import { MUTED, SMALL } from './theme.js';
import { amount, counted, NONE } from './wording.js';

type Figure = [key: keyof AnalysisProperties, label: string, unit: string];

/** What a plot's page shows. The results file has every figure. */
const HEADLINES: Figure[] = [
  ['luc_tco2e', 'Emissions of the loss', 't CO₂e'],
  ['diversity_score', 'Diversity score', 'of 1'],
  ['protected_area', 'In protected areas', 'ha'],
  ['permanent_water_area', 'Permanent water', 'ha'],
];

const TOTALS: Figure[] = [
  HEADLINES[0],
  ['luc_tco2eyear', 'Their share in the reporting year', 't CO₂e'],
  ['luc_tco2ehayear', 'That share by hectare', 't CO₂e/ha'],
  ['luc_tco2etonne', 'That share by tonne of product', 't CO₂e/t'],
  ['soc_tco2e', 'Soil carbon lost', 't CO₂e'],
  ['removals_tco2eyear', 'Removals in a year', 't CO₂e'],
  ['non_biomass_tco2eyear', 'Fertiliser, urea and fuel in a year', 't CO₂e'],
  ...HEADLINES.slice(1),
  ['seasonal_water_area', 'Seasonal water', 'ha'],
  ['water_change_area', 'Change in water', 'ha'],
];

const shown = (value: unknown, unit: string): string =>
  typeof value === 'number' ? `${amount(value)} ${unit}` : 'Not known';

/** Rows of names and values for the analyses that were asked for. */
export function plotFigures(properties: AnalysisProperties): string[][] {
  return HEADLINES.filter(([key]) => properties[key] !== undefined).map(([key, label, unit]) => [
    label,
    shown(properties[key], unit),
  ]);
}

export async function drawAnalyses(sheet: Sheet, { results: { features }, options }: Audit): Promise<void> {
  const asked = TOTALS.filter(([key]) => features.some(({ properties }) => key in properties));
  if (asked.length === 0) return;
  const aggregator = new Aggregator();
  for (const [index, feature] of features.entries()) {
    if (index % 500 === 0) await pace(options.signal);
    aggregator.add(feature);
  }
  const totals = aggregator.finish().properties;
  const rows = asked.map(([key, label, unit]) => {
    const lacking = totals.null_counts[key] ?? 0;
    const reasons = features.map(({ properties }) => properties.null_reasons?.[key]);
    const example = reasons.find(Boolean) ?? '';
    return [label, shown(totals[key], unit), lacking > 0 ? `${counted(lacking, 'plot')}. ${example}` : NONE];
  });
  await sheet.section('Emissions, biodiversity and water', 220);
  await sheet.paragraph(
    'Over all plots screened, those left out too. Amounts are sums; scores and rates are weighted means. ' +
      'These figures play no part in a plot’s class. results.geojson has them for each plot.',
  );
  const columns: TableColumn[] = [
    { heading: 'Figure', share: 2.1 },
    { heading: 'All plots', share: 1.3, align: 'right', style: { ...SMALL, bold: true } },
    { heading: 'Not known for', share: 3.2, style: { ...SMALL, colour: MUTED } },
  ];
  await drawTable(sheet, columns, rows);
}
