/** What the EU Information System takes in one statement. */
export const EU_LIMITS = {
  /** All its GeoJSON files together. */
  bytes: 25_000_000,
  commodities: 200,
  producers: 10_000,
  producersInCommodity: 1000,
  references: 2000,
  speciesInCommodity: 500,
  producerNameLength: 500,
  /** Hectares that a point may stand for, other than for cattle. */
  pointArea: 4,
};

export type EuLimits = typeof EU_LIMITS;
