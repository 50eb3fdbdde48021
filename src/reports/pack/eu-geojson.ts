import type { Entry } from './review.js';

export const FILE_START = '{"type":"FeatureCollection","features":[\n';
export const FILE_END = '\n]}\n';
export const SEPARATOR = ',\n';

/** A plot's Features, with the four properties that the EU Information System reads and no other. */
export function featuresJson({ feature, producerName, country, shapes }: Entry): string {
  const features = shapes.map(({ json, area }) => {
    const properties = {
      ProducerName: producerName ?? undefined,
      ProducerCountry: country,
      ProductionPlace: feature.properties.plotid,
      Area: area,
    };
    return `{"type":"Feature","properties":${JSON.stringify(properties)},"geometry":${json}}`;
  });
  return features.join(SEPARATOR);
}

export function* euGeoJson(entries: Entry[]): Generator<string> {
  yield FILE_START;
  for (let start = 0; start < entries.length; start += 500) {
    yield (
      (start > 0 ? SEPARATOR : '') +
      entries
        .slice(start, start + 500)
        .map(featuresJson)
        .join(SEPARATOR)
    );
  }
  yield FILE_END;
}
