import { html, type TemplateResult } from 'lit';
import { exportResults, type ExportFormat } from '../../reports/public.js';
import type { CheckRun } from '../../screening/result.js';
import { download } from '../base/files.js';
import type { JobContext } from '../base/job.js';
import type { Text } from '../text/text.js';
import type { PlotFeature } from './outcome.js';

const FORMATS: [ExportFormat, string][] = [
  ['xlsx', 'Excel'],
  ['csv', 'CSV'],
  ['geojson', 'GeoJSON'],
  ['fgb', 'FlatGeobuf'],
  ['gpkg', 'GeoPackage'],
];

export function formatButtons(choose: (format: ExportFormat) => void, disabled = false): TemplateResult[] {
  return FORMATS.map(
    ([format, label]) =>
      html`<button class="button" value=${format} ?disabled=${disabled} @click=${() => choose(format)}>
        ${label}
      </button>`,
  );
}

/** Made-up results say so in the name of every file. */
export function exportName(text: Text, name: string, run: CheckRun | undefined): string {
  const label = text.say('synthetic');
  return run?.stack.synthetic && !name.includes(label) ? `${label} - ${name}` : name;
}

export async function downloadResults(
  results: { features: readonly PlotFeature[]; run?: CheckRun },
  format: ExportFormat,
  name: string,
  context: JobContext,
): Promise<void> {
  download(await exportResults(results, { format, ...context }), name, format);
}
