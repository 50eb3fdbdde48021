import { posix } from 'node:path';
import type { BatchFeature } from '../../../imagery/batch/features.js';
import { locatePlace } from '../../storage/access.js';
import { pathPart } from '../../storage/storage.js';
import { refuse } from '../errors.js';
import type { Order } from './orders.js';

const PLACEHOLDER = /<[^<>]*>/g;

/** For each type of batch: its placeholders, and what follows a path that names no feature. */
const FORMS = {
  statistics: { request: '<REQUEST_ID>', feature: ['<ID>', '<IDENTIFIER>'], file: [], rest: '<ID>.json' },
  raster: {
    request: '<requestId>',
    feature: ['<tileId>', '<tileName>'],
    file: ['<outputId>', '<format>'],
    rest: '<tileName>/<outputId>.<format>',
  },
  zarr: { request: '<requestId>', feature: [], file: [], rest: '<tileId>' },
} satisfies Record<Order['type'], { request: string; feature: string[]; file: string[]; rest: string }>;

/** Where a batch's files go in its bucket. Whatever fills a placeholder stays inside one part of the path. */
export class Paths {
  /** Whether the path has the batch's id in it, so that no file can be there yet. */
  readonly isFresh: boolean;
  private readonly template: string;
  private readonly root: string;

  constructor({ type, delivery }: Order, requestId: string) {
    const { key } = locatePlace(delivery);
    const { request, feature, file, rest } = FORMS[type];
    const known: string[] = [request, ...feature, ...file];
    const used: string[] = key.match(PLACEHOLDER) ?? [];
    const unknown = used.find((name) => !known.includes(name));
    if (unknown) refuse(`the output's URL has ${unknown}; its placeholders are ${known.join(', ')}`);
    const isWhole = feature.some((name) => used.includes(name));
    if (!isWhole && file.some((name) => used.includes(name))) refuse(`the output's URL needs ${feature.join(' or ')}`);
    const template = isWhole ? key : posix.join(key, used.includes(request) ? '' : request, rest);
    this.isFresh = template.includes(request);
    this.template = template.replaceAll(request, requestId);
    this.root = this.template.replace(/[^/]*<.*$/s, '');
  }

  /** A file of the whole batch, in the deepest folder that all its results share. */
  inRoot(name: string): string {
    return this.root + name;
  }

  /** A feature's file. Without an output, what all the feature's files share, which no other feature may. */
  of({ id, identifier }: BatchFeature, output?: { identifier: string; extension: string }): string {
    return this.template.replace(PLACEHOLDER, (name) => {
      if (name === '<ID>' || name === '<tileId>') return String(id);
      if (name === '<IDENTIFIER>' || name === '<tileName>') return pathPart(identifier || String(id));
      return !output ? name : name === '<format>' ? output.extension : pathPart(output.identifier);
    });
  }
}
