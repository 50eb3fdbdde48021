import { textOf } from '../../plots/text/fold.js';
import { isModelled } from '../../screening/analyses/modelled.js';
import type { Rule } from '../../screening/result.js';
import { usedLayers } from '../../screening/used-layers.js';
import { describeMismatch } from '../pack/input.js';
import type { Audit } from './audit.js';
import type { Sheet } from './sheet.js';
import { drawFacts, drawTable } from './table.js';
import { CAPTION, RESULTS, SMALL } from './theme.js';
import { capitalized, day, NONE } from './wording.js';

/** Thresholds are printed in full: a rounded one would describe another rule. */
const share = (value: number): string => `${Number((100 * value).toPrecision(12))}%`;

async function drawRule(sheet: Sheet, rule: Rule): Promise<void> {
  await sheet.heading('How plots are classed');
  await drawTable(
    sheet,
    [{ share: 1 }, { share: 3.6 }],
    [
      [
        RESULTS.critical,
        `At least ${rule.criticalArea} ha of forest lost; or at least ${rule.significantArea} ha that is ` +
          `${share(rule.criticalShare)} of the plot or more, or of high or very high confidence.`,
      ],
      [
        RESULTS['non-critical'],
        `Any other loss from ${rule.negligibleArea} ha. It does not mean that the loss is allowed.`,
      ],
      [
        RESULTS.unassessed,
        `No loss was found, but over ${share(rule.unobservedShare)} of the plot was not observed, a layer could not ` +
          'be read, or the plot could not be measured.',
      ],
      [RESULTS['no deforestation'], 'The plot was observed, and no loss was found on forest.'],
    ],
  );
  await sheet.paragraph(
    `Confidence runs from very low to very high, with one step for each of these: the loss is at least ` +
      `${rule.significantArea} ha; ${share(rule.interiorShare)} of it or more lies in cells wholly inside the plot; ` +
      `the layers’ agreement is at least ${share(rule.agreement)}; two loss layers each see at least ` +
      `${share(rule.corroboratedShare)} of it. The thresholds are not set by the Regulation, which has no tolerance.`,
  );
}

async function drawLayers(sheet: Sheet, { results }: Audit): Promise<void> {
  await sheet.heading('Layers, versions and credits');
  const columns = [
    { heading: 'Layer', share: 1.6, style: { ...SMALL, bold: true } },
    { heading: 'Maps', share: 1.55 },
    { heading: 'Version', share: 1.2 },
    { heading: 'Observes', share: 1.3 },
    { heading: 'Credit', share: 3.2 },
  ];
  const { stack, stats } = results.run;
  const hasModelled = results.features.some(({ properties }) => isModelled(properties));
  const rows = usedLayers(results.run, hasModelled).map(({ id, role, fallback, version, covers, year, credit }) => [
    id,
    capitalized(role.replace('_', ' ')) + (fallback ? ' (fallback)' : ''),
    version ?? 'Not stated',
    covers?.join(' to ') ?? String(year ?? NONE),
    credit ?? 'Not stated',
  ]);
  const parks = stats.includes('biodiversity') && !results.run.options?.protectedAreas && stack.vectors?.protectedAreas;
  if (parks)
    rows.push(['protectedAreas', 'Protected areas', parks.version ?? 'Not stated', NONE, parks.credit ?? 'Not stated']);
  await drawTable(sheet, columns, rows);
}

export async function drawMethod(sheet: Sheet, audit: Audit): Promise<void> {
  const { run } = audit.results;
  await sheet.section('Method');
  await sheet.paragraph(
    `Each plot was laid over maps of forest at the cut-off, 31 December 2020, and maps of tree loss from ` +
      `${day(run.from)} to ${day(run.to)}. Forest is lost where a forest layer and a loss layer both say so. A cell on ` +
      'the plot’s edge counts by the share that lies inside. A point stands for a circle of its declared area, or else ' +
      'of 4 ha. Areas are hectares on the WGS84 ellipsoid.',
  );
  await drawRule(sheet, run.rule);
  await drawLayers(sheet, audit);
  await sheet.heading('What this report does not show');
  await sheet.paragraph(
    'It is evidence for due diligence, not a legal finding. Maps of tree loss do not say what the land became, and ' +
      'only conversion to agriculture is deforestation under the Regulation. They can miss small clearings and take ' +
      'tree crops for forest. Forest degradation, the legality of production and the link between these plots and ' +
      'the goods were not assessed.',
  );
}

export async function drawRecord(sheet: Sheet, { manifest, results }: Audit): Promise<void> {
  const { input, files, run } = manifest;
  await sheet.section('Record', 240);
  await sheet.paragraph(
    'To check this pack, run “plotproof verify” on it. That compares every file with its hash in manifest.json, ' +
      'computes the results again from the layers, and builds the files for the EU again from the decisions.',
  );
  await drawFacts(sheet, [
    ['Made', `${manifest.created.slice(0, 19).replace('T', ' ')} UTC`],
    ['Screened with', `Plotproof ${run.version}`],
    ['Layer stack', run.stack.name ?? 'Unnamed'],
    ['Rule', results.features[0].properties.rule],
    ['Analyses', run.stats.join(', ')],
    ...Object.entries(run.options ?? {}).map(([name, value]) => [
      `Option ${name}`,
      textOf(value) || JSON.stringify(value),
    ]),
    [
      'Input',
      input
        ? describeMismatch(input) || 'The plots screened are those of the input, unchanged.'
        : 'No input file was recorded.',
    ],
  ]);
  const columns = [
    { heading: 'File', share: 1 },
    { heading: 'SHA-256', share: 1.5, style: CAPTION },
  ];
  await drawTable(
    sheet,
    columns,
    files.map(({ path, sha256 }) => [path, sha256]),
  );
  await sheet.paragraph('End of the report.', CAPTION);
}
