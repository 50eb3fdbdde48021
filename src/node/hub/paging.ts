import { quote } from '../../plots/text/fold.js';
import { refuse } from './errors.js';
import type { OpenCall } from './route.js';

const PAGE = 100;

/** A whole number in a query. */
export function countIn(query: OpenCall['query'], name: string, least: number): number | undefined {
  const text = query[name];
  if (text === undefined) return undefined;
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  return refuse(`${name} is ${quote(text)}; expected a whole number from ${least}`);
}

/** A field and a direction, from a `sort` such as `created:desc`. */
export function sortIn<Field extends string>(
  { sort }: OpenCall['query'],
  fields: readonly Field[],
): { field: Field; isDescending: boolean } | undefined {
  if (sort === undefined) return undefined;
  const field = fields.find((name) => [name, `${name}:asc`, `${name}:desc`].includes(sort));
  if (!field) refuse(`sort is ${quote(sort)}; expected one of ${fields.join(', ')}, with :desc to reverse it`);
  return { field, isDescending: sort.endsWith(':desc') };
}

export function matchesSearch(text: string | null | undefined, { search = '' }: OpenCall['query']): boolean {
  return (text ?? '').toLowerCase().includes(search.toLowerCase());
}

/** One page of a list. `take` gives up to `limit` items from an offset. */
export async function page<Item>(
  { query, context, hub }: OpenCall,
  take: (offset: number, limit: number) => Item[],
  describe: (item: Item) => object | Promise<object>,
): Promise<object> {
  const offset = countIn(query, 'viewtoken', 0) ?? 0;
  const count = Math.min(countIn(query, 'count', 1) ?? PAGE, PAGE);
  const items = take(offset, count + 1);
  const url = new URL(context.req.url);
  const nextToken = String(offset + count);
  url.searchParams.set('viewtoken', nextToken);
  const next = `${hub.settings.publicUrl ?? url.origin}${url.pathname}${url.search}`;
  return {
    data: await Promise.all(items.slice(0, count).map(async (item) => describe(item))),
    links: { currentToken: String(offset), ...(items.length > count && { nextToken, next }) },
  };
}

export function slicesOf<Item>(items: Item[]): (offset: number, limit: number) => Item[] {
  return (offset, limit) => items.slice(offset, offset + limit);
}
