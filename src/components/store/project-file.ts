// A project file is a ZIP: project.json, one GeoJSON Feature a line for each list of features, and the user's files.
import { messageOf, PlotproofError } from '../../core/errors.js';
import { pace, type RunOptions } from '../../core/run.js';
import { zipMembers, type Member } from '../../plots/formats/zip.js';
import { lineChunks } from '../../plots/text/decode.js';
import { isObject } from '../../plots/text/fold.js';
import { blobSource } from '../../raster/sources/local.js';
import { toBlob } from '../../reports/bytes.js';
import { zipped, type ZipEntry } from '../../reports/zip.js';
import { emptyProject, FEATURE_LISTS, FILE_LISTS, stateOf, STEPS } from './project.js';
import type { FeatureList, FileList, Project, ProjectState } from './project.js';

const FORMAT = 1;
const LINES_AT_ONCE = 200;

interface Manifest {
  /** The version of this format. */
  plotproofProject: number;
  /** The version of Plotproof that wrote it. */
  version: string;
  state: ProjectState;
  files: Record<FileList, { name: string; path: string }[]>;
  counts: Record<FeatureList, number>;
}

function* linesOf(features: readonly unknown[]): Generator<string> {
  for (let at = 0; at < features.length; at += LINES_AT_ONCE) {
    yield features
      .slice(at, at + LINES_AT_ONCE)
      .map((feature) => `${JSON.stringify(feature)}\n`)
      .join('');
  }
}

async function* slicesOf(file: File): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += 2 ** 20)
    yield new Uint8Array(await file.slice(at, at + 2 ** 20).arrayBuffer());
}

export function writeProjectFile(project: Project): Promise<Blob> {
  const files = [...new Set(FILE_LISTS.flatMap((list) => project[list]))];
  const pathOf = (file: File): string => `files/${files.indexOf(file) + 1}`;
  const listed = FILE_LISTS.map((list) => [
    list,
    project[list].map((file) => ({ name: file.name, path: pathOf(file) })),
  ]);
  const manifest: Manifest = {
    plotproofProject: FORMAT,
    version: PLOTPROOF_VERSION,
    state: stateOf(project),
    files: Object.fromEntries(listed) as Manifest['files'],
    counts: Object.fromEntries(FEATURE_LISTS.map((list) => [list, project[list].length])) as Manifest['counts'],
  };
  const entries: ZipEntry[] = [
    { name: 'project.json', content: [JSON.stringify(manifest, null, 1)] },
    ...FEATURE_LISTS.map((list) => ({ name: `${list}.ndjson`, content: linesOf(project[list]) })),
    ...files.map((file) => ({ name: pathOf(file), content: slicesOf(file) })),
  ];
  return toBlob(zipped(entries), 'application/zip');
}

async function readFeatures(member: Member, count: number, options: RunOptions): Promise<unknown[]> {
  const features: unknown[] = [];
  for await (const chunk of lineChunks(await member.open(), { ...options, encoding: 'utf-8' })) {
    await pace(options.signal);
    for (const line of chunk.split('\n')) if (line) features.push(JSON.parse(line));
  }
  if (features.length !== count) throw new Error(`${member.path} has ${features.length} features, not ${count}`);
  if (!features.every((feature) => isObject(feature) && isObject(feature.properties))) {
    throw new Error(`${member.path} has a line that is no feature`);
  }
  return features;
}

async function readProject(file: Blob, name: string, options: RunOptions): Promise<Project> {
  const members = await zipMembers(blobSource(file), options);
  const member = (path: string): Member => {
    const found = members.find((each) => each.path === path);
    if (!found) throw new Error(`it has no ${path}`);
    return found;
  };
  const bytesOf = async (path: string): Promise<Uint8Array> => (await member(path).open()).read(0, member(path).size);
  const manifest = JSON.parse(new TextDecoder().decode(await bytesOf('project.json'))) as Manifest;
  if (manifest.plotproofProject > FORMAT) {
    throw new PlotproofError(
      'unsupported',
      `${name}: was saved by a later Plotproof (${manifest.version}); open it there`,
    );
  }
  const project = { ...emptyProject(), ...manifest.state };
  if (
    !STEPS.includes(project.step) ||
    !Array.isArray(project.settings.own) ||
    !Array.isArray(project.review.decisions)
  ) {
    throw new Error('its project.json is not valid');
  }
  const files = new Map<string, File>();
  for (const list of FILE_LISTS) {
    for (const { name: fileName, path } of manifest.files[list]) {
      if (!files.has(path)) files.set(path, new File([(await bytesOf(path)) as BlobPart], fileName));
    }
    project[list] = manifest.files[list].map(({ path }) => files.get(path) as File);
  }
  for (const list of FEATURE_LISTS) {
    Object.assign(project, { [list]: await readFeatures(member(`${list}.ndjson`), manifest.counts[list], options) });
  }
  // Someone else's file starts no check, and so no request, by being opened.
  return { ...project, check: project.check && { ...project.check, running: false } };
}

export async function readProjectFile(file: Blob, options: RunOptions): Promise<Project> {
  const name = file instanceof File ? file.name : 'the file';
  try {
    return await readProject(file, name, options);
  } catch (cause) {
    if (cause instanceof PlotproofError || options.signal?.aborted) throw cause;
    throw new PlotproofError('invalid_file', `${name}: is not a whole Plotproof project (${messageOf(cause)})`, {
      cause,
    });
  }
}
