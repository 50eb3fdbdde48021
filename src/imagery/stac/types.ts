// The members of STAC 1.0 and 1.1 that are read, with those of its eo and raster extensions.

export interface Link {
  rel: string;
  href: string;
  type?: string;
  method?: string;
  body?: object;
  /** Whether `body` adds to the last request's instead of replacing it. */
  merge?: boolean;
  headers?: Record<string, string>;
}

export interface BandFacts {
  name?: string;
  common_name?: string;
  'eo:common_name'?: string;
  nodata?: number | string | null;
  scale?: number;
  offset?: number;
  'raster:scale'?: number;
  'raster:offset'?: number;
}

export interface Asset extends BandFacts {
  href: string;
  type?: string;
  roles?: string[];
  alternate?: Record<string, { href?: string }>;
  bands?: BandFacts[];
  'eo:bands'?: BandFacts[];
  'raster:bands'?: BandFacts[];
}

/** A catalogue, collection, item, or list of items or collections. */
export interface StacObject {
  type?: string;
  id?: string;
  collection?: string;
  conformsTo?: string[];
  links?: Link[];
  features?: StacObject[];
  collections?: StacObject[];
  bbox?: number[];
  geometry?: unknown;
  properties?: Record<string, unknown>;
  assets?: Record<string, Asset>;
}

export function linksOf({ links }: StacObject, ...rels: string[]): Link[] {
  return Array.isArray(links) ? links.filter((link) => rels.includes(link?.rel) && typeof link.href === 'string') : [];
}
