import { html, nothing, type TemplateResult } from 'lit';
import { memo } from '../../core/collections.js';
import type { NormalizeMetadata } from '../../plots/normalize/types.js';
import type { Issue } from '../../plots/validate/types.js';
import { libraryText } from '../base/notices.js';
import type { Pages } from '../base/pages.js';
import { issueTitle } from '../results/issues.js';
import type { PlotFeature } from '../results/outcome.js';
import type { Text } from '../text/text.js';

interface Group {
  code: string;
  severity: Issue['severity'];
  /** Each plot that has it, with the first such message. */
  members: { index: number; message: string }[];
}

export interface Tally {
  groups: Group[];
  withErrors: number;
  withWarnings: number;
  facilities: number;
}

export function tallyIssues(plots: readonly PlotFeature[]): Tally {
  const groups = new Map<string, Group>();
  const tally = { withErrors: 0, withWarnings: 0, facilities: 0 };
  plots.forEach(({ properties: { issues = [], valid, location_type: type } }, index) => {
    if (type === 'facility') tally.facilities++;
    if (issues.length > 0) tally[valid ? 'withWarnings' : 'withErrors']++;
    for (const { code, severity, message } of issues) {
      const { members } = memo(groups, code + severity, () => ({ code, severity, members: [] }));
      if (members.at(-1)?.index !== index) members.push({ index, message });
    }
  });
  const sorted = [...groups.values()].sort(
    (a, b) => a.severity.localeCompare(b.severity) || b.members.length - a.members.length,
  );
  return { ...tally, groups: sorted };
}

export function tallyTiles(text: Text, total: number, { withErrors, withWarnings }: Tally): TemplateResult {
  const tile = (tone: string, count: number, label: string): TemplateResult =>
    html`<li data-tone=${count > 0 ? tone : 'info'}><strong>${text.number(count)}</strong>${label}</li>`;
  return html`<ul class="tally" part="summary">
    ${tile('all', total, text.say('import.read'))}
    ${tile('success', total - withErrors - withWarnings, text.say('import.sound'))}
    ${tile('warning', withWarnings, text.say('import.with-warnings'))}
    ${tile('error', withErrors, text.say('import.with-errors'))}
  </ul>`;
}

export function issueGroups(
  text: Text,
  pages: Pages,
  plots: readonly PlotFeature[],
  { groups }: Tally,
  { reported_rows: reported }: NormalizeMetadata,
): TemplateResult[] {
  const member = ({ index, message }: Group['members'][number]): TemplateResult => {
    const row = reported.find((each) => each.index === index)?.row;
    return html`<strong><bdi>${plots[index].properties.plotid}</bdi></strong>
      ${row ? html`<small>${text.say('import.row', { row: String(row) })}</small>` : nothing}
      <span class="muted">${libraryText(message)}</span>`;
  };
  return groups.map(
    ({ code, severity, members }) =>
      html`<details class="group" data-code=${code}>
        <summary>
          <span class="badge" data-tone=${severity}>${text.say(`severity.${severity}`)}</span>
          <strong>${issueTitle(text, code)}</strong>
          <span class="muted">${text.say('plots', { count: members.length })}</span>
        </summary>
        ${pages.list(text, code + severity, members, 10, member)}
      </details>`,
  );
}

/** Rows with some text that are not plots, so that the user can see that none was one. */
export function skippedRows(text: Text, pages: Pages, { sources }: NormalizeMetadata): unknown {
  const rows = sources.flatMap(({ name, skipped_rows: skipped }) =>
    skipped.filter(({ reason }) => reason !== 'empty' && reason !== 'header').map((row) => ({ ...row, name })),
  );
  if (rows.length === 0) return nothing;
  const line = ({ row, text: content, name }: (typeof rows)[number]): TemplateResult =>
    html`<small>${sources.length > 1 ? `${name}, ` : ''}${text.say('import.row', { row: String(row) })}</small>
      ${content}`;
  return html`<details>
    <summary>${text.say('import.skipped', { count: rows.length })}</summary>
    ${pages.list(text, 'skipped', rows, 10, line)}
  </details>`;
}
