// The files of a pack that follow from the results and the decisions alone, so that `verify` can make them again.
import type { CheckRun } from '../../screening/result.js';
import { writeFeatures } from '../tables/write.js';
import type { Row } from '../tables/writer.js';
import type { ZipEntry } from '../zip.js';
import { outcomeOf } from './concerns.js';
import { euGeoJson } from './eu-geojson.js';
import type { Draft, Entry } from './review.js';
import type { Line } from './split.js';

function commodityJson({ path, consignment, producers }: Line, index: number, isWhole: boolean): object {
  const { hsHeading, descriptionOfGoods, netWeight, supplementaryUnit, supplementaryUnitQualifier, speciesInfo } =
    consignment.goods;
  const measure = { netWeight: netWeight ?? null, supplementaryUnit, supplementaryUnitQualifier };
  return {
    position: index + 1,
    // Only the operator knows how a quantity divides among the lines of a split commodity.
    descriptors: {
      descriptionOfGoods: descriptionOfGoods ?? null,
      goodsMeasure: isWhole ? measure : { netWeight: null },
    },
    measureOfAllLines: isWhole ? undefined : measure,
    hsHeading: hsHeading ?? null,
    speciesInfo,
    geolocationFile: path,
    producers: producers.map((entries, position) => ({
      position: position + 1,
      country: entries[0].country,
      name: entries[0].producerName,
      plots: entries.length,
    })),
  };
}

function* statementJson({ statement, parts, review }: Draft, run: CheckRun): Generator<string> {
  const lines = parts.flatMap((part) => part.lines);
  const isWhole = (line: Line): boolean =>
    lines.every((other) => other === line || other.consignment !== line.consignment);
  const statements = parts.map((part) => ({
    operatorRole: statement.operatorRole ?? 'OPERATOR',
    statement: {
      internalReferenceNumber: statement.internalReferenceNumber,
      activityType: statement.activityType ?? null,
      representedOperator: statement.representedOperator,
      countryOfActivity: statement.countryOfActivity,
      borderCrossCountry: statement.borderCrossCountry,
      comment: statement.comment,
      commodities: part.lines.map((line, index) => commodityJson(line, index, isWhole(line))),
      geoLocationConfidential: statement.geoLocationConfidential ?? false,
    },
    referencedStatements: [...part.references.values()],
  }));
  const file = {
    format: 1,
    synthetic: run.stack.synthetic || undefined,
    missing: review.missing,
    operator: statement.operator ?? null,
    statements,
  };
  yield `${JSON.stringify(file, null, 2)}\n`;
}

function* registerRows({ entries, parts }: Draft): Generator<Row[]> {
  const files = new Map<Entry, string[]>();
  for (const { path, producers } of parts.flatMap(({ lines }) => lines)) {
    for (const entry of producers.flat()) files.set(entry, [...(files.get(entry) ?? []), path]);
  }
  const rowOf = (entry: Entry): Row => {
    const { feature, reviewed, included } = entry;
    const properties = {
      plotid: feature.properties.plotid,
      producer: entry.producerName,
      country: entry.country,
      area: feature.properties.area,
      noncompliance_area: feature.properties.noncompliance_area,
      result: outcomeOf(feature.properties),
      concerns: reviewed?.concerns.map(({ kind }) => kind).join(', ') ?? null,
      action: included ? 'include' : 'exclude',
      decided_for: reviewed?.decidedFor ?? null,
      confirmed: reviewed?.confirmed ?? null,
      note: reviewed?.note ?? null,
      changes: (included && reviewed?.changes.join(' ')) || null,
      geolocation_file: files.get(entry)?.join(', ') ?? null,
    };
    return { type: 'Feature', geometry: null, properties };
  };
  for (let start = 0; start < entries.length; start += 1000) yield entries.slice(start, start + 1000).map(rowOf);
}

export function statementFiles(draft: Draft, run: CheckRun): ZipEntry[] {
  return [
    ...draft.parts
      .flatMap(({ lines }) => lines)
      .map(({ path, producers }) => ({ name: path, content: euGeoJson(producers.flat()) })),
    { name: 'statement.json', content: statementJson(draft, run) },
    { name: 'plots.csv', content: writeFeatures('csv', registerRows(draft)) },
  ];
}
