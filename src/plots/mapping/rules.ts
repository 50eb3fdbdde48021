import { remembering } from '../text/fold.js';
import type { Field } from './fields.js';
import { readHeader } from './headers.js';
import type { Concept } from './vocabulary.js';

/**
 * A score, and the concepts that a header needs to earn it: `a|b` is either, and those after `+` may also be there.
 * Every other concept or unknown word in the header lowers the score.
 */
type Rule = [score: number, concepts: string];

const AXIS_EXTRAS = 'position plot farm facility company home town vertex centre geometry utm';

const RULES: Record<Field, Rule[]> = {
  plotid: [
    [0.98, 'plot id + number reference farm'],
    [0.92, 'plot number|reference + farm'],
    [0.88, 'farm|facility|geometry id|number|reference + id number'],
    [0.85, 'id + number'],
    [0.75, 'plot'],
    [0.68, 'plot name'],
    [0.64, 'reference + number'],
    [0.62, 'position|vertex id'],
    [0.6, 'farm|facility + name'],
    [0.58, 'person|home id|number|reference + id number person home'],
    [0.52, 'name'],
    [0.5, 'number + order'],
  ],
  area: [
    [0.97, 'area areaUnit + plot farm commodity production'],
    [0.9, 'area + plot'],
    [0.85, 'areaUnit + plot farm number'],
    [0.8, 'area farm|commodity|production'],
  ],
  supplier_name: [
    [0.97, 'person name + farm plot home'],
    [0.92, 'person + farm plot company'],
    [0.75, 'company|facility + name'],
    [0.55, 'name'],
  ],
  address: [
    [0.95, 'address + home person company facility farm plot'],
    [0.5, 'position + farm plot facility name'],
  ],
  town: [[0.9, 'town + name home person farm plot facility']],
  region: [[0.85, 'region + name person farm plot facility']],
  country: [
    [0.97, 'country + name id origin production person farm plot facility'],
    [0.6, 'origin'],
  ],
  commodity: [[0.95, 'commodity + name plot farm']],
  quantity: [
    [0.95, 'quantity + massUnit commodity production'],
    [0.95, 'quantity massUnit + commodity production plot farm'],
    [0.85, 'massUnit + commodity production plot farm'],
  ],
  quantity_unit: [
    [0.9, 'quantity unit'],
    [0.5, 'unit'],
  ],
  hs_code: [[0.97, 'hs + id number commodity']],
  production_date: [
    [0.92, 'production date|year + commodity'],
    [0.6, 'production'],
    [0.5, 'year'],
  ],
  production_start: [
    [0.95, 'production start + date'],
    [0.6, 'start date'],
  ],
  production_end: [
    [0.95, 'production end + date'],
    [0.6, 'end date'],
  ],
  dds_reference: [
    [0.95, 'dds + reference number id'],
    [0.5, 'reference number'],
  ],
  dds_verification: [
    [0.97, 'dds verification + number id'],
    [0.85, 'verification number|id'],
  ],
  geometry: [
    [0.95, 'geometry + position plot farm vertex latitude longitude'],
    [0.85, 'latitude longitude + position plot farm vertex'],
    [0.8, 'position + plot farm facility home vertex centre utm x y'],
  ],
  latitude: [
    [0.97, `latitude + y ${AXIS_EXTRAS}`],
    [0.8, `y + ${AXIS_EXTRAS}`],
  ],
  longitude: [
    [0.97, `longitude + x ${AXIS_EXTRAS}`],
    [0.8, `x + ${AXIS_EXTRAS}`],
  ],
  utm_zone: [
    [0.97, 'utm zone + number'],
    [0.7, 'zone + number'],
  ],
  vertex: [
    [0.95, 'vertex number|order + id position geometry'],
    [0.8, 'vertex + id position'],
    [0.7, 'order + number'],
  ],
};

const UNKNOWN_WORD = 0.8;
const STRAY_CONCEPT = 0.45;
/** A header that scores less for a field is not taken for it. */
export const LEAST_SCORE = 0.48;

function scoreRule([score, rule]: Rule, concepts: Concept[]): number {
  const [needed, allowed = ''] = rule.split(' + ');
  const groups = needed.split(' ').map((group) => group.split('|'));
  if (!groups.every((group) => concepts.some((concept) => group.includes(concept)))) return 0;
  const expected = [...groups.flat(), ...allowed.split(' ')];
  return score * STRAY_CONCEPT ** concepts.filter((concept) => !expected.includes(concept)).length;
}

const scoresOf = remembering<Partial<Record<Field, number>>>(() => ({}));

/** How well a header fits a field, from 0 to 1. The field's own name fits perfectly. */
export function headerScore(name: string, field: Field): number {
  if (name === field) return 1;
  const { concepts, unknown } = readHeader(name);
  if (concepts.length === 0) return 0;
  return (scoresOf(name)[field] ??=
    Math.max(...RULES[field].map((rule) => scoreRule(rule, concepts))) * UNKNOWN_WORD ** Math.min(unknown, 4));
}
