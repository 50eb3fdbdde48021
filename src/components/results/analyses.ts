import { html, type TemplateResult } from 'lit';
import type { AnalysisProperties } from '../../screening/analyses/result.js';
import { facts } from '../base/fields.js';
import { libraryText } from '../base/notices.js';
import type { Text } from '../text/text.js';

export const ANALYSES = ['luc_emissions', 'biodiversity', 'water'] as const;
export type Analysis = (typeof ANALYSES)[number];

const CO2 = 't CO₂e';

/** The figures that are shown of each analysis, with their units. Exports hold all the others too. */
const FIGURES = {
  luc_emissions: {
    luc_tco2e: CO2,
    luc_tco2eyear: CO2,
    luc_tco2ehayear: CO2,
    luc_tco2etonne: CO2,
    soc_tco2e: CO2,
    removals_tco2eyear: CO2,
    non_biomass_tco2eyear: CO2,
  },
  biodiversity: { diversity_score: '', annual_chm: 'm', forest_connectivity: '', protected_area: 'ha' },
  water: { permanent_water_area: 'ha', seasonal_water_area: 'ha', water_change_area: 'ha', water_distance: 'm' },
} as const;

type Figure = { [Name in Analysis]: keyof (typeof FIGURES)[Name] }[Analysis];

function valueOf(properties: AnalysisProperties, name: Figure): number | null | undefined {
  return name === 'annual_chm' ? properties.annual_chm && properties.annual_chm.mean : properties[name];
}

function figureRow(
  text: Text,
  properties: AnalysisProperties & { null_counts?: Record<string, number> },
  name: Figure,
  unit: string,
): [unknown, unknown] {
  const value = valueOf(properties, name);
  const label = text.say(`figure.${name}`);
  if (value === undefined) return [label, null];
  if (value === null) {
    const reason = properties.null_reasons?.[name];
    return [html`${label}${reason && html`<small>${libraryText(reason)}</small>`}`, text.say('figure.none')];
  }
  // An aggregate's `uncertainty_sd` is a sum, which is no margin for its mean score.
  const scoreSpread = properties.null_counts ? undefined : properties.uncertainty_sd;
  const spread = { luc_tco2e: properties.luc_uncertainty_sd, diversity_score: scoreSpread }[name as string];
  const lacking = properties.null_counts?.[name];
  const note = [
    lacking ? text.say('figure.lacking', { count: lacking }) : '',
    name === 'protected_area' ? properties.protected_areas?.map((area) => area.name).join(', ') : '',
    name === 'luc_tco2e' && properties.luc_unmeasured_area
      ? text.say('figure.unmeasured', { area: text.hectares(properties.luc_unmeasured_area) })
      : '',
  ].filter(Boolean);
  const margin = spread ? html`<small>± ${text.amount(spread)}</small>` : '';
  return [
    html`${label}${note.map((line) => html`<small>${line}</small>`)}`,
    html`${text.amount(value, unit)}${margin}`,
  ];
}

/** The title and figures of each analysis that a result, or an aggregate of results, holds. */
export function analysisFigures(text: Text, properties: AnalysisProperties): [string, TemplateResult][] {
  return ANALYSES.flatMap((analysis) => {
    const figures = Object.entries(FIGURES[analysis]) as [Figure, string][];
    if (figures.every(([name]) => valueOf(properties, name) === undefined)) return [];
    const rows = figures.map(([name, unit]) => figureRow(text, properties, name, unit));
    return [[text.say(`analysis.${analysis}`), facts(rows)]];
  });
}
