import type { Command } from 'commander';
import { PlotproofError } from '../../core/errors.js';
import type { CollectionInput } from '../../imagery/collections/types.js';
import type { RequestOptions } from '../../imagery/requests/types.js';
import { addEngineOptions, engineOptions, parseNumber, type EngineFlags } from './engine-options.js';

export interface CollectionFlags extends EngineFlags {
  stac?: string;
  stacCollection?: string;
  collection?: string[];
}

export interface RequestFlags extends CollectionFlags {
  evalscript?: string;
  maxSize?: number;
  out?: string;
}

const TYPED = /^([\w.-]+)=(.+)$/s;

export function addCollectionOptions(command: Command, collectionHelp: string): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return addEngineOptions(command)
    .option('--stac <url-or-file>', 'a STAC API or static catalogue; "earth-search" for Sentinel-2')
    .option('--stac-collection <id>', "which of the STAC catalogue's collections to use")
    .option('--collection <file>', collectionHelp, collect);
}

export function addRequestOptions(command: Command): Command {
  return addCollectionOptions(command, 'a collection; or TYPE=FILE for one type of the request, repeatable')
    .argument('<request>', "a JSON file with the request's body")
    .option('--evalscript <file>', "a script to run in place of the request's own")
    .option('--max-size <pixels>', 'the most pixels to a side (default: 2500)', parseNumber);
}

/** The collections that the flags name: those for one type each, and the one for any other. */
export function collectionsOf({
  stac,
  stacCollection,
  collection = [],
}: CollectionFlags): Pick<RequestOptions, 'collection' | 'collections'> {
  if (stacCollection !== undefined && stac === undefined)
    throw new PlotproofError('invalid_option', '--stac-collection needs --stac');
  const general: CollectionInput[] = collection.filter((value) => !TYPED.test(value));
  if (stac !== undefined) general.push(stacCollection === undefined ? stac : { stac, collection: stacCollection });
  if (general.length > 1) throw new PlotproofError('invalid_option', 'several collections are given for the same data');
  const typed = collection.filter((value) => TYPED.test(value));
  return {
    collection: general[0],
    collections: Object.fromEntries(typed.map((value) => TYPED.exec(value)!.slice(1) as [string, string])),
  };
}

/** A request's body, the script that replaces its own, and the options to run it with. */
export async function readRequest(
  file: string,
  flags: RequestFlags,
): Promise<{ body: Record<string, unknown>; script?: { evalscript: string }; options: RequestOptions }> {
  const { readDocument, readText } = await import('../../imagery/documents.js');
  const { maxSize, evalscript } = flags;
  return {
    options: { ...(await engineOptions(flags)), ...collectionsOf(flags), maxSize },
    body: (await readDocument(file, {})).json,
    script: evalscript === undefined ? undefined : { evalscript: (await readText(evalscript, {})).text },
  };
}
