import type { ByteSource, FileInput } from '../../core/byte-source.js';
import { hasCode, PlotproofError } from '../../core/errors.js';
import { zipMembers, type Member } from '../../plots/formats/zip.js';
import { LIMITS, refuseAbove } from '../../plots/limits.js';
import { openSource } from '../../raster/sources/open.js';
import type { CheckResult } from '../../screening/result.js';
import { closeAll, describeMismatch, matchInput, openInput, slicesOf } from './input.js';
import { hashOf, MANIFEST, parseManifest, RESULTS, type Manifest } from './manifest.js';
import { readingOf } from './reading.js';
import { recompute } from './recompute.js';
import { draftPack } from './review.js';
import { readSavedResults } from './saved-results.js';
import { statementFiles } from './statement-files.js';
import type { Difference, Verification, VerifyOptions } from './types.js';

interface Pack {
  members: Member[];
  manifest: Manifest;
  open(path: string): Promise<ByteSource>;
}

async function openPack(source: ByteSource, { signal }: VerifyOptions): Promise<Pack> {
  const members = await zipMembers(source, { signal });
  const open = (path: string): Promise<ByteSource> => {
    const member = members.find((one) => one.path === path);
    if (!member) throw new PlotproofError('invalid_file', `${source.name}: has no ${path}, so it is no statement pack`);
    refuseAbove(path === MANIFEST ? LIMITS.documentBytes / 2 : LIMITS.wholeBytes, member.size, path, 'bytes');
    return member.open();
  };
  const file = await open(MANIFEST);
  return {
    members,
    open,
    manifest: parseManifest(new TextDecoder().decode(await file.read(0, file.size)), source.name),
  };
}

async function* alteredFiles(pack: Pack, { signal }: VerifyOptions): AsyncGenerator<Difference> {
  const expected = new Map(pack.manifest.files.map(({ path, sha256 }) => [path, sha256]));
  const seen = new Set<string>();
  for (const { path: file } of pack.members) {
    if (seen.has(file)) yield { file, message: 'is in the pack twice' };
    seen.add(file);
    if (file === MANIFEST) continue;
    if (!expected.has(file)) yield { file, message: 'is not in the manifest' };
    else if ((await hashOf(slicesOf(await pack.open(file)), signal)) !== expected.get(file)) {
      yield { file, message: 'was changed: its hash is not the one in the manifest' };
    }
  }
  for (const file of expected.keys()) if (!seen.has(file)) yield { file, message: 'is missing from the pack' };
}

/** The user's copy must be the pack's input, file for file, whatever the files are called. */
async function* otherInput({ manifest }: Pack, options: VerifyOptions): AsyncGenerator<Difference> {
  const sources = await openInput(options.input, options);
  try {
    const recorded = manifest.files
      .filter(({ path }) => manifest.input?.paths.includes(path))
      .map(({ sha256 }) => sha256);
    for (const source of sources) {
      if (recorded.includes(await hashOf(slicesOf(source, options.signal), options.signal))) continue;
      yield { file: 'input', message: `${source.name} is not a file that the pack was made from` };
    }
    if (sources.length > 0 && recorded.length > sources.length) {
      yield { file: 'input', message: `the pack was made from ${recorded.length} files, not ${sources.length}` };
    }
  } finally {
    await closeAll(sources);
  }
}

async function* otherPlots(pack: Pack, { features }: CheckResult, options: VerifyOptions): AsyncGenerator<Difference> {
  const { input, reading } = pack.manifest;
  if (!input) return;
  const sources: ByteSource[] = [];
  for (const path of input.paths) sources.push(await pack.open(path));
  const found = await matchInput(sources, features, readingOf(reading), options);
  if (found.changed === input.changed && found.absent === input.absent) return;
  yield { file: 'input', message: `does not match ${RESULTS} as the manifest says. ${describeMismatch(found)}`.trim() };
}

/** Makes the statement's files again from the results and the decisions. */
async function* otherStatement(
  { manifest }: Pack,
  results: CheckResult,
  { signal }: VerifyOptions,
): AsyncGenerator<Difference> {
  const { statement, decideAll, reading } = manifest;
  const decisions = manifest.decisions.flatMap(({ plotid, index, action, note, confirmed, decidedFor }) =>
    decidedFor === 'plot' && action ? { plotid, index, action, note, confirmed } : [],
  );
  let draft;
  try {
    draft = await draftPack(results, { ...readingOf(reading), statement, decideAll, decisions, signal });
  } catch (error) {
    if (!hasCode(error, 'invalid_option')) throw error;
    yield { file: MANIFEST, message: error.message };
    return;
  }
  for (const { plotid, action } of draft.review.plots) {
    if (action === null) yield { file: MANIFEST, plotid, message: 'has a concern, and no decision on record' };
  }
  for (const { message } of draft.review.refused) yield { file: MANIFEST, message };
  const made = statementFiles(draft, results.run);
  const message = 'is not what the results and the decisions give';
  for (const { name, content } of made) {
    const recorded = manifest.files.find(({ path }) => path === name)?.sha256;
    if ((await hashOf(content, signal)) !== recorded) yield { file: name, message };
  }
  for (const { path } of manifest.files) {
    if (path.startsWith('geolocation/') && !made.some(({ name }) => name === path)) yield { file: path, message };
  }
}

function notesOn({ input, run }: Manifest, unread: Set<string>, options: VerifyOptions): string[] {
  return [
    unread.size > 0 && `These layers could not be read: ${[...unread].join(', ')}. If they have moved, give the stack.`,
    run.stack.synthetic && 'The layers are synthetic, so the pack is no evidence about any real place.',
    options.layers !== undefined && "The plots were screened against the stack that was given, not the manifest's.",
    run.version !== PLOTPROOF_VERSION && `Plotproof ${run.version} screened these plots; this is ${PLOTPROOF_VERSION}.`,
    input ? describeMismatch(input) : 'The pack records no input file.',
  ].filter((note): note is string => Boolean(note));
}

export async function verify(file: FileInput, options: VerifyOptions): Promise<Verification> {
  const source = await openSource(file, options);
  try {
    const pack = await openPack(source, options);
    const { run } = pack.manifest;
    const differences: Difference[] = [];
    for await (const difference of alteredFiles(pack, options)) differences.push(difference);
    if (differences.length > 0) {
      return {
        outcome: 'different',
        compared: 0,
        differences,
        notes: ['The files were altered, so nothing was screened again.'],
      };
    }
    const { features } = await readSavedResults(await pack.open(RESULTS), { signal: options.signal });
    const results: CheckResult = { type: 'FeatureCollection', features, run };
    const { compared, unread, differences: inResults } = await recompute(features, pack.manifest, options);
    const others = [
      otherInput(pack, options),
      otherPlots(pack, results, options),
      otherStatement(pack, results, options),
    ];
    for (const found of [inResults, ...others]) for await (const difference of found) differences.push(difference);
    const outcome = differences.length > 0 ? 'different' : unread.size > 0 ? 'inconclusive' : 'verified';
    return { outcome, compared, differences, notes: notesOn(pack.manifest, unread, options) };
  } finally {
    await source.close?.();
  }
}
