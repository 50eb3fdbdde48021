import type { Feature, Geometry } from 'geojson';
import { html, type TemplateResult } from 'lit';
import type { Repair } from '../../plots/repair/types.js';
import type { ValidatedProperties } from '../../plots/validate/types.js';
import { outcomeOf as checkedOutcome } from '../../reports/pack/concerns.js';
import type { AnalysisProperties } from '../../screening/analyses/result.js';
import type { CheckProperties } from '../../screening/result.js';
import type { Text } from '../text/text.js';

export type PlotProperties = Partial<ValidatedProperties & CheckProperties & AnalysisProperties> & {
  plotid: string;
  /** What was done to its outline since it was read. */
  repairs?: Repair[];
  /** For a modelled plot: the facility in whose supply shed it was found. */
  facility_id?: string;
};

/** A feature from `validate` or `check`, or with the properties of both. */
export type PlotFeature = Feature<Geometry | null, PlotProperties>;

/** From the most to the least pressing. */
export const OUTCOMES = ['critical', 'non-critical', 'unassessed', 'unchecked', 'no deforestation'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export function outcomeOf({ properties }: PlotFeature): Outcome {
  return properties.deforestation_alert === undefined ? 'unchecked' : checkedOutcome(properties);
}

/** Hectares lost. Where a plot could not be assessed, finding none does not mean that there is none. */
export function knownLoss(plot: PlotFeature): number | null | undefined {
  const area = plot.properties.noncompliance_area;
  return area === 0 && outcomeOf(plot) === 'unassessed' ? null : area;
}

/** Each outcome has its own shape, in a box from -6 to 6, so that none is told by colour alone. */
export const SYMBOLS: Record<Outcome, string> = {
  critical: 'M0-5.8L6 5H-6z',
  'non-critical': 'M0-6L6 0L0 6L-6 0z',
  unassessed: 'M-4.6-4.6h9.2v9.2h-9.2z',
  unchecked: 'M-4.5-1.6h9v3.2h-9z',
  'no deforestation': 'M0-4.5a4.5 4.5 0 100 9a4.5 4.5 0 000-9z',
};

export function outcomeSymbol(outcome: Outcome): TemplateResult {
  return html`<svg class="symbol" data-tone=${outcome} viewBox="-6 -6 12 12" aria-hidden="true">
    <path d=${SYMBOLS[outcome]}></path>
  </svg>`;
}

export function outcomeBadge(text: Text, outcome: Outcome): TemplateResult {
  return html`<span class="badge" part="badge" data-tone=${outcome}>
    ${outcomeSymbol(outcome)}${text.say(`outcome.${outcome}`)}
  </span>`;
}

export function modelledBadge(text: Text): TemplateResult {
  return html`<span class="badge" data-tone="info">${text.say('modelled')}</span>`;
}

export function countOutcomes(plots: readonly PlotFeature[]): Record<Outcome, number> {
  const counts = { critical: 0, 'non-critical': 0, unassessed: 0, unchecked: 0, 'no deforestation': 0 };
  for (const plot of plots) counts[outcomeOf(plot)]++;
  return counts;
}
