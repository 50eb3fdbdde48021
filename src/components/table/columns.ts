import { html, nothing } from 'lit';
import { isModelled } from '../../screening/analyses/modelled.js';
import { knownLoss, modelledBadge, outcomeBadge, outcomeOf, OUTCOMES, type PlotFeature } from '../results/outcome.js';
import type { MessageKey, Text } from '../text/text.js';

export interface Column {
  /** The property that it shows. */
  name: string;
  label: MessageKey;
  /** Its track in the grid. */
  width: string;
  numeric?: boolean;
  /** Shown at phone width too. */
  essential?: boolean;
  /** What it is sorted by. A column that is not essential is left out if no plot has one. */
  key(plot: PlotFeature): string | number | null | undefined;
  cell(plot: PlotFeature, text: Text): unknown;
}

type Figure = (plot: PlotFeature) => number | null | undefined;

function figure(name: string, label: MessageKey, key: Figure, essential = false): Column {
  const cell = (plot: PlotFeature, text: Text): string => text.amount(key(plot));
  return { name, label, width: 'minmax(6.5em, 0.8fr)', numeric: true, essential, key, cell };
}

const CONFIDENCES = ['very low', 'low', 'medium', 'high', 'very high'];

function countIssues({ properties }: PlotFeature, severity: string): number {
  return properties.issues?.reduce((count, issue) => count + Number(issue.severity === severity), 0) ?? 0;
}

export const COLUMNS: Column[] = [
  {
    name: 'plotid',
    label: 'column.plot',
    width: 'minmax(5em, 1.3fr)',
    essential: true,
    key: ({ properties }) => properties.plotid,
    cell: ({ properties }, text) =>
      html`${isModelled(properties) ? modelledBadge(text) : nothing} <bdi>${properties.plotid}</bdi>`,
  },
  {
    name: 'deforestation_alert',
    label: 'column.result',
    width: 'minmax(11.5em, 1.2fr)',
    essential: true,
    // Within an outcome, the largest loss first.
    key: (plot) => OUTCOMES.indexOf(outcomeOf(plot)) + 1 / (2 + (plot.properties.noncompliance_area ?? 0)),
    cell: (plot, text) => outcomeBadge(text, outcomeOf(plot)),
  },
  {
    name: 'supplier_name',
    label: 'column.supplier',
    width: 'minmax(7em, 1.8fr)',
    key: ({ properties }) => properties.supplier_name,
    cell: ({ properties }) => html`<bdi>${properties.supplier_name}</bdi>`,
  },
  figure('area', 'column.area', ({ properties }) => properties.area),
  figure('noncompliance_area', 'column.loss', knownLoss, true),
  {
    name: 'confidence',
    label: 'column.confidence',
    width: 'minmax(7.5em, 0.9fr)',
    key: ({ properties }) => properties.confidence && CONFIDENCES.indexOf(properties.confidence),
    cell: ({ properties: { confidence } }, text) => (confidence ? text.say(`confidence.${confidence}`) : ''),
  },
  figure('luc_tco2e', 'column.emissions', ({ properties }) => properties.luc_tco2e),
  figure('diversity_score', 'column.diversity', ({ properties }) => properties.diversity_score),
  figure('permanent_water_area', 'column.water', ({ properties }) => properties.permanent_water_area),
  {
    name: 'issues',
    label: 'column.issues',
    width: 'minmax(8em, 1fr)',
    key: (plot) => -(1000 * countIssues(plot, 'error') + countIssues(plot, 'warning')) || null,
    cell(plot, text) {
      const severity = countIssues(plot, 'error') > 0 ? 'error' : 'warning';
      const count = countIssues(plot, severity);
      return count > 0 ? html`<span class=${severity}>${text.say(`issues.${severity}s`, { count })}</span>` : nothing;
    },
  },
];
