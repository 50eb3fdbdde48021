// Filters are compared here, on parsed rows. None of their names reaches SQL, and no value but a bound plot id.
import { PlotproofError } from '../../../core/errors.js';
import { isObject, quote } from '../../../plots/text/fold.js';
import type { Collection } from '../collections/collections.js';
import type { Fields } from './form.js';
import type { Api } from './route.js';
import { isResultField } from './views.js';

type Properties = Record<string, unknown>;
type Filter = { name: string; texts: string[] };

export interface Selection {
  /** Newest first. */
  collections: Collection[];
  /** Absent where every row of those collections matches. */
  matches?: (properties: Properties, collection: Collection) => boolean;
  plotids?: string[];
  /** The limit if the caller gives none. */
  limit: number;
}

const USUAL_LIMIT = 10_000;
/** These group plots even where they are columns of the file. */
const GROUPING = ['clientid', 'producerid', 'partid'];

function own(object: unknown, name: string): unknown {
  if (Array.isArray(object)) return object.map((item) => own(item, name));
  return isObject(object) && Object.hasOwn(object, name) ? object[name] : undefined;
}

/** A result's field wins over a column of the same name, which `metadata.NAME` reaches. */
function valueOf(properties: Properties, { params }: Collection, name: string): unknown {
  const path = name.split('.').reduce<unknown>(own, properties);
  if (isResultField(name) && !['facility_id', 'commodity_type'].includes(name)) return path;
  return path ?? own(properties.metadata, name.replace(/^metadata\./, '')) ?? own(params.tags, name);
}

function equals(value: unknown, text: string): boolean {
  if (value == null) return /^(null|None|)$/.test(text);
  if (Array.isArray(value)) return value.some((item) => equals(item, text));
  if (isObject(value)) return value.code === text || value.name === text;
  if (typeof value === 'number') return text.trim() !== '' && Number(text) === value;
  if (typeof value === 'boolean') return text.toLowerCase() === String(value);
  return typeof value === 'string' && value.normalize() === text.normalize();
}

function allHold(filters: Filter[], properties: Properties, collection: Collection): boolean {
  return filters.every(({ name, texts }) => texts.some((text) => equals(valueOf(properties, collection, name), text)));
}

/** Several values for one name are alternatives; several names must all hold. */
export function select(api: Api, user: string, filename: string | undefined, fields: Fields): Selection {
  const all = filename === undefined || fields.size > 0 ? api.collections.of(user) : [];
  const named = filename === undefined ? all : [api.collections.get(user, filename)];
  const columns = new Set(fields.size > 0 ? named.flatMap((one) => api.collections.contents(one).columns) : []);
  const isColumn = (name: string): boolean => columns.has(name.replace(/^metadata\./, ''));
  const isTag = (name: string): boolean =>
    GROUPING.includes(name) || all.some(({ params }) => Object.hasOwn(params.tags, name));

  const filters = [...fields].map(([name, values]) => ({ name, texts: values.map(String) }));
  // A misspelt filter must not look like "no plot has this".
  const unknown = filters.find(({ name }) => !isResultField(name) && !isTag(name) && !isColumn(name));
  if (unknown) {
    throw new PlotproofError(
      'invalid_option',
      `there is no parameter, result, column or custom field ${quote(unknown.name)}`,
    );
  }
  const picksCollections = ({ name }: Filter): boolean =>
    name === 'collection_id' || (isTag(name) && !isColumn(name) && !isResultField(name));
  const onRows = filters.filter((filter) => !picksCollections(filter));
  const onCollections = filename === undefined ? filters.filter(picksCollections) : [];
  const identifying = filters.filter(
    ({ name }) => /^(plotid|uuid)$/.test(name) || !(isResultField(name) || isTag(name)),
  );
  return {
    collections: named.filter((collection) => allHold(onCollections, { collection_id: collection.id }, collection)),
    matches: onRows.length > 0 ? (properties, collection) => allHold(onRows, properties, collection) : undefined,
    plotids: filters
      .find(({ name }) => name === 'plotid')
      ?.texts.flatMap((id) => [id, id.normalize(), id.normalize('NFD')]),
    limit: identifying.length > 0 ? Math.max(...identifying.map(({ texts }) => texts.length)) : USUAL_LIMIT,
  };
}
