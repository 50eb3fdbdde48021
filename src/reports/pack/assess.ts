// What stands between each plot and a statement, apart from its alert. This is the slow part of a review.
import { pace, type RunOptions } from '../../core/run.js';
import { LOCATION_FIELDS } from '../../plots/mapping/fields.js';
import type { Commodity, EudrPayload } from '../../plots/normalize/types.js';
import { GEOCODED } from '../../plots/own-output.js';
import type { Plot } from '../../plots/plot.js';
import { loadEuRules } from '../../plots/validate/eu-rules.js';
import type { Issue, ValidatedFeature } from '../../plots/validate/types.js';
import { validate } from '../../plots/validate/validate.js';
import type { CheckFeature } from '../../screening/result.js';
import { asScreened } from './as-screened.js';
import { euShapes, shapeJson, tidied } from './eu-shapes.js';
import { EU_LIMITS } from './limits.js';
import type { Reading } from './reading.js';

export interface Assessment {
  producerName: string | null;
  country: string | null;
  commodity: Commodity | null;
  payload: EudrPayload;
  /** Its Features' geometries as JSON. Empty if it cannot go in. */
  shapes: { json: string; area?: number }[];
  /** Why the EU would refuse it as it is, or why it cannot be the plot. */
  faults: string[];
  changes: string[];
  geocoded: boolean;
}

type EuRules = Awaited<ReturnType<typeof loadEuRules>>;
type Outline = Pick<Assessment, 'shapes' | 'faults' | 'changes'>;

/** Room for the properties of each of a plot's Features, but for its identifier. */
const PROPERTIES_BYTES = 2200;
/** These columns have left the properties by the time that a plot has been screened. */
const SPENT_FIELDS: readonly string[] = ['plotid', ...LOCATION_FIELDS];

const isError = ({ severity }: Issue): boolean => severity === 'error';
const messagesOf = (issues: Issue[]): string[] => issues.map(({ message }) => message);

function outlineOf({ properties }: ValidatedFeature, { geometry, declaredArea, error }: Plot, rules: EuRules): Outline {
  const errors = properties.issues.filter(isError);
  const refused = (...more: string[]): Outline => {
    return { shapes: [], faults: errors.length > 0 ? messagesOf(errors) : more, changes: [] };
  };
  if (error || !geometry) return refused(error?.message ?? 'It has no usable geometry.');

  const { commodity_type: commodity } = properties;
  const tidy = tidied(geometry);
  const lasting = rules(tidy, { declaredArea, commodity }).filter(({ code }) => code !== 'hole');
  if (lasting.length > 0) return refused(...messagesOf(lasting));
  const shapes = euShapes(tidy, declaredArea);
  // What is written is judged too, not only what it was made from.
  const made = shapes.flatMap((shape) =>
    shape.geometry === tidy ? [] : rules(shape.geometry, { declaredArea: shape.area, commodity }),
  );
  if (made.length > 0 || shapes.length === 0) return refused(...messagesOf(made));

  const written = shapes.map((shape) => ({ json: shapeJson(shape), area: shape.area }));
  const size = written.reduce(
    (sum, { json }) => sum + json.length + PROPERTIES_BYTES + 6 * properties.plotid.length,
    0,
  );
  if (size > EU_LIMITS.bytes)
    return { shapes: [], faults: ['Its outline alone is over the 25 MB of a statement.'], changes: [] };

  const has = (code: string): boolean => errors.some((issue) => issue.code === code);
  const changes = [];
  if (has('duplicate_vertex')) changes.push('Vertices that repeat at six decimals are written once.');
  if (has('hole')) changes.push(`It is cut into ${shapes.length} parts without holes, which cover the same ground.`);
  return { shapes: written, faults: messagesOf(errors), changes };
}

function assessOne(validated: ValidatedFeature, screened: CheckFeature, plot: Plot, rules: EuRules): Assessment {
  const { properties } = validated;
  const geocoded =
    properties.geocoded !== null ||
    [properties, screened.properties].some(({ error }) => error?.code === GEOCODED.code);
  const outline: Outline = geocoded ? { shapes: [], faults: [], changes: [] } : outlineOf(validated, plot, rules);
  if (outline.shapes.length > 0 && properties.country_code === null) {
    const where = properties.near_border
      ? `it is near a border (${properties.near_border.join(', ')})`
      : 'it lies in none';
    outline.faults.push(`The file names no country of production, and ${where}; give the country.`);
    outline.shapes = [];
  }
  // The caller's own validation may have had layers, and so found more.
  const { issues } = screened.properties as { issues?: Issue[] };
  if (!geocoded && Array.isArray(issues)) outline.faults.push(...messagesOf(issues.filter(isError)));
  let producerName = properties.supplier_name;
  if (producerName !== null && producerName.length > EU_LIMITS.producerNameLength) {
    producerName = producerName.slice(0, EU_LIMITS.producerNameLength).replace(/\p{Cs}$/u, '');
    outline.faults.push(`The producer's name is over ${EU_LIMITS.producerNameLength} characters.`);
    outline.changes.push("The producer's name is cut short.");
  }
  const { country_code: country, commodity_type: commodity, eudr_payload: payload } = properties;
  return { producerName, country, commodity, payload, geocoded, ...outline };
}

/** One assessment for each feature, in order. */
export async function assess(features: CheckFeature[], reading: Reading, run: RunOptions): Promise<Assessment[]> {
  const { country, commodityType, dateOrder, decimal, areaUnit } = reading;
  const mapping = Object.fromEntries(
    Object.entries(reading.mapping ?? {}).filter(([field]) => !SPENT_FIELDS.includes(field)),
  );
  const settings = { mapping, country, commodityType, dateOrder, decimal, areaUnit };
  const validated = await validate(features, { ...settings, ...run, locationType: 'plot', geocoder: false });
  const rules = await loadEuRules();
  const plotOf = asScreened(features, reading);
  const assessments: Assessment[] = [];
  for (const [done, feature] of features.entries()) {
    if (done % 100 === 0) {
      run.onProgress?.({ stage: 'reviewing', done, total: features.length });
      await pace(run.signal);
    }
    assessments.push(assessOne(validated.features[done], feature, plotOf(feature), rules));
  }
  run.onProgress?.({ stage: 'reviewing', done: features.length, total: features.length });
  return assessments;
}
