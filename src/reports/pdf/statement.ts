import { countryName } from '../../plots/countries/names.js';
import { countryRisk } from '../../plots/countries/risk.js';
import type { Entry } from '../pack/review.js';
import type { Goods, Party, ReviewedPlot } from '../pack/types.js';
import type { Audit } from './audit.js';
import type { Sheet } from './sheet.js';
import { drawFacts, drawTable, type TableCell, type TableColumn } from './table.js';
import { BODY, CAPTION, resultOf, RESULTS, SMALL } from './theme.js';
import { amount, capitalized, counted, figure, NONE } from './wording.js';

/** A longer list would make the report too heavy to open. plots.csv has every row. */
const LONGEST_LIST = 2000;
const ID_STYLE = { ...SMALL, bold: true };

const joined = (parts: (string | undefined)[], separator = ', '): string => parts.filter(Boolean).join(separator);
const partyText = ({ name, address, country, email, eori }: Party = {}): string =>
  joined([name, address, country, email, eori && `EORI ${eori}`]);

function commodityText({ descriptionOfGoods, hsHeading, netWeight, speciesInfo = [] }: Goods): string {
  const species = speciesInfo.map(({ scientificName, commonName }) => joined([scientificName, commonName], ' / '));
  const weight = netWeight === undefined ? undefined : `${figure(netWeight)} kg`;
  return joined([descriptionOfGoods, hsHeading && `HS ${hsHeading}`, weight, ...species]);
}

function countriesText(entries: Entry[]): string {
  const codes = new Set(entries.flatMap(({ included, country }) => (included && country) || []));
  return [...codes].map((code) => `${countryName(code)} (${countryRisk(code)} risk)`).join(', ');
}

export async function drawStatement(
  sheet: Sheet,
  { statement, consignments, entries, review, parts }: Audit,
): Promise<void> {
  await sheet.section('Statement');
  const always = [
    ['Operator', partyText(statement.operator)],
    ['Activity', capitalized(statement.activityType?.toLowerCase() ?? '')],
    ...consignments.map(({ goods, isSummed }) => [
      'Commodity',
      commodityText(goods) + (isSummed ? ' (the sum of the plots’ quantities)' : ''),
    ]),
    ['Produced in', countriesText(entries)],
  ];
  const ifGiven = [
    ['On behalf of', partyText(statement.representedOperator)],
    ['Country of activity', statement.countryOfActivity],
    ['Country of entry or exit', statement.borderCrossCountry],
    ['Geolocation', statement.geoLocationConfidential ? 'Confidential' : ''],
    ['Comment', statement.comment],
  ].filter((fact): fact is string[] => Boolean(fact[1]));
  await drawFacts(sheet, [...always.map(([name, value]) => [name, value || 'Not given']), ...ifGiven]);

  if (review.missing.length > 0) {
    await sheet.heading('Still to be filled in');
    const columns = [
      { heading: 'What is missing', share: 2 },
      { heading: 'Field', share: 1, style: CAPTION },
    ];
    await drawTable(
      sheet,
      columns,
      review.missing.map(({ field, message }) => [message, field]),
    );
  }
  if (parts.length === 0) return;
  await sheet.heading('Files for the EU Information System');
  if (parts.length > 1) {
    await sheet.paragraph(`The plots pass the limits of one statement, so they are split into ${parts.length}.`);
  }
  const columns: TableColumn[] = [
    { heading: 'File', share: 4 },
    { heading: 'HS heading', share: 1.5 },
    { heading: 'Producers', share: 1.3, align: 'right' },
    { heading: 'Plots', share: 1.3, align: 'right' },
  ];
  const rows = parts
    .flatMap(({ lines }) => lines)
    .map(({ path, consignment, producers }) => {
      const plots = producers.reduce((sum, entries) => sum + entries.length, 0);
      return [path, consignment.goods.hsHeading ?? NONE, figure(producers.length), figure(plots)];
    });
  await drawTable(sheet, columns, rows);
}

export function decisionText({ action, decidedFor, confirmed, changes, note }: ReviewedPlot): string {
  return joined(
    [
      `${action === 'include' ? 'Put in' : 'Left out'}${decidedFor === 'concern' ? ' under a blanket decision' : ''}.`,
      confirmed ? 'Outline confirmed.' : '',
      ...(action === 'include' ? changes : []),
      note && `“${note}”`,
    ],
    ' ',
  );
}

async function drawList(
  sheet: Sheet,
  columns: TableColumn[],
  entries: Entry[],
  row: (entry: Entry) => TableCell[],
): Promise<void> {
  await drawTable(sheet, columns, entries.slice(0, LONGEST_LIST).map(row));
  const more = entries.length - LONGEST_LIST;
  if (more > 0)
    await sheet.paragraph(`The list goes on in plots.csv, with ${counted(more, 'more plot')}.`, {
      ...BODY,
      bold: true,
    });
}

export async function drawDecisions(sheet: Sheet, { entries }: Audit): Promise<void> {
  await sheet.section('Decisions');
  const decided = entries.filter(({ reviewed }) => reviewed);
  if (decided.length === 0) return sheet.paragraph('No plot needed a decision, and none was left out.');
  await sheet.paragraph(
    'A plot that is flagged, unassessed, invalid, geocoded or modelled goes in or stays out only by the user’s ' +
      'decision. Those that went in are listed first.',
  );
  const columns = [
    { heading: 'Plot', share: 1.2, style: ID_STYLE },
    { heading: 'Concern', share: 4.3 },
    { heading: 'Decision', share: 2.35 },
  ];
  decided.sort((a, b) => Number(b.included) - Number(a.included));
  await drawList(sheet, columns, decided, (entry) => {
    const reviewed = entry.reviewed as ReviewedPlot;
    const concerns = reviewed.concerns.map(({ kind, message }) => `${capitalized(kind)}: ${message}`);
    return [reviewed.plotid, concerns.join(' ') || 'None.', decisionText(reviewed)];
  });
}

export async function drawRegister(sheet: Sheet, { entries }: Audit): Promise<void> {
  await sheet.section('Register of plots');
  const columns: TableColumn[] = [
    { heading: 'Plot', share: 1.7, style: ID_STYLE },
    { heading: 'Producer', share: 2.9 },
    { heading: 'Country', share: 0.95 },
    { heading: 'Area (ha)', share: 1.15, align: 'right' },
    { heading: 'Loss (ha)', share: 1.15, align: 'right' },
    { heading: 'Result', share: 2 },
    { heading: 'Statement', share: 1.15 },
  ];
  await drawList(sheet, columns, entries, ({ feature: { properties }, producerName, country, included }) => [
    properties.plotid,
    producerName ?? NONE,
    country ?? NONE,
    amount(properties.area),
    // Where the land was not seen, no loss is not the same as none.
    resultOf(properties) === RESULTS.unassessed ? NONE : amount(properties.noncompliance_area),
    resultOf(properties),
    included ? 'In' : 'Left out',
  ]);
}
