// Turns fields into typed parameters. A form has only text, so the schema's own types say what each field means.
import { z } from 'zod';
import { PlotproofError } from '../../../core/errors.js';
import { tryJson } from '../../../plots/text/json.js';
import type { Fields } from './form.js';

interface Shape {
  type?: string;
  items?: Shape;
}

const TRUE = /^(true|1|yes|on)$/i;
const FALSE = /^(false|0|no|off)$/i;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const FLAG =
  /--(crs|axis-order|numbered-columns|encoding|separator|decimal|sheet|area-unit|date-order|travel-times|radii)\b/g;

/** Items come as repeated keys, as JSON, or with commas between. */
function itemsOf(value: unknown, items: Shape): unknown[] {
  const list = typeof value === 'string' && /^\s*[[{]/.test(value) ? (tryJson(value) ?? value) : value;
  if (Array.isArray(list)) return list;
  if (typeof list !== 'string' || items.type === 'object') return [list];
  return list.split(',').flatMap((item) => item.trim() || []);
}

/** A value that cannot be converted is left as it is, for the schema to refuse. */
function convert(value: unknown, { type }: Shape): unknown {
  if (typeof value === 'number' && type === 'string') return String(value);
  if (typeof value !== 'string') return value;
  const text = value.trim();
  if (type === 'boolean') return TRUE.test(text) || (FALSE.test(text) ? false : value);
  if (type === 'number' || type === 'integer') return NUMBER.test(text) ? Number(text) : value;
  return type === 'object' ? (tryJson(text) ?? value) : value;
}

function valueOf(name: string, sent: unknown[], shape: Shape): unknown {
  // An empty name stays, as dropping it would widen a fetch to every collection. "None" is Python's, made text.
  const values = sent.filter(
    (value) => value !== null && (name.endsWith('name') || (value !== '' && value !== 'None')),
  );
  const { items } = shape;
  if (values.length === 0) return undefined;
  if (items) return values.flatMap((value) => itemsOf(value, items)).map((item) => convert(item, items));
  const converted = values.map((value) => convert(value, shape));
  if (converted.some((value) => value !== converted[0])) {
    throw new PlotproofError('invalid_option', `${name} is given more than once, with different values`);
  }
  return converted[0];
}

function describe({ path, message, input }: z.core.$ZodIssue): string {
  const name = path.join('.');
  if (input === undefined) return `${name} is required`;
  const shown = JSON.stringify(input);
  return `${name} is ${shown.length > 60 ? `${shown.slice(0, 57)}...` : shown}: ${message.replace(/^Invalid \w+: /, '')}`;
}

/** Gives a function that splits fields into the schema's parameters and the rest. */
export function parameterParser<Schema extends z.ZodObject>(
  schema: Schema,
): (fields: Fields) => { parameters: z.output<Schema>; rest: Fields } {
  const shapes = z.toJSONSchema(schema, { io: 'input' }).properties as Record<string, Shape>;
  return (fields) => {
    const given = Object.entries(shapes).map(([name, shape]) => [name, valueOf(name, fields.get(name) ?? [], shape)]);
    const parsed = schema.safeParse(Object.fromEntries(given), { reportInput: true });
    if (!parsed.success) {
      throw new PlotproofError('invalid_option', parsed.error.issues.slice(0, 10).map(describe).join('; '));
    }
    return { parameters: parsed.data, rest: new Map([...fields].filter(([name]) => !Object.hasOwn(shapes, name))) };
  };
}

/** The library's messages name the command's flags, and a caller here has parameters in their place. */
export function inParameterTerms(error: unknown): unknown {
  if (!(error instanceof PlotproofError)) return error;
  const message = error.message
    .replace(/--column (\w+)=(\w+)/g, 'mapping={"$1":"$2"}')
    .replace(/--column\b/g, 'mapping')
    .replace(/give --roads .*, or use/, 'ask the operator for roads or a routing service, or use')
    .replace(FLAG, (_, flag: string) => flag.replace('-', '_'));
  return new PlotproofError(error.code, message, { cause: error });
}
