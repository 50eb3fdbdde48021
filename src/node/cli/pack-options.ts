import { Option, type Command } from 'commander';
import type { ByteSource } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { LIMITS } from '../../plots/limits.js';
import { parseJson } from '../../plots/text/json.js';
import { readSmallText } from '../../plots/text/small-file.js';
import { CONCERNS } from '../../reports/pack/concerns.js';
import { parseDecisions } from '../../reports/pack/decision-sheet.js';
import type { Decision, ReviewOptions, Statement } from '../../reports/pack/types.js';
import type { CheckFeature } from '../../screening/result.js';
import { openFile } from '../file-source.js';
import { parseList } from './engine-options.js';
import { terminalRun } from './terminal.js';

export interface PackFlags {
  statement?: string;
  review?: string;
  decisions?: string;
  include?: string[];
  exclude?: string[];
  country?: string;
  commodity?: string;
}

/** A flag that takes a list, and may be repeated. */
export const commaList = (text: string, earlier: string[] = []): string[] => [...earlier, ...parseList(text)];

export function addPackOptions(command: Command): Command {
  const options = [
    new Option('--statement <file>', "JSON with the statement's fields: the operator, the activity, the goods"),
    new Option('--review <file.csv>', 'lists the plots that need a decision, for you to fill in'),
    new Option('--decisions <file>', 'that list with its actions filled in, or decisions as JSON'),
    new Option(
      '--exclude <concerns>',
      `leaves out the other plots with any of these: ${CONCERNS.join(', ')}`,
    ).argParser(commaList),
    new Option('--include <concerns>', 'puts in the other plots that have only these').argParser(commaList),
    new Option('--country <name>', 'the country of plots that name none'),
    new Option('--commodity <name>', 'the commodity of all plots'),
  ];
  for (const option of options) command.addOption(option.helpGroup('The statement pack:'));
  return command;
}

export async function withFile<Result>(path: string, work: (source: ByteSource) => Promise<Result>): Promise<Result> {
  const source = await openFile(path);
  try {
    return await work(source);
  } finally {
    await source.close?.();
  }
}

async function readText(path: string): Promise<string> {
  const { text } = await readSmallText(path, LIMITS.documentBytes, terminalRun());
  return text.replace(/\r\n?/g, '\n');
}

function jsonIn(text: string, path: string): unknown {
  try {
    return parseJson(text);
  } catch (cause) {
    throw new PlotproofError('invalid_file', `${path}: is not valid JSON (${messageOf(cause).slice(0, 100)})`, {
      cause,
    });
  }
}

/** Reads the flags' files at once, so that a fault in one shows before the plots are screened. */
export async function packOptions(flags: PackFlags): Promise<(features: CheckFeature[]) => ReviewOptions> {
  const { include = [], exclude = [], decisions: path = '' } = flags;
  const both = include.find((kind) => exclude.includes(kind));
  if (both) throw new PlotproofError('invalid_option', `${both} is in both --include and --exclude`);
  const decideAll = Object.fromEntries(
    [...include, ...exclude].map((kind) => [kind, include.includes(kind) ? 'include' : 'exclude']),
  );
  const statement =
    flags.statement === undefined ? undefined : (jsonIn(await readText(flags.statement), flags.statement) as Statement);
  const text = path ? await readText(path) : '[]';
  return (features) => ({
    statement,
    decideAll,
    decisions: /^\s*[[{]/.test(text) ? (jsonIn(text, path) as Decision[]) : parseDecisions(text, path, features),
    country: flags.country,
    commodityType: flags.commodity,
  });
}
